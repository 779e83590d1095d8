using System.Numerics.Tensors;

namespace Faint.Imaging.Neighbours;

/// <summary>
/// The planes round the one that is being restored: each one's observation and its guide, which is a first estimate of its mean counts.
/// They are made when they are first needed, and dropped when the work has moved on.
/// </summary>
/// <param name="reach">Which planes go together.</param>
/// <param name="observe">Gives a plane's observation.</param>
/// <param name="denoise">Gives the means of one plane, or of three, one after another.</param>
internal sealed class Guides(Reach reach, Func<int, Observation> observe, Func<Observation[], float[]> denoise)
{
    // A plane is best estimated from the middle of its three.
    private const float MiddleWeight = 4;

    private readonly Dictionary<int, Observation> observations = [];
    private readonly Dictionary<int, float[]> guides = [], weights = [];
    private readonly Dictionary<(int Middle, int Plane), float[]> estimates = [];
    private readonly Dictionary<(int Plane, int Next), bool> kin = [];

    /// <summary>Whether there is a plane so many steps along the axis, with no change of field on the way.</summary>
    public bool Reaches(StackAxis axis, int plane, int steps) => axis.Has(plane, steps)
        && Enumerable.Range(Math.Min(steps, 0), Math.Abs(steps)).All(step => AreKin(axis.Step(plane, step), axis.Step(plane, step + 1)));

    public Observation Seen(int plane) =>
        observations.TryGetValue(plane, out Observation? seen) ? seen : observations[plane] = observe(plane);

    /// <summary>A saturated count is as good as any here.</summary>
    public Neighbour Whole(int plane) => new(
        Seen(plane).Counts,
        weights[plane] = weights.GetValueOrDefault(plane) ?? Seen(plane).Weights(Tile.At(0, 0, Seen(plane).Shape), withSaturated: true),
        Of(plane));

    /// <summary>The mean of the plane's estimates from every three planes that hold it.</summary>
    public float[] Of(int plane)
    {
        if (guides.TryGetValue(plane, out float[]? guide))
            return guide;
        int[] steps = [.. Enumerable.Range(-1, SlicePrior.Planes)
            .Where(step => Math.Abs(step) < reach.SeenSteps)
            .Where(step => Reaches(reach.Seen, plane, step - 1) && Reaches(reach.Seen, plane, step + 1))];
        if (steps.Length == 0)
            return guides[plane] = denoise([Seen(plane)]);
        guide = new float[Seen(plane).Counts.Length];
        foreach (int step in steps)
            TensorPrimitives.MultiplyAdd(Estimate(reach.Seen.Step(plane, step), plane), Weight(step) / steps.Sum(Weight), guide, guide);
        return guides[plane] = guide;

        static float Weight(int step) => step == 0 ? MiddleWeight : 1;
    }

    public void KeepAround(int plane)
    {
        foreach (int far in observations.Keys.Where(IsFar).ToArray())
        {
            observations.Remove(far);
            guides.Remove(far);
            weights.Remove(far);
        }

        foreach (var far in estimates.Keys.Where(key => IsFar(key.Plane)).ToArray())
            estimates.Remove(far);
        foreach (var far in kin.Keys.Where(key => IsFar(key.Plane)).ToArray())
            kin.Remove(far);

        bool IsFar(int other) => Math.Abs(other - plane) > reach.Span;
    }

    private bool AreKin(int plane, int next) =>
        kin.TryGetValue((plane, next), out bool holds) ? holds : kin[(plane, next)] = Kinship.Holds(Seen(plane), Seen(next));

    private float[] Estimate(int middle, int plane)
    {
        if (estimates.Remove((middle, plane), out float[]? waiting))
            return waiting;
        int[] planes = [reach.Seen.Step(middle, -1), middle, reach.Seen.Step(middle, 1)];
        float[] means = denoise(Array.ConvertAll(planes, Seen));
        int length = means.Length / planes.Length;
        foreach (var (place, other) in planes.Index().Where(item => item.Item != plane && !guides.ContainsKey(item.Item)))
            estimates[(middle, other)] = means[(place * length)..((place + 1) * length)];
        return means.AsSpan(Array.IndexOf(planes, plane) * length, length).ToArray();
    }
}
