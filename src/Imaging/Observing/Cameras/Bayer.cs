namespace Faint.Imaging.Cameras;

/// <summary>A mosaic as four channels of half the size, one for each site of its 2 by 2 pattern.</summary>
internal static class Bayer
{
    /// <summary>Where a side is odd, the sites that lack their last row or column have it as missing pixels.</summary>
    public static Frame Split(Frame mosaic)
    {
        FrameInfo info = mosaic.Info, half = info with
        {
            Width = (info.Width + 1) / 2,
            Height = (info.Height + 1) / 2,
            Channels = 4,
            ChannelNames = [],
        };
        (int Index, float[] Plane) last = (-1, []);
        return Frame.Lazy(half, index =>
        {
            float[] plane = (last = last.Index == index / 4 ? last : (index / 4, mosaic.ReadPlane(index / 4))).Plane,
                site = new float[half.Width * half.Height];
            for (int i = 0; i < site.Length; i++)
            {
                int x = 2 * (i % half.Width) + index % 2, y = 2 * (i / half.Width) + index % 4 / 2;
                site[i] = x < info.Width && y < info.Height ? plane[y * info.Width + x] : float.NaN;
            }

            return site;
        });
    }

    /// <summary>Brings the sites to one sky and one response, so that a star's shape can be measured across them.</summary>
    public static void Balance(Shape shape, float[] values)
    {
        foreach (var site in Enumerable.Range(0, values.Length).GroupBy(i => i / shape.Width % shape.Height % 2 * 2 + i % shape.Width % 2))
        {
            float[] sorted = [.. site.Select(i => values[i]).Where(float.IsFinite).DefaultIfEmpty().Order()];
            float sky = sorted[sorted.Length / 2], light = Math.Max(sorted[(sorted.Length * 99 / 100)..].Average() - sky, 1e-30f);
            foreach (int i in site)
                values[i] = (values[i] - sky) / light;
        }
    }

    public static Frame Join(Frame sites, FrameInfo mosaic) => Frame.Lazy(mosaic, index =>
    {
        float[][] planes = [.. Enumerable.Range(4 * index, 4).Select(sites.ReadPlane)];
        var plane = new float[mosaic.Width * mosaic.Height];
        for (int i = 0; i < plane.Length; i++)
        {
            var (y, x) = Math.DivRem(i, mosaic.Width);
            plane[i] = planes[y % 2 * 2 + x % 2][y / 2 * sites.Info.Width + x / 2];
        }

        return plane;
    });
}
