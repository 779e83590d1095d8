using System.Text;

namespace Faint.Host.Running;

/// <summary>A standard stream, which may be a file on a full disk. The handler decides what a failed write means.</summary>
internal sealed class GuardedWriter(Func<TextWriter> inner, Action<Exception> failed) : TextWriter
{
    public override Encoding Encoding => inner().Encoding;

    public override void Write(char value) => Guard(() => inner().Write(value));

    public override void Write(char[] buffer, int index, int count) => Guard(() => inner().Write(buffer, index, count));

    public override void Write(string? value) => Guard(() => inner().Write(value));

    public override void WriteLine(string? value) => Guard(() => inner().WriteLine(value));

    public override void Flush() => Guard(inner().Flush);

    private void Guard(Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (Files.WriteFault.Is(fault))
        {
            failed(fault);
        }
    }
}
