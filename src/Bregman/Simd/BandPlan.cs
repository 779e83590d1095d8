using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>
/// The order in which to compute rows so that the forward and backward passes run as one sweep down a band of the image.
/// Each row is made just before it is first needed, so a stage keeps only a few and memory does not grow with the height.
/// </summary>
internal sealed class BandPlan
{
    private readonly Stage[] stages;
    private readonly int cellRows;
    private readonly int[] next, phases;
    private readonly List<(int Stage, int Row)> order = [];

    /// <summary>Plans these rows of cells, in an image of that many.</summary>
    public BandPlan(Stage[] stages, int cellRows, Interval rows, bool keepsEveryRow = false)
    {
        (this.stages, this.cellRows, Rows, KeepsEveryRow) = (stages, cellRows, rows, keepsEveryRow);
        FirstBackward = Array.FindIndex(stages, stage => stage.Penalised) + 1;
        var (first, last) = rows.Bordered(stages[^1].Border, cellRows);
        Depths = [.. stages.Select(stage => keepsEveryRow ? stage.Extent(cellRows) : 1)];
        phases = new int[stages.Length];

        // Each layer's groups of rows end where those of the next need them to, or every layer would run a whole group ahead.
        for (int stage = stages.Length - 1, end = 1 << 20; stage > 0 && !keepsEveryRow; stage--)
            (phases[stage], end) = (end, stages[stage].FirstInput(end - 1) + stages[stage].Taps);
        next = [.. stages.Select(_ => int.MaxValue)];
        next[^1] = first;
        for (int stage = stages.Length - 1; stage > 0; stage--)
        {
            foreach (var (source, row) in Reads(stage, next[stage]))
                next[source] = Math.Min(next[source], row);
        }

        Firsts = [.. next];
        for (int stage = 0; keepsEveryRow && stage < stages.Length - 1; stage++)
            MakeUpTo(stage, Depths[stage] - 1);
        MakeUpTo(stages.Length - 1, last - 1);
    }

    public Interval Rows { get; }

    public ReadOnlySpan<(int Stage, int Row)> Order => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(order);

    /// <summary>The first row that each stage makes.</summary>
    public int[] Firsts { get; }

    /// <summary>The rows that each stage must keep.</summary>
    public int[] Depths { get; }

    /// <summary>Whether each stage is made whole before the next, so that on a small image its weights stay in the cache.</summary>
    public bool KeepsEveryRow { get; }

    public int FirstBackward { get; }

    /// <summary>How many places of the order a <see cref="Relay"/> may let the forward pass run ahead.</summary>
    public int Lead { get; private set; }

    /// <summary>The first of the four rows that a stage in Winograd's form makes together with this one. It is the same in every band.</summary>
    public int Group(int stage, int row) => row - ((row - phases[stage]) & (Winograd.TileWidth - 1));

    /// <summary>Keeps more of the rows that the backward pass reads, so that the forward pass can run ahead of it.</summary>
    public BandPlan WithLead()
    {
        const int LeadRows = 32;
        Lead = LeadRows * order.Count / Rows.Length;
        for (int stage = 0; stage < FirstBackward; stage++)
        {
            if (!stages[stage].Penalised && stages[stage].Activation == Activation.None)
                continue;
            int[] places = [.. Enumerable.Range(0, order.Count).Where(place => order[place].Stage == stage)];
            int ahead = 1;
            for (int first = 0; first + ahead < places.Length; first++)
            {
                while (first + ahead < places.Length && places[first + ahead] - places[first] <= Lead)
                    ahead++;
            }

            Depths[stage] += ahead;
        }

        return this;
    }

    private void MakeUpTo(int stage, int last)
    {
        for (; next[stage] <= last; next[stage]++)
        {
            List<(int Stage, int Row)> reads = Reads(stage, next[stage]);
            foreach (var (source, row) in reads)
                MakeUpTo(source, row);

            // A stage in Winograd's form keeps its own copy of its input.
            foreach (var (source, row) in reads)
                Depths[source] = Math.Max(Depths[source], source == stage - 1 && stages[stage].IsWinograd ? 1 : next[source] - row);
            order.Add((stage, next[stage]));
        }
    }

    private List<(int Stage, int Row)> Reads(int index, int row)
    {
        Stage stage = stages[index];
        List<(int, int)> reads = [];
        var (first, count) = stage.IsWinograd ? (stage.FirstInput(Group(index, row)), Winograd.Points) : (stage.FirstInput(row), stage.Taps);
        for (int input = first; input < first + count; input++)
        {
            if (input >= 0 && input < stages[index - 1].Extent(cellRows))
                reads.Add((index - 1, input));
        }

        reads.AddRange(stage.Skips.Select(skip => (skip, row)));
        if (stage.Slopes is int activated)
            reads.Add((activated, row));
        return reads;
    }
}
