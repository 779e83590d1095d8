using Faint.Host.Files;

namespace Faint.Host.Running;

/// <summary>The host's side of a running command.</summary>
internal sealed class CommandRun(string name, Session session) : CommandContext
{
    public override int Threads => session.Threads;

    public override long Memory => session.Memory;

    public override CancellationToken Cancellation => session.Cancellation;

    public override TextWriter Results => session.Terminal.Results;

    public override void Progress(double done) => session.Terminal.Progress(name, done);

    public override void Inform(string message) => session.Terminal.Inform(message);

    public override void Warn(string message) => session.Terminal.Warn(message);

    public override bool IsImage(string path) => session.Files.IsImage(path);

    public override Frame ReadFrame(string path) => Axes.Apply(session.Files.Load(path), session.Axes);

    public override void CheckOutput(string path) => OutputFile.Check(path, session.Overwrite);

    public override void WriteFile(string path, Action<Stream> write) => OutputFile.Write(path, overwrite: true, write);
}
