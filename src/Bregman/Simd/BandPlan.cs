namespace Faint.Bregman.Simd;

/// <summary>
/// The order in which to compute rows so that the forward and backward passes run as one sweep down a band of the image.
/// Each row is made just before it is first needed, so a stage keeps only a few and memory does not grow with the height.
/// </summary>
internal sealed class BandPlan
{
    private readonly Stage[] stages;
    private readonly int cellRows;
    private readonly int[] next;
    private readonly List<(int Stage, int Row)> order = [];

    /// <summary>Plans the rows [first, last) of the final stage, for an image of that many rows of cells.</summary>
    public BandPlan(Stage[] stages, int cellRows, int first, int last)
    {
        (this.stages, this.cellRows) = (stages, cellRows);
        Depths = new int[stages.Length];
        next = [.. stages.Select(_ => int.MaxValue)];
        (next[^1], Depths[^1]) = (first, 1);
        for (int stage = stages.Length - 1; stage > 0; stage--)
        {
            foreach (var (source, row) in Reads(stage, next[stage]))
                next[source] = Math.Min(next[source], row);
        }

        MakeUpTo(stages.Length - 1, last - 1);
    }

    public IReadOnlyList<(int Stage, int Row)> Order => order;

    /// <summary>The rows that each stage must keep.</summary>
    public int[] Depths { get; }

    public static int Extent(Stage stage, int cells) => (cells >> stage.Scale) + 2 * stage.Border;

    private void MakeUpTo(int stage, int last)
    {
        for (; next[stage] <= last; next[stage]++)
        {
            List<(int Stage, int Row)> reads = Reads(stage, next[stage]);
            foreach (var (source, row) in reads)
                MakeUpTo(source, row);
            foreach (var (source, row) in reads)
                Depths[source] = Math.Max(Depths[source], next[source] - row);
            order.Add((stage, next[stage]));
        }
    }

    private List<(int Stage, int Row)> Reads(int index, int row)
    {
        Stage stage = stages[index];
        List<(int, int)> reads = [];
        for (int input = stage.FirstInputRow(row); input < stage.FirstInputRow(row) + stage.Taps; input++)
        {
            if (input >= 0 && input < Extent(stages[index - 1], cellRows))
                reads.Add((index - 1, input));
        }

        reads.AddRange(stage.Skips.Select(skip => (skip, row)));
        if (stage.Slopes is int activated)
            reads.Add((activated, row));
        return reads;
    }
}
