namespace Faint.Imaging.Observing;

/// <summary>A sample of the pixels that border an island of one value, each with the next pixel outwards.</summary>
internal sealed class Shore
{
    private const int MostRuns = 256, Fewest = 6;

    // The median step between two pixels of noise, in standard deviations.
    private const float MedianStep = 0.954f;
    private readonly List<(float Near, float Far)> pairs = [];
    private readonly float value;

    public Shore(Island island, ReadOnlySpan<float> plane, int width)
    {
        value = plane[island.Runs[0].Start];
        for (int k = 0; k < island.Runs.Count; k += island.Runs.Count / MostRuns + 1)
        {
            PixelRun run = island.Runs[k];
            int x = run.Start % width, stride = run.Length / MostRuns + 1;
            if (x >= 2)
                Add(plane[run.Start - 1], plane[run.Start - 2]);
            if (x + run.Length + 2 <= width)
                Add(plane[run.End], plane[run.End + 1]);
            for (int i = run.Start; i < run.End && run.Start >= 2 * width; i += stride)
                Add(plane[i - width], plane[i - 2 * width]);
            for (int i = run.Start; i < run.End && run.End + 2 * width <= plane.Length; i += stride)
                Add(plane[i + width], plane[i + 2 * width]);
        }
    }

    /// <summary>Whether the island ends there. Round the photons of a sparse frame, it goes on.</summary>
    public bool IsSolid => Share(pair => pair.Far == value) < 0.3;

    public bool IsBelow => Share(pair => pair.Near > value) == 0;

    /// <summary>How far it stands from the island, over its own steps. A shadow fades, and so has about 1. Zero without noise.</summary>
    public float Cliff => pairs.Count >= Fewest && Median(pair => pair.Far - pair.Near) / MedianStep is > 0 and var noise
        ? Median(pair => pair.Near - value) / noise
        : 0;

    /// <summary>Whether it is noise about the island's own value, as a sky that was subtracted is round a border of zeros.</summary>
    public bool Straddles => pairs.Count >= Fewest && Share(pair => pair.Near == pair.Far) < 0.25
        && Share(pair => pair.Near > value) is > 0.03 and < 0.97 && Share(pair => pair.Near > value != pair.Far > value) > 0.03;

    private void Add(float near, float far)
    {
        if (near != value && float.IsFinite(near + far))
            pairs.Add((near, far));
    }

    private double Share(Func<(float Near, float Far), bool> holds) => pairs.Count(holds) / Math.Max(pairs.Count, 1.0);

    private float Median(Func<(float Near, float Far), float> step) => pairs.Select(pair => Math.Abs(step(pair))).Order().ElementAt(pairs.Count / 2);
}
