using Avalonia.Threading;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Desktop.Work;

/// <summary>The open images, and the one piece of work that may run beside them. Its events come on the window's thread.</summary>
internal sealed class Workbench(Session session)
{
    private readonly List<double> curve = [];
    private readonly List<Document> documents = [];
    private Action? cancel;
    private int drawing;

    /// <summary>An image has been opened or closed, or another image or state is current.</summary>
    public event Action? Changed;

    /// <summary>The work, or the last message, has changed.</summary>
    public event Action? Progressed;

    public Session Session { get; set; } = session;

    public IReadOnlyList<Document> Documents => documents;

    /// <summary>The active one, which filters work on.</summary>
    public Document? Document { get; private set; }

    /// <summary>What is being done, or null.</summary>
    public string? Doing { get; private set; }

    public double Done { get; private set; }

    public (string Text, bool IsError) Message { get; private set; } = ("", false);

    /// <summary>The objective of the run at work, or else of the current step.</summary>
    public IReadOnlyList<double> Curve
    {
        get
        {
            lock (curve)
                return Doing is null ? Document?.Current.Findings?.Report?.Objective ?? [] : [.. curve];
        }
    }

    public void Tell(string text, bool isError = false)
    {
        Message = (text, isError);
        Progressed?.Invoke();
    }

    public void Cancel() => cancel?.Invoke();

    /// <summary>Gives it a tab, if it has none.</summary>
    public void Add(Document document)
    {
        if (documents.Contains(document))
            return;
        string title = document.Title;
        for (int number = 2; documents.Exists(other => other.Title == document.Title); number++)
            document.Title = $"{title} ({number})";
        documents.Add(document);
        Document ??= document;
        Changed?.Invoke();
    }

    public void Show(Document document)
    {
        Add(document);
        Document = document;
        Changed?.Invoke();
    }

    public void Close(Document document)
    {
        int place = documents.IndexOf(document);
        documents.Remove(document);
        if (Document == document)
            Document = documents.ElementAtOrDefault(Math.Max(place - 1, 0));
        Changed?.Invoke();
        document.Dispose();
    }

    public void MoveTo(int position)
    {
        if (Document is null || Doing is not null || position == Document.Position)
            return;
        Document.Position = position;
        Changed?.Invoke();
        Tell("");
    }

    /// <summary>Returns the image that has the result, or null if the run failed.</summary>
    public async Task<Document?> Apply(Arguments arguments)
    {
        if (Document is not { } document)
            return null;
        Frame input = document.Input;
        string? axes = document.Position == 0 ? document.Axes : null;
        var clock = System.Diagnostics.Stopwatch.StartNew();
        if (await Do(arguments.Target.Name, own => Runs.Apply(arguments, input, axes, own, Report, Plot)) is not State state)
            return null;
        if (arguments.Target.Declared.MakesNewImage)
            document = new Document(document, arguments.Target.Name, state);
        else
            document.Add(state);
        Show(document);
        Tell($"{arguments.Target.Name} took {clock.Elapsed.TotalSeconds:F1} s");
        return document;
    }

    /// <summary>Does work in the background. Returns null, and says why, if it fails or is cancelled.</summary>
    public async Task<T?> Do<T>(string doing, Func<Session, T> task)
        where T : class
    {
        if (Doing is not null)
        {
            Tell($"{Doing} is still running; wait for it, or cancel it", isError: true);
            return null;
        }

        using var source = new CancellationTokenSource();
        cancel = source.Cancel;
        lock (curve)
            curve.Clear();
        (Doing, Done) = (doing, 0);
        Tell("");
        try
        {
            // A plugin that does not listen is left to finish on its own.
            Session own = Session with { Cancellation = source.Token };
            return await Task.Factory.StartNew(() => task(own), TaskCreationOptions.LongRunning).WaitAsync(source.Token);
        }
        catch (Exception fault)
        {
            Message = source.IsCancellationRequested ? ($"{doing} was cancelled", false) : (Failure.Describe(fault).Message, true);
            return null;
        }
        finally
        {
            (Doing, cancel) = (null, null);
            Progressed?.Invoke();
        }
    }

    /// <summary>From any thread. However often it is called, at most one redrawing waits.</summary>
    public void Report(double done)
    {
        Done = done;
        if (Interlocked.Exchange(ref drawing, 1) == 1)
            return;
        Dispatcher.UIThread.Post(
            () =>
            {
                drawing = 0;
                Progressed?.Invoke();
            },
            DispatcherPriority.Background);
    }

    private void Plot(double objective)
    {
        lock (curve)
            curve.Add(objective);
    }
}
