using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Modelling;

/// <summary>What a plane's points put on a tile, as the search found them. Past the plane's edge a periodic tile has the opposite side's.</summary>
internal static class Starlight
{
    /// <summary>Their light.</summary>
    public static float[] On(Tile tile, PlanePoints points, Workers workers)
    {
        Shape plane = points.Psf.Field.Plane;
        if (tile.Wraps(plane))
            return tile.Cut(On(Tile.At(0, 0, plane), points, workers), plane);

        PsfTable table = points.Psf.Tables[points.Band];
        var (left, top) = points.OriginOf(tile);
        var light = new float[tile.Shape.Length];
        workers.Split(tile.Shape.Height, (_, first, last) =>
        {
            foreach (Source point in points.Sources)
            {
                var reach = new Disc(point.Pose[Pose.X] - left, point.Pose[Pose.Y] - top, points.Psf.Reach(points.Band, point.Pose, 1, 0));
                new StarImage(table, point.Pose).Draw((float)points.FluxOf(point), reach, light, tile.Shape.Width, (first, last));
            }
        });
        return light;
    }

    /// <summary>How much more of it than the least share the PSF may miss.</summary>
    public static float[] Missed(Tile tile, PlanePoints points)
    {
        Shape plane = points.Psf.Field.Plane;
        if (tile.Wraps(plane))
            return tile.Cut(Missed(Tile.At(0, 0, plane), points), plane);

        var (left, top) = points.OriginOf(tile);
        var missed = new float[tile.Shape.Length];
        foreach (Source point in points.Sources.Where(point => point.Misfit > PsfMisfit.Least))
        {
            var image = new StarImage(points.Psf.Tables[points.Band], point.Pose);
            var reach = new Disc(point.Pose[Pose.X] - left, point.Pose[Pose.Y] - top, points.Psf.Reach(points.Band, point.Pose, 1, 0));
            for (var (y, bottom) = reach.Rows(tile.Shape.Height); y < bottom; y++)
            {
                for (var (x, end) = reach.Columns(y, tile.Shape.Width); x < end; x++)
                {
                    float dx = (float)(x - reach.X), dy = (float)(y - reach.Y), light = (float)points.FluxOf(point) * image.At(dx, dy);
                    missed[y * tile.Shape.Width + x] += light * PsfMisfit.Excess(point, points.Psf, float.Hypot(dx, dy));
                }
            }
        }

        return missed;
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
