namespace Faint.Plugins;

/// <summary>
/// A format that reads an <see cref="ImageSource"/> and not just a stream. It is only read, unless it has <see cref="Extensions"/> and
/// overrides <see cref="Write"/> or <see cref="Format.WriteFolder"/>.
/// </summary>
public abstract class SourceFormat : Format
{
    /// <inheritdoc/>
    public override IReadOnlyList<string> Extensions => [];

    /// <summary>Override this where a signature is enough, and <see cref="Format.Recognise"/> where it is not.</summary>
    public override bool Recognises(ReadOnlySpan<byte> start) => false;

    /// <inheritdoc/>
    public abstract override Frame ReadImage(ImageSource source, string? part);

    /// <inheritdoc/>
    public sealed override Frame Read(Stream stream) => ReadImage(ImageSource.Of(stream), null);

    /// <inheritdoc/>
    public sealed override Frame Read(Stream stream, string part) => ReadImage(ImageSource.Of(stream), part);

    /// <inheritdoc/>
    public override void Write(Frame frame, Stream stream, WriteOptions options) =>
        throw new NotSupportedException($"{GetType().Name} writes no file.");
}
