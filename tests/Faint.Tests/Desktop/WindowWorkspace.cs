namespace Faint.Tests.Desktop;

/// <summary>A window with the test plugins, on a folder of its own.</summary>
public abstract class WindowWorkspace : Workspace
{
    private protected Task Use(string file, Func<Screen, Task> user) =>
        Screen.Use([Places.Plugin("Fixture"), Directory.CreateDirectory(At("plugins")).FullName], async screen =>
        {
            await screen.Open(At(file));
            await user(screen);
        });

    private protected async Task Pick(Screen screen, string menu, params string[] names)
    {
        Array.ForEach(names, name => screen.Picks.Enqueue(At(name)));
        screen.Menu(menu);
        await Screen.Until(() => screen.Window.Bench.Doing is null && Path.Exists(At(names[^1])));
    }
}
