namespace Faint.Instruments.Nd2;

internal enum LoopAxis
{
    Time,
    Position,
    Slice,
}

/// <summary>One of the nested loops of an experiment.</summary>
internal sealed record Loop(LoopAxis Axis, int Count)
{
    /// <summary>Micrometres between slices, or the seconds that were asked for between time points.</summary>
    public double? Step { get; init; }

    public IReadOnlyList<(string? Name, StagePosition? Stage)> Positions { get; init; } = [];
}

/// <summary>The loops of an ND2's experiment, outermost first. The frames are numbered in the order in which the loops ran.</summary>
internal sealed class Nd2Loops
{
    private const int TimeLoop = 1, PositionLoop = 2, SliceLoop = 4, ChannelLoop = 6, PhasedTimeLoop = 8;
    private const int MostDepth = 16;
    private const double MillisecondsPerSecond = 1000;
    private readonly List<Loop> loops = [];

    /// <summary>The loops are fitted to the frames that were written, since users stop long experiments early.</summary>
    public Nd2Loops(Variant experiment, int frames)
    {
        Walk(experiment, 0, 0);
        loops.RemoveAll(loop => loop is { Count: 1, Axis: LoopAxis.Time });
        if (Product(loops) == 1 && frames > 1)
            loops.Insert(0, new Loop(LoopAxis.Time, frames));
        for (int i = 0; i < loops.Count && Product(loops) > frames; i++)
        {
            loops[i] = loops[i] with { Count = (int)Math.Ceiling(frames / Product(loops.Skip(i + 1))) };
            if (loops[i].Count > 1)
                break;
        }
    }

    /// <summary>How many frames the loops have a place for.</summary>
    public double Frames => Product(loops);

    public int Count(LoopAxis axis) => int.CreateSaturating(Product(loops.Where(loop => loop.Axis == axis)));

    /// <summary>The innermost loop along an axis.</summary>
    public Loop? Along(LoopAxis axis) => loops.FindLast(loop => loop.Axis == axis);

    /// <summary>The number of a frame. Several loops along one axis count as the digits of one index.</summary>
    public long Frame(int position, int slice, int time)
    {
        Span<int> rest = [time, position, slice];
        long number = 0, stride = 1;
        for (int i = loops.Count - 1; i >= 0; i--)
        {
            var (axis, count) = loops[i];
            number += rest[(int)axis] % count * stride;
            rest[(int)axis] /= count;
            stride *= count;
        }

        return number;
    }

    private static double Product(IEnumerable<Loop> some) => some.Aggregate(1.0, (product, loop) => product * loop.Count);

    private static Loop PositionsOf(Variant settings, Variant valid)
    {
        bool isRelative = settings["bRelativeXY"].Count > 0, hasZ = settings["bUseZ"].Count > 0;
        double originX = isRelative ? settings["dReferenceX"].Number ?? 0 : 0;
        double originY = isRelative ? settings["dReferenceY"].Number ?? 0 : 0;

        // Older files have a list for each coordinate, in place of a list of points.
        Variant points = settings["Points"];
        (string?, StagePosition?)[] positions = [.. Enumerable.Range(0, points.Or(settings["dPosX"]).Items.Count).Where(valid.Allows).Select(At)];
        return new Loop(LoopAxis.Position, points.IsPresent || positions.Length > 0 ? positions.Length : settings["uiCount"].Count)
        {
            Positions = positions,
        };

        (string?, StagePosition?) At(int index)
        {
            return (
                Item("dPosName").Words ?? Item("pPosName").Words,
                Acquisition.Stage(originX + Item("dPosX").Number, originY + Item("dPosY").Number, hasZ ? Item("dPosZ").Number : null));

            Variant Item(string name) => points[index][name].Or(settings[name][index]);
        }
    }

    private static Loop SlicesOf(Variant settings)
    {
        int count = settings["uiCount"].Count;
        double? range = settings["dZHigh"].Number - settings["dZLow"].Number;
        double step = settings["dZStep"].Number is double stated and not 0 ? stated : range / (count - 1) ?? 0;
        return new Loop(LoopAxis.Slice, count) { Step = Math.Abs(step) };
    }

    private static Loop PhasesOf(Variant settings)
    {
        Variant[] phases = [.. settings["pPeriod"].Items.Where((_, index) => settings["pPeriodValid"].Allows(index))];
        return new Loop(LoopAxis.Time, int.CreateSaturating(phases.Sum(phase => (double)phase["uiCount"].Count)))
        {
            Step = phases is [Variant only] ? only["dPeriod"].Number / MillisecondsPerSecond : null,
        };
    }

    private void Walk(Variant node, int level, int depth)
    {
        if (depth > MostDepth)
            throw Faults.Damaged("its loops are nested too deeply");
        int type = node["eType"].Count;
        Variant settings = node["uLoopPars"].Items is [{ Items.Count: > 0 } wrapped] ? wrapped : node["uLoopPars"];
        Loop loop = type switch
        {
            PositionLoop => PositionsOf(settings, node["pItemValid"]),
            SliceLoop => SlicesOf(settings),
            PhasedTimeLoop => PhasesOf(settings),
            _ => new Loop(LoopAxis.Time, settings["uiCount"].Count)
            {
                Step = type == TimeLoop ? settings["dPeriod"].Number / MillisecondsPerSecond : null,
            },
        };

        // A frame holds all its channels, so their loop numbers none.
        if (type != ChannelLoop)
        {
            if (type == 0 || loop.Count == 0)
                return;

            // Each channel may have an inner loop of its own. They share the frames of the longest.
            if (level == loops.Count)
                loops.Add(loop);
            else if (loops[level].Axis == loop.Axis && loops[level].Count < loop.Count)
                loops[level] = loop;
            level++;
        }

        // The phases of a time loop may hold its inner loops.
        IEnumerable<Variant> inner = node["ppNextLevelEx"].Items is [_, ..] next
            ? next
            : settings["pSubLoops"][0]["ppNextLevelEx"].Items.Select(item => item.Unpacked);
        foreach (Variant item in inner)
            Walk(item["SLxExperiment"].Or(item), level, depth + 1);
    }
}
