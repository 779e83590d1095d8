using Faint.Imaging.Cameras;

namespace Faint.Imaging.Measuring;

/// <summary>The background of each group of planes, in counts: from a level, from a frame, or estimated.</summary>
internal sealed class Backgrounds
{
    private readonly Observer observer;
    private readonly NoiseModel camera;
    private readonly PlaneGroups groups;
    private readonly Frame? frame;
    private readonly double? level;
    private readonly Dictionary<int, double> usual = [];

    public Backgrounds(FrameOrNumber? given, Observer observer, bool estimates, FilterContext context)
    {
        (this.observer, camera, groups) = (observer, observer.Camera, observer.Groups);
        frame = observer.Exposure?.Companion(given?.Frame, "background");
        Frame input = observer.Frame;
        if (given is { Frame: null })
        {
            level = camera.ToCount(given.Number);
            double top = input.ReadPlane(0).Where(float.IsFinite).DefaultIfEmpty(float.MaxValue).Max();
            if (given.Number > top && input.Info.Planes == 1)
                throw new BadInputException(
                    $"the background of {given.Number:G6} is above every pixel, the highest being {top:G6}; correct --background");
        }
        else if (given is null && !estimates)
        {
            level = camera.DarkCount();
            context.Resolve("background", camera.Offset, "none, in a picture");
        }
        else if (given is null && input.Info.Planes == 1)
        {
            float[] counts = camera.ToCounts(input.ReadPlane(0));
            if (SkySurface.Estimate(groups.Shape, counts, camera.DarkCount()) is float[] surface)
            {
                // It is measured again when the plane is restored, and so is not held meanwhile.
                context.Resolve("background", Reported(Observation.Flux(surface) / surface.Length), "estimated; the mean of a sloping sky");
                return;
            }

            double value = Reported(Sky.Estimate(groups.Shape, counts, camera.DarkCount()));
            level = camera.ToCount(value);
            context.Resolve("background", value, "estimated");
        }
    }

    public bool HasMaps => frame is not null || (level is null && groups.Shape.Channels == 1);

    /// <summary>The background under a group, which is never less than a dark pixel's count.</summary>
    public Background Of(PlaneGroup group, float[] counts)
    {
        float dark = (float)camera.DarkCount();
        if (frame is not null)
        {
            float[] map = Holes.Fill(groups.Shape, groups.Join(group, (plane, _) => camera.ToCounts(frame.ReadPlane(plane))));
            System.Numerics.Tensors.TensorPrimitives.Max(map, dark, map);
            return new Background(0, map);
        }

        return level is null && groups.Shape.Channels == 1 && SkySurface.Estimate(groups.Shape, counts, dark) is float[] surface
            ? new Background(0, surface)
            : new Background(Math.Max((float)(level ?? Steady(group, counts)), dark));
    }

    // What is reported is then exactly what was used.
    private double Reported(double count) => (double)(decimal)Math.Clamp(camera.ToValues([(float)count])[0], -1e28f, 1e28f);

    // A series keeps its first plane's level for as long as its own differ by no more than chance, so that it does not flicker.
    private double Steady(PlaneGroup group, float[] counts)
    {
        double own = Level(counts);
        int channel = group.Planes[0] % observer.Frame.Info.Channels;
        if (!usual.ContainsKey(channel))
            usual[channel] = group.Planes[0] == channel ? own : Level(observer.Observe(groups.Holding(channel)).Counts);
        return Math.Abs(own - usual[channel]) < Math.Min(0.3 * Math.Sqrt(own), 0.05 * own) ? usual[channel] : own;
    }

    private double Level(float[] counts) =>
        Sky.Estimate(new Shape(groups.Shape.Width, groups.Shape.Height * groups.Shape.Channels), counts, camera.DarkCount());
}
