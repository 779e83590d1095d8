using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Desktop.Work;

/// <summary>Runs filters for the window, on whatever thread calls it.</summary>
internal static class Runs
{
    /// <summary>Applies a filter to the whole frame, exactly as a chain's step would, and writes the files that its parameters name.</summary>
    public static State Apply(Arguments arguments, Frame input, string? axes, Session session, Action<double> progress, Action<double> objective)
    {
        var spool = new Spool(Document.HeldBytes);
        try
        {
            foreach (var (name, path) in arguments.Outputs)
            {
                session.Files.CheckName(path, arguments.Target.Parameters.Single(parameter => parameter.Name == name));
                session.Files.CheckOutput(path, overwrite: false);
            }

            var run = new FilterRun(arguments, session, progress) { Reports = false, Objective = objective };
            Frame result = spool.Hold(run.Apply(input), session.Cancellation);
            foreach (var (name, path) in arguments.Outputs)
            {
                if (run.Images.TryGetValue(name, out Frame? image))
                    session.Files.Write(image, path, new WriteOptions { Warn = run.Warn }, overwrite: false);
                if (run.Tables.TryGetValue(name, out Action<TextWriter>? table))
                    OutputFile.WriteText(path, overwrite: false, table);
            }

            Record record = Record.Of(new BoundStep(Step.Of(arguments), arguments, new Dictionary<string, string>()), run)
                .With(Step.Axes, axes).With(Step.Memory, session.Memory == Session.DefaultMemory ? null : $"{session.Memory / 1024.0}KB");
            return new State(result.With(result.Info with { History = [.. input.Info.History, record.ToString()] }), spool, record)
            {
                Report = run.ReportOf(0),
                Verdict = run.Verdict,
                Warnings = run.Warnings,
                Estimates = run.Estimates,
            };
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    /// <summary>Applies it to a part of the frame, at one time point. Frames among its values that are as large are cut alike.</summary>
    public static (Frame Result, FilterRun Run) Preview(Arguments arguments, Frame input, PixelRect region, int time, Session session)
    {
        var given = arguments.Given.Where(pair => !arguments.Outputs.ContainsKey(pair.Key)).ToDictionary();
        var cutAlike = new Arguments(arguments.Target, given, path => CutAlike(session.Files.LoadOnce(path)), session.Files);
        var run = new FilterRun(cutAlike, session, _ => { });
        return (run.Apply(Cut(input, region, time).Load()).Load(), run);

        Frame CutAlike(Frame other) => (other.Info.Width, other.Info.Height) == (input.Info.Width, input.Info.Height)
            ? Cut(other.InRowOrder(input.Info.RowOrder), region, Math.Min(time, other.Info.Frames - 1))
            : other;
    }

    /// <summary>The region counts its rows from the top, as the screen does.</summary>
    public static Frame Cut(Frame frame, PixelRect region, int time)
    {
        FrameInfo info = frame.Info;
        int first = info.RowOrder != RowOrder.BottomUp ? region.Y : info.Height - region.Bottom;
        int start = time * info.Channels * info.Slices;
        FrameInfo cut = info with { Width = region.Width, Height = region.Height, Frames = 1, Source = null };
        return Frame.Lazy(cut, index => Part(frame.ReadPlane(start + index)))
            .WithIntegers(index => frame.ReadIntegers(start + index) is { } integers ? Part(integers) : null);

        T[] Part<T>(T[] plane)
        {
            var part = new T[region.Width * region.Height];
            for (int row = 0; row < region.Height; row++)
                Array.Copy(plane, (first + row) * info.Width + region.X, part, row * region.Width, region.Width);
            return part;
        }
    }
}
