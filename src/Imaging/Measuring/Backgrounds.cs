using Faint.Imaging.Cameras;

namespace Faint.Imaging.Measuring;

/// <summary>The background of each group of planes, in counts: from a level, from a frame, or estimated.</summary>
internal sealed class Backgrounds
{
    // Levels that differ by less than this share of a pixel's noise differ by chance.
    private const double Chance = 0.3;

    // What is left of a star cannot be trusted where its light was over so many times the noise.
    private const double Glare = 20;
    private readonly Observer observer;
    private readonly FilterContext context;
    private readonly bool isEstimated;
    private readonly Func<PlaneGroup, Observation> observe;
    private readonly PlaneGroups groups;
    private readonly Frame? frame;
    private readonly Dictionary<int, double> usual = [];

    // The count under each group, where one level holds for the whole frame.
    private readonly Func<PlaneGroup, double>? level;

    /// <summary>Where a plane has to be looked at, it is observed with <paramref name="observe"/>, which leaves out its bad pixels.</summary>
    public Backgrounds(FrameOrNumber? given, Observer observer, Func<PlaneGroup, Observation> observe, bool estimates, FilterContext context)
    {
        (this.observer, this.observe, this.context) = (observer, observe, context);
        groups = observer.Groups;
        isEstimated = given is null && estimates;
        frame = observer.Exposure?.Companion(given?.Frame, "background");
        Frame input = observer.Frame;
        if (given is { Frame: null })
        {
            level = group => group.Planes.Min(plane => observer.CameraOf(plane).ToCount(given.Number));
            double top = input.ReadPlane(0).Where(float.IsFinite).DefaultIfEmpty(float.MaxValue).Max();
            if (given.Number > top && input.Info.Planes == 1)
                throw new BadInputException(
                    $"the background of {given.Number:G6} is above every pixel, the highest being {top:G6}; correct --background");
        }
        else if (given is null && !estimates)
        {
            level = observer.DarkCount;
            context.Resolve("background", observer.CameraOf(0).Offset, "none, in a picture");
        }
        else if (given is null && input.Info.Planes == 1)
        {
            float[] counts = observe(groups.Holding(0)).Counts;
            double dark = observer.CameraOf(0).DarkCount();
            if (SkySurface.Estimate(groups.Shape, counts, dark) is float[] surface)
            {
                // It is measured again when the plane is restored, and so is not held meanwhile.
                Report(new Background(0, surface));
                return;
            }

            double estimate = Report(new Background((float)Sky.Estimate(groups.Shape, counts, dark)));
            level = _ => estimate;
        }
    }

    public bool HasMaps => frame is not null || (level is null && groups.Shape.Channels == 1);

    /// <summary>The background under a group, which is never less than a dark pixel's count.</summary>
    public Background Of(PlaneGroup group, float[] counts)
    {
        float dark = (float)observer.DarkCount(group);
        if (frame is not null)
        {
            float[] map = Holes.Fill(groups.Shape, groups.Join(group, (plane, _) => Counts(plane)));
            System.Numerics.Tensors.TensorPrimitives.Max(map, dark, map);
            return new Background(0, map);
        }

        return level is null && groups.Shape.Channels == 1 && SkySurface.Estimate(groups.Shape, counts, dark) is float[] surface
            ? new Background(0, surface)
            : new Background(Math.Max((float)(level?.Invoke(group) ?? Steady(group, counts)), dark));
    }

    /// <summary>
    /// The background once a plane's starlight is known, which is overwritten. A crowded field shows no dark, even part until its
    /// stars are taken off, so its first estimate lies far too low.
    /// </summary>
    public Background UnderStars(Measurement measured, float[] starlight)
    {
        Background sky = measured.Sky;
        if (!isEstimated)
            return sky;
        float[] counts = measured.Seen.Counts, rest = starlight;
        for (int i = 0; i < rest.Length; i++)
            rest[i] = starlight[i] * starlight[i] > Glare * Glare * (counts[i] - starlight[i] + 1) ? float.NaN : counts[i] - starlight[i];
        double mean = sky.Mean, lift = Sky.Estimate(groups.Shape, rest, observer.DarkCount(measured.Seen.Group), sky.Map, mean) - mean;
        if (lift < Chance * Math.Sqrt(mean + 1))
            return sky;
        if (sky.Map is not null)
            System.Numerics.Tensors.TensorPrimitives.Add(sky.Map, (float)lift, sky.Map);
        sky = sky with { Level = (float)(mean + lift) };
        return observer.Frame.Info.Planes == 1 ? sky with { Level = (float)Report(sky) } : sky;
    }

    // The background is given as the frame shows it, and so has its exposure too.
    private float[] Counts(int plane)
    {
        NoiseModel camera = observer.CameraOf(plane);
        float[] counts = camera.ToCounts(frame!.ReadPlane(plane));
        float[]? exposures = observer.Exposure!.Weights.Exposures?.ReadPlane(plane);
        for (int i = 0; i < exposures?.Length; i++)
            counts[i] = Sensitivity.Count(counts[i], exposures[i], (float)camera.DarkCount());
        return counts;
    }

    // Returns the count of what is reported, so that exactly that is used.
    private double Report(Background sky)
    {
        NoiseModel camera = observer.CameraOf(0);
        double value = (double)(decimal)Math.Clamp(camera.ToValues([(float)sky.Mean])[0], -1e28f, 1e28f);
        context.Resolve("background", value, sky.Map is null ? "estimated" : "estimated; the mean of a sloping sky");
        return camera.ToCount(value);
    }

    // A series keeps its first plane's level for as long as its own differ by no more than chance, so that it does not flicker.
    private double Steady(PlaneGroup group, float[] counts)
    {
        double own = Level(group, counts);
        int channel = group.Planes[0] % observer.Frame.Info.Channels;
        if (!usual.ContainsKey(channel))
            usual[channel] = group.Planes[0] == channel ? own : Level(group, observe(groups.Holding(channel)).Counts);
        return Math.Abs(own - usual[channel]) < Math.Min(Chance * Math.Sqrt(own), 0.05 * own) ? usual[channel] : own;
    }

    private double Level(PlaneGroup group, float[] counts) =>
        Sky.Estimate(new Shape(groups.Shape.Width, groups.Shape.Height * groups.Shape.Channels), counts, observer.DarkCount(group));
}
