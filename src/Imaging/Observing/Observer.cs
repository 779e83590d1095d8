using Faint.Imaging.Cameras;

namespace Faint.Imaging.Observing;

/// <summary>The first step: from a frame to counts and weights, one group of planes at a time.</summary>
/// <param name="Frame">What is observed.</param>
/// <param name="Groups">The planes that go together.</param>
/// <param name="Camera">Turns values into counts.</param>
/// <param name="Exposure">Says which pixels count. Without it all do that have a value.</param>
internal sealed record Observer(Frame Frame, PlaneGroups Groups, NoiseModel Camera, Exposure? Exposure)
{
    public Observer(Exposure exposure, PlaneGroups groups)
        : this(exposure.Frame, groups, exposure.Camera, exposure)
    {
    }

    public Observation Observe(PlaneGroup group)
    {
        float[] values = Groups.Join(group, (plane, _) => Frame.ReadPlane(plane));
        var seen = new Observation(group, Groups.Shape, Camera.ToCounts(values)) { FluxIn = Observation.Flux(values) };
        int length = Groups.Shape.Width * Groups.Shape.Height;
        foreach (var (place, plane) in group.Planes.Index())
            Exposure?.Weigh(plane, values.AsSpan(place * length, length), seen, place * length);
        return seen;
    }
}
