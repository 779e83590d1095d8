using Faint.Imaging.Cameras;

namespace Faint.Imaging;

/// <summary>Holds the residual of each plane, if one was asked for, until the host writes them after the result.</summary>
internal sealed class Residuals
{
    private readonly Dictionary<int, float[]>? planes;

    public Residuals(Exposure exposure, bool wanted, FilterContext context)
    {
        if (!wanted)
            return;
        planes = [];
        Frame frame = exposure.Finish(Frame.Lazy(exposure.Frame.Info, index => [.. planes[index]]));
        context.Attach("residual", frame.With(frame.Info with
        {
            Noise = null,
            IntegerBits = null,
            Source = null,
            Metadata = [.. frame.Info.Metadata.Where(entry => entry.Key != "BUNIT")],
        }));
    }

    public float[]? Start(int length) => planes is null ? null : new float[length];

    public void Keep(PlaneGroup group, float[]? values)
    {
        foreach (var (plane, own) in group.Planes.Zip(values?.Chunk(values.Length / group.Planes.Length) ?? []))
            planes![plane] = own;
    }
}
