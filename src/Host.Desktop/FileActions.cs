using Faint.Desktop.Work;
using Faint.Host.Batches;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Desktop;

/// <summary>The File menu: opening, saving, and making a chain of the steps.</summary>
internal sealed class FileActions(Workbench bench, Settings settings, Prompts prompts)
{
    public Prompts Prompts { get; set; } = prompts;

    /// <summary>Asks before unsaved work is lost. Returns false if the user would rather keep it.</summary>
    public async Task<bool> MayLeave() => bench.Document is not { IsUnsaved: true } document
        || await Prompts.Choose($"The result for {Path.GetFileName(document.Path)} has not been saved.", "Save as", "Discard", "Cancel") switch
        {
            "Save as" => await SaveAs(),
            "Discard" => true,
            _ => false,
        };

    public async Task Open(string? path = null, string? axes = null)
    {
        if ((path ?? await Prompts.FileToOpen("Open", bench.Session.Files.Extensions)) is not string chosen || !await MayLeave())
            return;
        if (await bench.Do("opening", session =>
            new Document(Path.TrimEndingDirectorySeparator(Path.GetFullPath(chosen)), axes, session.Files, session.Cancellation)) is not { } document)
            return;
        settings.Remember(document.Path);
        bench.Show(document);
    }

    public async Task OpenFolder()
    {
        if (await Prompts.Folder("The folder of frames to open as a series") is string folder)
            await Open(folder);
    }

    public async Task Close()
    {
        if (bench.Doing is null && await MayLeave())
            bench.Show(null);
    }

    public async Task<bool> SaveAs()
    {
        if (bench.Document is not { } document)
            return false;
        FrameFiles files = bench.Session.Files;
        string name = Inputs.IsMany(document.Path, files) ? Path.GetFileName(document.Path) + files.Named(document.Format).ResultExtension
            : files.OutputName(document.Path);
        string extension = files.ExtensionOf(name);
        if (await Prompts.FileToSave("Save as", Beside(document, $"{name[..^extension.Length]}-faint{extension}")) is not string path)
            return false;
        State state = document.Current;
        List<string>? warnings = await bench.Do("saving", session =>
        {
            List<string> said = [];
            var options = new WriteOptions { Warn = said.Add };
            files.Check(path, state.Frame.Info, options);
            document.CheckSaving(path, state.Frame.Info, files);
            Frame frame = state.Step is null || files.IsLossless(document.Format, path) ? state.Frame : state.Frame.With(state.Frame.Info with
            {
                History = [.. state.Frame.Info.History.SkipLast(1), state.Step.With(Step.Via, files.ExtensionOf(path).ToLowerInvariant()).ToString()],
            });
            files.Write(frame, path, options, overwrite: true, session.Cancellation.ThrowIfCancellationRequested);
            return said;
        });
        if (warnings is null)
            return false;
        document.MarkSaved(state);
        settings.Remember(path);
        bench.Show(document);
        bench.Tell(string.Join('\n', warnings.Select(warning => "Warning: " + warning).Prepend($"Saved {path}")));
        return true;
    }

    public async Task SaveChain()
    {
        if (Steps() is not { } steps
            || await Prompts.FileToSave("Save the steps as a chain", Beside(bench.Document!, "chain.yaml")) is not string path)
            return;
        string? saved = await bench.Do("saving", _ =>
        {
            OutputFile.WriteText(path, overwrite: true, ChainText.Of(steps));
            return path;
        });
        if (saved is not null)
            bench.Tell($"Saved; replay it with faint run {Words.ForShell(path)} INPUT -o OUTPUT");
    }

    public async Task ApplyToFolder()
    {
        if (Steps() is not { } steps || await Prompts.Folder("The folder of frames") is not string from
            || await Prompts.Folder("The folder for the results") is not string to)
        {
            return;
        }

        var messages = new StringWriter();
        Tuple<int>? code = await bench.Do("the batch", session =>
        {
            var chain = new Chain([.. steps.Select(step => step.ToStep(session.Plugins))]);
            var terminal = new Terminal(TextWriter.Null, messages, interactive: false) { Quiet = true };
            session = session with { Terminal = terminal, Digests = new FileDigests() };
            var request = new Request([from], to) { Resume = true, IsMany = true };
            using var batch = new Batch(chain, request, session, request.Images(session).Of(Inputs.Expand([from], session.Files)))
            {
                Progress = bench.Report,
            };
            int exit = batch.Run();
            messages.WriteLine($"{batch.Tally}, in {to}");
            return Tuple.Create(exit);
        });
        if (code is not null)
            bench.Tell(messages.ToString().Trim(), isError: code.Item1 != 0);
    }

    private static string Beside(Document document, string name) => Path.Combine(Path.GetDirectoryName(InputName.Of(document.Path).File)!, name);

    private IReadOnlyList<Record>? Steps()
    {
        if (bench.Document?.Steps is [_, ..] steps)
            return steps;
        bench.Tell("There are no steps yet; apply a filter first", isError: true);
        return null;
    }
}
