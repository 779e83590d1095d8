using System.Diagnostics;

namespace Faint.Host.Running;

/// <summary>Results on one stream; progress, notes, warnings and errors on the other, one line each.</summary>
internal sealed class Terminal(Func<TextWriter> output, Func<TextWriter> errors, Func<bool> interactive)
{
    private const int BarLength = 24, LongestLabel = 28;
    private readonly TextWriter results = TextWriter.Synchronized(
        new GuardedWriter(output, fault => throw new RunFailedException(Files.WriteFault.Describe("to the standard output", fault), fault)));

    // A message that cannot be shown must not stop the work, and there is nowhere to tell of it.
    private readonly TextWriter messages = TextWriter.Synchronized(new GuardedWriter(errors, _ => { }));
    private readonly Lock gate = new();
    private readonly Stopwatch clock = new();
    private double? firstDone;
    private double firstSeconds, lastDrawn;
    private int drawnLength;

    public Terminal(TextWriter output, TextWriter errors, bool interactive)
        : this(() => output, () => errors, () => interactive)
    {
    }

    public TextWriter Results
    {
        get
        {
            ClearProgress();
            return results;
        }
    }

    /// <summary>Only warnings and errors are shown.</summary>
    public bool Quiet { get; set; }

    public bool ShowsProgress { get; init; } = true;

    public void Inform(string message)
    {
        if (!Quiet)
            Line(message);
    }

    public void Warn(string message) => Line("warning: " + message);

    public void Error(string message) => Line("faint: " + message);

    /// <summary>Redraws the bar or, where messages go to a log, adds a line now and then.</summary>
    public void Progress(string label, double done)
    {
        lock (gate)
        {
            // The pace is taken from the first report on, so that a resumed run does not count the work that it skipped.
            clock.Start();
            double seconds = clock.Elapsed.TotalSeconds;
            if (firstDone is null)
                (firstDone, firstSeconds) = (done, seconds);
            if (Quiet || !ShowsProgress || !(done > firstDone) || seconds - lastDrawn < (interactive() ? 0.1 : Math.Clamp(seconds / 4, 5, 300)))
                return;
            (lastDrawn, done) = (seconds, Math.Clamp(done, 0, 1));
            int filled = (int)(done * BarLength);
            string name = Words.OneLine(label.Length > LongestLabel ? label[..(LongestLabel - 3)] + "..." : label);
            string left = Duration((seconds - firstSeconds) * (1 - done) / (done - firstDone.Value));
            string bar = $"{name} [{new string('#', filled)}{new string('.', BarLength - filled)}] {100 * done,3:F0}%, {left} left";
            if (interactive())
            {
                messages.Write("\r" + bar.PadRight(drawnLength));
                drawnLength = bar.Length;
            }
            else
            {
                messages.WriteLine(bar);
            }
        }
    }

    public void ClearProgress()
    {
        lock (gate)
        {
            if (drawnLength > 0)
                messages.Write($"\r{new string(' ', drawnLength)}\r");
            drawnLength = 0;
        }
    }

    private static string Duration(double seconds) =>
        seconds < 90 ? $"{Math.Ceiling(seconds)} s" : seconds < 5400 ? $"{seconds / 60:F0} min" : $"{seconds / 3600:F1} h";

    private void Line(string text)
    {
        lock (gate)
        {
            ClearProgress();
            messages.WriteLine(Words.OneLine(text));
        }
    }
}
