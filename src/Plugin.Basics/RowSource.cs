namespace Faint.Basics;

/// <summary>Hands on a plane's rows in order. It reads them in bands where few are wanted, or where a whole plane would not fit.</summary>
internal sealed class RowSource
{
    // Bands this small are freed by the runtime's frequent collections of young objects.
    private const int BandValues = 1 << 19;

    private readonly Frame input;
    private readonly bool fitsWhole;

    /// <exception cref="BadInputException">The rows do not fit beside a plane of the result.</exception>
    public RowSource(Frame input, FrameInfo result, RunContext context)
    {
        this.input = input;
        fitsWhole = RunContext.ProgramBytes + input.Info.PlaneBytes() + result.PlaneBytes() <= context.Memory;
        context.Require(result.PlaneBytes() + (input.HasRows ? 0 : input.Info.PlaneBytes()), input.Info);
    }

    /// <summary>The work gets each row, and its number counted from <paramref name="first"/>.</summary>
    public void Each(int plane, int first, int count, Action<ReadOnlySpan<float>, int> work)
    {
        int width = input.Info.Width, band = Math.Max(BandValues / width, 1);
        bool whole = !input.HasRows || (fitsWhole && count > input.Info.Height / 2);
        float[] rows = whole ? input.ReadPlane(plane) : [];
        for (int y = 0; y < count; y++)
        {
            if (!whole && y % band == 0)
                rows = input.ReadRows(plane, first + y, Math.Min(band, count - y));
            work(rows.AsSpan((whole ? first + y : y % band) * width, width), y);
        }
    }
}
