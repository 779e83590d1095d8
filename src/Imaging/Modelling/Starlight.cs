using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Modelling;

/// <summary>What a plane's points put on a tile, as the search found them. Past the plane's edge a periodic tile has the opposite side's.</summary>
internal static class Starlight
{
    /// <summary>Their light, each point's times a factor.</summary>
    public static float[] On(Tile tile, PlanePoints points, Func<Source, float> factor, Workers workers)
    {
        Shape plane = points.Psf.Field.Plane;
        if (tile.Wraps(plane))
            return tile.Cut(On(Tile.At(0, 0, plane), points, factor, workers), plane);

        PsfTable table = points.Psf.Tables[points.Band];
        var (left, top) = points.OriginOf(tile);
        var light = new float[tile.Shape.Length];
        workers.Split(tile.Shape.Height, (_, first, last) =>
        {
            foreach (Source point in points.Sources.Where(point => factor(point) > 0))
            {
                var reach = new Disc(point.Pose[Pose.X] - left, point.Pose[Pose.Y] - top, points.Psf.Reach(points.Band, point.Pose, 1, 0));
                new StarImage(table, point.Pose).Draw(factor(point) * (float)points.FluxOf(point), reach, light, tile.Shape.Width, (first, last));
            }
        });
        return light;
    }

    /// <summary>How far the footings of its bright sources raise the scene's floor above the sky.</summary>
    public static float[] Pedestal(Tile tile, PlanePoints points, Measuring.Background sky)
    {
        Shape plane = points.Psf.Field.Plane;
        if (tile.Wraps(plane))
            return tile.Cut(Pedestal(Tile.At(0, 0, plane), points, sky), plane);

        var (left, top) = points.OriginOf(tile);
        var pedestal = new float[tile.Shape.Length];
        foreach (Footing footing in points.Map.Footings[points.Band])
        {
            Disc area = footing.Area with { X = footing.Area.X - left, Y = footing.Area.Y - top };
            for (var (y, bottom) = area.Rows(tile.Shape.Height); y < bottom; y++)
            {
                for (var (x, end) = area.Columns(y, tile.Shape.Width); x < end; x++)
                {
                    ref float height = ref pedestal[y * tile.Shape.Width + x];
                    height = Math.Max(height, (float)footing.Above(sky[(tile.Y.Start + y) * plane.Width + tile.X.Start + x], left + x, top + y));
                }
            }
        }

        return pedestal;
    }
}
