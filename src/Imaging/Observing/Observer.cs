using Faint.Imaging.Cameras;

namespace Faint.Imaging.Observing;

/// <summary>The first step: from a frame to counts and weights, one group of planes at a time.</summary>
/// <param name="Frame">What is observed.</param>
/// <param name="Groups">The planes that go together.</param>
/// <param name="CameraOf">Turns the values of the plane with this index into counts.</param>
/// <param name="Exposure">Says which pixels count. Without it all do that have a value.</param>
internal sealed record Observer(Frame Frame, PlaneGroups Groups, Func<int, NoiseModel> CameraOf, Exposure? Exposure)
{
    public Observer(Exposure exposure, PlaneGroups groups)
        : this(exposure.Frame, groups, exposure.CameraOf, exposure)
    {
    }

    /// <summary>Whether hot and dead pixels keep their weight.</summary>
    public bool KeepsOutliers { get; init; }

    public Observation Observe(PlaneGroup group)
    {
        float[] values = Groups.Join(group, (plane, _) => Frame.ReadPlane(plane));
        var seen = new Observation(group, Groups.Shape, Convert(group, values, Photons.ToCounts))
        {
            FluxIn = Observation.Flux(values),
            Spectrum = Exposure?.DetectorOf(group.Planes[0]).Spectrum,
        };
        if (Exposure is null)
            return seen;
        seen.Count(Observation.Blank, 0);
        int length = Groups.Shape.Width * Groups.Shape.Height;
        foreach (var (place, plane) in group.Planes.Index())
            Exposure.Weights.Weigh(plane, values.AsSpan(place * length, length), Exposure.DetectorOf(plane), seen, place * length, KeepsOutliers);
        return seen;
    }

    /// <summary>A tile of a group's counts, in the frame's units.</summary>
    public float[] ToValues(PlaneGroup group, float[] counts) => Convert(group, counts, Photons.ToValues);

    /// <summary>The lowest count that a pixel of the group has without light.</summary>
    public double DarkCount(PlaneGroup group) => group.Planes.Min(plane => CameraOf(plane).DarkCount());

    // Only a picture's colours can have several cameras in one group, and a tile holds all of them.
    private float[] Convert(PlaneGroup group, float[] from, Func<NoiseModel, float[], float[]> convert)
    {
        NoiseModel[] cameras = [.. group.Planes.Select(CameraOf)];
        return cameras.Distinct().Count() == 1 ? convert(cameras[0], from)
            : [.. from.Chunk(from.Length / cameras.Length).SelectMany((plane, place) => convert(cameras[place], plane))];
    }
}
