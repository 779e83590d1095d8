using Faint.Host.Files;

namespace Faint.Host.Running;

/// <summary>The host's side of a running command.</summary>
internal sealed class CommandRun(string name, Session session) : CommandContext
{
    // A command may hold one file's planes while it reads another's, so the whole cost of each open file counts.
    private double formatBytes;

    public override int Threads => session.Threads;

    public override long Memory => session.Memory - (long)formatBytes;

    public override CancellationToken Cancellation => session.Cancellation;

    public override TextWriter Results => session.Terminal.Results;

    public override void Progress(double done) => session.Terminal.Progress(name, done);

    public override void Inform(string message) => session.Terminal.Inform(message);

    public override void Warn(string message) => session.Terminal.Warn(message);

    public override bool IsImage(string path) => session.Files.IsImage(path);

    public override Frame ReadFrame(string path) => Use(path, (frame, file) =>
    {
        WarnOfOthers(path, file);
        FrameInfo info = frame.Info;
        Require((double)info.Width * info.Height * info.Planes * sizeof(float), $"the whole of {path}");
        return frame.Load();
    });

    public override void UseFrame(string path, Action<Frame> work) => Use(path, (frame, file) =>
    {
        WarnOfOthers(path, file);
        work(frame);
        return frame;
    });

    public override void CheckOutput(string path) => OutputFile.Check(path, session.Overwrite);

    public override void WriteFile(string path, Action<Stream> write) => OutputFile.Write(path, overwrite: true, write);

    /// <summary>Works on a file's frame, with the axes that the user gave, while the file is open.</summary>
    public T Use<T>(string path, Func<Frame, OpenFrame, T> work)
    {
        session.Files.Collector.Limit = session.Memory;
        using OpenFrame file = session.Files.Open(path);
        file.Source.Listen(message => Warn($"{path}: {message}"), message => Inform($"{path}: {message}"));
        double bytes = Math.Ceiling(file.Cost.Beside + file.Cost.Alone);
        formatBytes += bytes;
        try
        {
            return work(Axes.Apply(file.Frame, session.Axes), file);
        }
        finally
        {
            formatBytes -= bytes;
        }
    }

    protected override double LimitFor(double memory) => memory + formatBytes;

    private void WarnOfOthers(string path, OpenFrame file)
    {
        if (OtherImages.Warning(path, file, "") is string others)
            Warn($"{path}: {others}");
    }
}
