using Faint.Desktop.Viewing;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Desktop.Work;

/// <summary>A region before and after a filter, and what the filter said of it.</summary>
internal sealed record Previewed(PixelRect Region, Picture Before, Picture After, FilterRun Run, string Summary);

/// <summary>What a preview is made of: a region, whose rows count from the top as on the screen, round one slice and time point.</summary>
internal sealed record Sample(PixelRect Region, int Slice, int Time, bool IsProjection = false)
{
    /// <summary>The largest side that a preview takes by itself.</summary>
    public const int WidestSide = 1024;

    // The time points on each side that a filter may draw on.
    private const int Neighbours = 10;

    /// <summary>Whether a wider region is tried when the filter refuses this one, which may have too few stars or too little sky.</summary>
    public bool MayWiden { get; init; }

    /// <summary>A square round a point, moved and cut to lie within the frame.</summary>
    public static PixelRect Round(Point middle, int side, FrameInfo info)
    {
        return new PixelRect(Start(middle.X, info.Width), Start(middle.Y, info.Height), Math.Min(side, info.Width), Math.Min(side, info.Height));

        int Start(double at, int length) => (int)Math.Clamp(at - side / 2, 0, Math.Max(length - side, 0));
    }

    public Previewed Preview(Arguments arguments, Frame input, Session session, Action<double> progress)
    {
        int side = 2 * Math.Max(Region.Width, Region.Height);
        PixelRect wider = Round(Region.Center.ToPoint(1), side, input.Info);
        try
        {
            return Apply(arguments, input, session, progress);
        }
        catch (BadInputException) when (MayWiden && side <= WidestSide && wider != Region)
        {
            return (this with { Region = wider }).Preview(arguments, input, session, progress);
        }
    }

    public Frame Cut(Frame frame, bool keepsTimes = false)
    {
        FrameInfo info = frame.Info;
        int top = info.RowOrder != RowOrder.BottomUp ? Region.Y : info.Height - Region.Bottom;
        var (first, count) = keepsTimes ? (0, info.Frames) : Times(info);
        int start = first * info.Channels * info.Slices;
        FrameInfo cut = info with { Width = Region.Width, Height = Region.Height, Frames = count, Source = null };
        return Frame.Lazy(cut, index => Columns(frame.ReadRows(start + index, top, Region.Height), 0))
            .WithIntegers(index => frame.ReadIntegers(start + index) is { } integers ? Columns(integers, top) : null);

        T[] Columns<T>(T[] rows, int skipped)
        {
            var part = new T[Region.Width * Region.Height];
            for (int row = 0; row < Region.Height; row++)
                Array.Copy(rows, (skipped + row) * info.Width + Region.X, part, row * Region.Width, Region.Width);
            return part;
        }
    }

    // Frames among the filter's values that are as large as the input are cut alike. Only the planes on show are made.
    private Previewed Apply(Arguments arguments, Frame input, Session session, Action<double> progress)
    {
        Dictionary<string, Given> given = Runs.WithoutOutputs(arguments).ToDictionary(
            pair => pair.Key, pair => pair.Value.Frame is { } open ? pair.Value with { Frame = CutAlike(open) } : pair.Value);
        var cutAlike = new Arguments(arguments.Target, given, path => CutAlike(session.Files.LoadOnce(path)), session.Files);
        using var printed = new StringWriter();
        var run = new FilterRun(cutAlike, Runs.PrintingTo(printed, session), progress);
        Frame part = Cut(input), result = run.Apply(part);
        Picture after = arguments.Target.Declared.MakesNewImage ? Picture.Of(result, result.Info.Slices / 2, 0) : Draw(result, input.Info);
        return new Previewed(Region, Draw(part, input.Info), after, run, Findings.Summarise(run, printed.ToString()));

        Frame CutAlike(Frame other) => (other.Info.Width, other.Info.Height) != (input.Info.Width, input.Info.Height) ? other
            : Cut(other.InRowOrder(input.Info.RowOrder), keepsTimes: other.Info.Frames != input.Info.Frames);
    }

    private (int First, int Count) Times(FrameInfo info)
    {
        if (IsProjection && info.Slices == 1)
            return (0, info.Frames);
        int first = Math.Max(Time - Neighbours, 0);
        return (first, Math.Min(Time + Neighbours + 1, info.Frames) - first);
    }

    private Picture Draw(Frame part, FrameInfo whole)
    {
        int time = Time - Times(whole).First;
        return IsProjection ? Picture.Projection(part, time) : Picture.Of(part, Slice, time);
    }
}
