using System.Runtime.InteropServices;
using Faint.Imaging.Cameras;

namespace Faint.Imaging.Rendering;

/// <summary>An output beside the result, such as the residual. It waits in a temporary file until the host writes it.</summary>
internal sealed class SideFrame
{
    private readonly FileStream file;
    private readonly int length;

    public SideFrame(FrameInfo info)
    {
        try
        {
            file = TemporaryFile.Create();
        }
        catch (Exception fault) when (TemporaryFile.Explain(fault) is { } cause)
        {
            throw new BadInputException(cause, fault);
        }

        length = info.Width * info.Height;
        Frame = Frame.Lazy(info, index =>
        {
            var plane = new float[length];
            RandomAccess.Read(file.SafeFileHandle, MemoryMarshal.AsBytes(plane.AsSpan()), (long)index * length * sizeof(float));
            return plane;
        });
    }

    public Frame Frame { get; }

    /// <summary>The frame for --residual, which has no unit and no camera.</summary>
    public static SideFrame Residual(Exposure exposure, FilterContext context)
    {
        var residual = new SideFrame(exposure.Frame.Info);
        Frame frame = exposure.Finish(residual.Frame);
        MetadataEntry[] unitless = [.. frame.Info.Metadata.Where(entry => entry.Key != "BUNIT")];
        context.Attach("residual", frame.With(frame.Info with { Noise = null, IntegerBits = null, Source = null, Metadata = unitless }));
        return residual;
    }

    /// <summary>Keeps the core of a tile of this group.</summary>
    public void Paste(Observation seen, Tile tile, float[] pixels)
    {
        foreach (var (inTile, inWhole, count) in tile.CoreRows(seen.Shape))
            Write(seen, inWhole, pixels.AsSpan(inTile, count));
    }

    public void RestoreBlanks(Observation seen)
    {
        foreach (var (run, value) in seen.Blanks)
        {
            // A run may go on into the group's next plane.
            for (int start = run.Start, end; start < run.End; start = end)
            {
                end = Math.Min(run.End, (start / length + 1) * length);
                Write(seen, start, [.. Enumerable.Repeat(value, end - start)]);
            }
        }
    }

    private void Write(Observation seen, int start, ReadOnlySpan<float> pixels)
    {
        long place = (long)seen.Group.Planes[start / length] * length + start % length;
        try
        {
            RandomAccess.Write(file.SafeFileHandle, MemoryMarshal.AsBytes(pixels), place * sizeof(float));
        }
        catch (Exception fault) when (TemporaryFile.Explain(fault) is { } cause)
        {
            throw new BadInputException(cause, fault);
        }
    }
}
