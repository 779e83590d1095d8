namespace Faint.Desktop.Viewing;

/// <summary>Plays the active image in a loop: through time, or through z where it has one time point.</summary>
internal sealed class Player(Desk desk)
{
    private object? turn;

    public event Action? Changed;

    public bool IsPlaying => turn is not null;

    /// <summary>It plays slower if the planes take longer to load, and skips none.</summary>
    public int FramesPerSecond { get; set; } = 10;

    public void Toggle()
    {
        turn = IsPlaying ? null : new object();
        Changed?.Invoke();
        if (turn is not null)
            _ = Play(turn, desk.Active);
    }

    private async Task Play(object own, Display display)
    {
        while (turn == own && desk.Active == display && display.Depth.Length > 1)
        {
            FrameInfo info = display.Info;
            display.MoveTo(info.Frames > 1 ? display.Slice : (display.Slice + 1) % info.Slices, (display.Time + 1) % info.Frames);
            await Task.WhenAll(display.Loading, Task.Delay(TimeSpan.FromSeconds(1.0 / FramesPerSecond)));
        }

        if (turn == own)
            Toggle();
    }
}
