namespace Faint.Imaging.Tiles;

/// <summary>Divides a plane or a volume into the overlapping tiles that cost least and fit in memory.</summary>
/// <param name="Whole">What is divided.</param>
/// <param name="Overlap">What a tile needs of its neighbours, in x and y.</param>
/// <param name="HeldBytes">For each value of the whole, from its input to its result.</param>
/// <param name="Bytes">What working on a tile of some shape takes.</param>
internal sealed record Tiling(Shape Whole, int Overlap, int HeldBytes, Func<Shape, double> Bytes)
{
    // The runtime, the plugins and the engine; and, before any tile is begun, what reading and measuring one plane takes.
    private const long FixedBytes = 130L << 20, PreparingBytes = 14;

    /// <summary>The same along z, where the channels are slices. Otherwise they are never parted.</summary>
    public int? OverlapInDepth { get; init; }

    public bool Periodic { get; init; }

    /// <summary>What else is held throughout, such as a large PSF.</summary>
    public double OtherBytes { get; init; }

    /// <summary>What some work takes that is over before the first tile.</summary>
    public double EarlierBytes { get; init; }

    /// <summary>What is held from the first tile to the last.</summary>
    public double Held => FixedBytes + OtherBytes + (double)HeldBytes * Whole.Width * Whole.Height * Whole.Channels;

    /// <exception cref="BadInputException">Not even the smallest tiles fit.</exception>
    public List<Tile> Plan(FilterContext context)
    {
        double plane = (double)Whole.Width * Whole.Height;
        if (plane * Whole.Channels > Array.MaxLength)
            throw new BadInputException($"{Size} is more than 2 billion values to restore together; crop it, or give a flat PSF");
        var choices = (from z in Divisions(Whole.Channels, OverlapInDepth, 1)
                       from y in Divisions(Whole.Height, Overlap, 16)
                       from x in Divisions(Whole.Width, Overlap, 16)
                       let bytes = Bytes(new Shape(x.Longest, y.Longest, z.Longest))
                       select (X: x.Parts, Y: y.Parts, Z: z.Parts, Cost: bytes * x.Parts.Length * y.Parts.Length * z.Parts.Length,
                           Needs: Held + Math.Max(bytes, Math.Max(EarlierBytes, PreparingBytes * plane)))).ToList();
        context.Require(choices.Min(choice => choice.Needs) - RunContext.ProgramBytes, Size);
        var best = choices[0].Needs <= context.Memory ? choices[0]
            : choices.Where(choice => choice.Needs <= context.Memory).MinBy(choice => choice.Cost);
        if (best.X.Length * best.Y.Length * best.Z.Length == 1)
            return [Tile.At(0, 0, Whole)];
        context.Resolve("tiling", $"{best.X.Length}x{best.Y.Length}x{best.Z.Length}", "from --memory");
        return [.. from z in best.Z from y in best.Y from x in best.X select new Tile(Wrap(x, Overlap), Wrap(y, Overlap), Wrap(z, OverlapInDepth))];

        // A tile has open borders, so it must be shown what lies past a periodic frame's, even along an axis that is not divided.
        Stretch Wrap(Stretch part, int? overlap) => Periodic && part.Length == part.To - part.From && overlap is int more
            ? part with { Start = -more, Length = part.Length + 2 * more }
            : part;
    }

    private string Size => $"a frame of {Whole.Width} x {Whole.Height}{(Whole.Channels > 1 ? $" x {Whole.Channels}" : "")}";

    // Each way to divide an axis, the undivided one first. Starts are aligned, so that a network's coarse scales fall on the same pixels
    // in every tile.
    private IEnumerable<(Stretch[] Parts, int Longest)> Divisions(int length, int? overlap, int alignment)
    {
        yield return ([Stretch.Of(0, length)], length);
        for (int count = 2; overlap is int more && length / count >= more; count += 1 + count / 16)
        {
            Stretch[] parts = [.. Enumerable.Range(0, count).Select(i =>
            {
                int from = (int)((long)length * i / count), to = (int)((long)length * (i + 1) / count);
                int start = (Periodic ? from - more : Math.Max(from - more, 0)) & -alignment;
                return new Stretch(start, (Periodic ? to + more : Math.Min(to + more, length)) - start, from, to);
            })];
            yield return (parts, parts.Max(part => part.Length));
        }
    }
}
