namespace Faint.Bregman.Simd;

/// <summary>
/// Divides an image into strips narrow enough for a sweep's rows to stay in the cache, which a wide frame's would not. They
/// follow from the shape alone, so the number of threads changes no bit.
/// </summary>
internal static class Strips
{
    private const int Narrowest = 250, Reaches = 6;

    public static int Count(Stage[] stages, int cells)
    {
        // What the first stage needs for one column, far from any edge, is what each strip recomputes of its neighbours.
        const int Far = 1 << 20;
        return Math.Max(cells / Math.Max(Narrowest, Reaches * Columns(stages, new Interval(Far, Far + 1), 2 * Far)[0].Length / 2), 1);
    }

    /// <summary>The columns of each stage that these cells of the result depend on.</summary>
    public static Interval[] Columns(Stage[] stages, Interval core, int cells)
    {
        Interval[] columns = [.. stages.Select(_ => new Interval(int.MaxValue, 0))];
        columns[^1] = core.Bordered(stages[^1].Border, cells);
        for (int i = stages.Length - 1; i > 0; i--)
        {
            Stage stage = stages[i];
            Interval own = columns[i] = stage.Whole(columns[i]);
            Need(i - 1, new Interval(stage.FirstInput(own.First), stage.FirstInput(own.Last - 1) + stage.Taps));
            foreach (int source in stage.Slopes is int activated ? stage.Skips.Append(activated) : stage.Skips)
                Need(source, own);
        }

        return columns;

        void Need(int stage, Interval more) => columns[stage] = new Interval(
            Math.Max(Math.Min(columns[stage].First, more.First), 0), Math.Min(Math.Max(columns[stage].Last, more.Last), stages[stage].Extent(cells)));
    }
}
