using Faint.Desktop.Work;

namespace Faint.Desktop.Viewing;

/// <summary>Keeps a viewer showing one document's current state, at the chosen slice and time, under the chosen look.</summary>
internal sealed class Display
{
    private readonly Newest loading = new();
    private Shown? shown;
    private Look? lookOfPlanes;
    private PixelPoint? cut;
    private (State, int Time, PixelPoint)? cutFor;

    /// <summary>With no document it stands for the empty window.</summary>
    public Display(Document? document)
    {
        Document = document;
        Slice = Info.Slices / 2;
        Viewer.Clicked += CutThrough;
    }

    public event Action? Changed;

    public Document? Document { get; }

    public Viewer Viewer { get; } = new();

    public Look? Look { get; private set; }

    public FrameInfo Info => Document?.Current.Frame.Info ?? new FrameInfo(0, 0);

    public int Slice { get => Math.Min(field, Info.Slices - 1); private set; }

    public int Time { get => Math.Min(field, Info.Frames - 1); private set; }

    public Depth Depth => new(Info, Time);

    /// <summary>The place along the depth.</summary>
    public int Step => Depth.IsTime ? Time : Slice;

    /// <summary>Whether the state before the current one is laid over it.</summary>
    public bool Compares { get => field && Document?.Position > 0; set => Reload(field, field = value); }

    /// <summary>Whether it shows the maximum along the depth.</summary>
    public bool Projects { get => field && Depth.Length > 1; set => Reload(field, field = value); }

    public bool ShowsSides { get => field && Depth.Length > 1; set => Reload(field, field = value); }

    public (Picture Row, Picture Column)? Sections { get; private set; }

    /// <summary>Ends when the picture that was last asked for is shown.</summary>
    public Task Loading => loading.Done;

    public void Refresh() => loading.Run(Load);

    public void Restyle(Func<Look, Look> change)
    {
        if (Look is null || change(Look) is var changed && changed == Look)
            return;
        Look = changed;
        Viewer.Show(Viewer.Picture, Look);
        Changed?.Invoke();
    }

    public void ResetLevels() => Restyle(look => look.WithLevels((_, channel) => Look.LevelsOf(Viewer.Picture!, channel)));

    public void MoveTo(int slice, int time)
    {
        (int, int) old = (Slice, Time);
        Slice = Math.Max(slice, 0);
        Time = Math.Max(time, 0);
        Reload(old, (Slice, Time));
    }

    public void StepTo(int step) => MoveTo(Depth.IsTime ? Slice : step, Depth.IsTime ? step : Time);

    public void CutThrough(Point pixel) => Reload(cut, cut = new PixelPoint((int)pixel.X, (int)pixel.Y));

    /// <summary>Lays a filter's preview over the picture, or takes it away.</summary>
    public void ShowPreview(Overlay? preview)
    {
        if (Viewer.Other?.Kind == OverlayKind.Before || Viewer.Other == preview)
            return;
        Viewer.Other = preview;
        Changed?.Invoke();
    }

    private void Reload<T>(T old, T now)
    {
        if (!EqualityComparer<T>.Default.Equals(old, now))
            Refresh();
    }

    private async Task Load()
    {
        if (Document is null)
            return;
        var wanted = new Shown(Document.Current, Projects ? 0 : Slice, Projects && Depth.IsTime ? 0 : Time, Projects);
        State? earlier = Compares ? Document.States[Document.Position - 1] : null;
        Picture? old = Viewer.Picture;
        Picture picture = wanted == shown ? old! : await Task.Run(wanted.Draw);
        Picture? before = earlier is null ? null : await Task.Run((wanted with { State = earlier }).Draw);
        bool keepsRestretch = wanted.IsLike(shown) && Viewer.Other?.Kind == OverlayKind.Before;
        await LoadSections(wanted.State);
        Look = LookFor(picture, old, wanted);
        shown = wanted;
        Viewer.Show(picture, Look);
        if (before is not null)
        {
            Restretch[]? restretches = keepsRestretch ? Viewer.Other?.Restretches : Restretch.Between(Look, picture, before);
            Viewer.Other = new Overlay(before, picture.Bounds, OverlayKind.Before, restretches);
        }
        else if (Viewer.Other?.Kind == OverlayKind.Before || picture != old)
        {
            Viewer.Other = null;
        }

        Changed?.Invoke();
    }

    private async Task LoadSections(State state)
    {
        FrameInfo info = state.Frame.Info;
        if (!ShowsSides)
        {
            Sections = null;
            cutFor = null;
            Viewer.Crosshair = null;
            return;
        }

        var through =
            new PixelPoint(Math.Clamp(cut?.X ?? info.Width / 2, 0, info.Width - 1), Math.Clamp(cut?.Y ?? info.Height / 2, 0, info.Height - 1));
        int time = Depth.IsTime ? 0 : Time;
        Viewer.Crosshair = through;
        if (cutFor != (state, time, through))
            Sections = await Task.Run(() => Picture.Sections(state.Frame, time, through));
        cutFor = (state, time, through);
    }

    // The stretch stays from plane to plane and, where it suits, from step to step. A projection is brighter, so it has its own.
    private Look LookFor(Picture picture, Picture? old, Shown wanted)
    {
        if (Look is null || old is null || Look.Channels.Count != picture.Channels.Count)
        {
            lookOfPlanes = null;
            return Look.For(picture);
        }

        if (wanted.IsLike(shown))
            return Look;
        if (wanted.State != shown!.State)
        {
            lookOfPlanes = null;
            Restretch[] carried = Restretch.Between(Look, old, picture)!;
            return Look.WithLevels((levels, channel) => carried[channel].Apply(levels));
        }

        Look? back = wanted.IsProjection ? null : lookOfPlanes;
        lookOfPlanes = Look;
        return Look.WithLevels((_, channel) => back?.Channels[channel].Levels ?? Look.LevelsOf(picture, channel));
    }

    private sealed record Shown(State State, int Slice, int Time, bool IsProjection)
    {
        public Picture Draw() => IsProjection ? Picture.Projection(State.Frame, Time) : Picture.Of(State.Frame, Slice, Time);

        public bool IsLike(Shown? other) => State == other?.State && IsProjection == other.IsProjection;
    }
}
