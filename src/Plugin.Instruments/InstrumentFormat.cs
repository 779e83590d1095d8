namespace Faint.Instruments;

/// <summary>A format that an instrument's own program writes, and faint only reads.</summary>
internal abstract class InstrumentFormat : SourceFormat
{
    public sealed override MemoryCost CostOfReading(FrameInfo info) => (info.Source as ReadingState)?.Cost ?? default;

    public sealed override void Close(FrameInfo info) => (info.Source as ReadingState)?.Resources?.Dispose();

    protected bool HasExtension(ImageSource source) =>
        ReadOnlyExtensions.Any(extension => source.Name.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
}
