using Faint.Desktop.Work;

namespace Faint.Desktop.Viewing;

/// <summary>Keeps the viewer showing the current state, at the chosen slice and time, under the chosen look.</summary>
internal sealed class Display
{
    private readonly Workbench bench;
    private Document? shown;
    private int request;

    public Display(Workbench bench, Viewer viewer)
    {
        (this.bench, Viewer) = (bench, viewer);
        bench.Changed += Load;
    }

    public event Action? Changed;

    public Viewer Viewer { get; }

    public Look? Look { get; private set; }

    public int Slice { get; private set; }

    public int Time { get; private set; }

    /// <summary>Whether the state before the current one is laid over it.</summary>
    public bool Compares { get; private set; }

    /// <summary>Ends when the picture that was last asked for is shown.</summary>
    public Task Loading { get; private set; } = Task.CompletedTask;

    public void Restyle(Func<Look, Look> change)
    {
        Look = Look is null ? null : change(Look);
        Viewer.Show(Viewer.Picture, Look);
        Changed?.Invoke();
    }

    public void ResetLevels() => Restyle(look => look with { Levels = LevelsFor(Viewer.Picture!) });

    public void MoveTo(int slice, int time)
    {
        if (Viewer.Picture?.Info is not { } info || (Math.Clamp(slice, 0, info.Slices - 1), Math.Clamp(time, 0, info.Frames - 1)) is var place
            && place == (Slice, Time))
            return;
        (Slice, Time) = (Math.Clamp(slice, 0, info.Slices - 1), Math.Clamp(time, 0, info.Frames - 1));
        Load();
    }

    public void Compare(bool on)
    {
        (Compares, Viewer.Other) = (on, null);
        Load();
    }

    private static Levels[] LevelsFor(Picture picture) =>
        [.. picture.Channels.Select(layer => Levels.For(layer, picture.Info is { IsColour: true, IntegerBits: 8 }))];

    private void Load() => Loading = Load(++request, Loading);

    // One load at a time, and only the newest, so that dragging a slider through large planes does not pile them up.
    private async Task Load(int own, Task earlier)
    {
        await earlier;
        if (own != request)
            return;
        Document? document = bench.Document;
        bool isNew = document != shown;
        if (isNew)
            (Slice, Time, Look, shown) = ((document?.Current.Frame.Info.Slices ?? 0) / 2, 0, null, document);
        var (now, before) = (document?.Current.Frame, Compares && document?.Position > 0 ? document.States[document.Position - 1].Frame : null);
        Picture?[] pictures;
        try
        {
            pictures = await Task.Run(() => Array.ConvertAll([now, before], frame => frame is null ? null : Picture.Of(frame, Slice, Time)));
        }
        catch (ObjectDisposedException)
        {
            // The state was closed meanwhile, and a newer load follows.
            return;
        }

        if (pictures[0] is Picture picture)
        {
            (Slice, Time) = (Math.Min(Slice, picture.Info.Slices - 1), Math.Min(Time, picture.Info.Frames - 1));
            if (Look?.Levels.Count != picture.Channels.Count)
                Look = new Look(LevelsFor(picture), Composite: picture.Channels.Count > 1);
            else if (picture.Channels.Zip(Look.Levels).Any(pair => IsOutOfSight(pair.First, pair.Second)) && picture.Info != Viewer.Picture?.Info)
                Look = Look with { Levels = LevelsFor(picture) };
        }

        Viewer.Show(pictures[0], Look);
        if (isNew)
            Viewer.Fit();
        if (Compares || isNew)
            Viewer.Other = pictures is [Picture after, Picture earlierState] ? (earlierState, after.Bounds, true) : null;
        Changed?.Invoke();
    }

    // The stretch stays from step to step, so that they can be compared, unless a step has changed the units.
    private static bool IsOutOfSight(Layer layer, Levels levels) =>
        layer.Percentile(0.5) > levels.High || layer.Percentile(0.9995) < levels.Low + 0.05 * (levels.High - levels.Low);
}
