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
    public async Task<bool> MayLeave(Document document)
    {
        if (!document.IsUnsaved)
            return true;
        bench.Show(document);
        return await Prompts.Choose($"The result for {document.Title} has not been saved.", "Save as", "Discard", "Cancel") switch
        {
            "Save as" => await SaveAs(),
            "Discard" => true,
            _ => false,
        };
    }

    public async Task Open(string? path = null, string? axes = null)
    {
        if ((path ?? await Prompts.FileToOpen("Open", bench.Session.Files.Extensions)) is not string chosen)
            return;
        if (await bench.Do("opening", session =>
            new Document(Path.TrimEndingDirectorySeparator(Path.GetFullPath(chosen)), axes, session.Files, session.Cancellation)) is not { } document)
            return;
        settings.Remember(document.Path);
        Prompts.Remember(document.Path);
        bench.Show(document);
    }

    /// <summary>Opens the active image's file again with its planes taken along these axes. An image that has steps stays open too.</summary>
    public async Task Reopen(string axes)
    {
        if (bench.Document is not { Part: null } old)
        {
            bench.Tell("Only an image that was opened from a file can be opened again; choose its tab first", isError: true);
            return;
        }

        await Open(old.Path, axes);
        if (bench.Document is not { } again || again == old || old.States.Count > 1)
            return;
        again.Title = old.Title;
        bench.Close(old);
    }

    public async Task OpenAll(IEnumerable<string> paths, string? axes = null)
    {
        foreach (string path in paths)
            await Open(path, axes);
    }

    public async Task OpenFolder()
    {
        if (await Prompts.Folder("The folder of frames to open as a series") is string folder)
            await Open(folder);
    }

    public async Task Close(Document? document)
    {
        if (bench.Doing is string doing)
            bench.Tell($"{doing} is still running; wait for it, or cancel it", isError: true);
        else if (document is not null && await MayLeave(document))
            bench.Close(document);
    }

    public async Task<bool> SaveAs()
    {
        if (bench.Document is not { } document)
            return false;
        FrameFiles files = bench.Session.Files;
        if (await Prompts.FileToSave("Save as", Suggest(document, document.Part ?? "faint")) is not string path)
            return false;
        Document[] others = [.. bench.Documents.Where(other => other != document)];
        State state = document.Current;
        List<string>? warnings = await bench.Do("saving", session =>
        {
            List<string> said = [];
            var options = new WriteOptions { Warn = said.Add };
            files.Check(path, state.Frame.Info, options);
            CheckNotOpen(path, others);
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
        foreach (State replaced in bench.Documents.SelectMany(open => open.States).Where(held => held.StoredAs == path))
            replaced.StoredAs = null;
        state.StoredAs = files.Writer(path).Format.KeepsFloats ? path : state.StoredAs;
        settings.Remember(path);
        bench.Show(document);
        bench.Tell(string.Join('\n', warnings.Select(warning => "Warning: " + warning).Prepend($"Saved {path}")));
        return true;
    }

    public async Task SaveTable(Table table)
    {
        if (bench.Document is not { } document
            || await Prompts.FileToSave("Save the table", Suggest(document, table.Name, table.Extension)) is not string path)
            return;
        Document[] open = [.. bench.Documents];
        string? saved = await bench.Do("saving", _ =>
        {
            CheckNotOpen(path, open);
            OutputFile.WriteText(path, overwrite: true, text => text.Write(table.Text));
            return path;
        });
        if (saved is not null)
            bench.Tell($"Saved {path}");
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

    private string Suggest(Document document, string suffix, string? extension = null)
    {
        FrameFiles files = bench.Session.Files;
        string name = Inputs.IsMany(document.Path, files) ? Path.GetFileName(document.Path) + files.Named(document.Format).ResultExtension
            : files.OutputName(document.Path);
        string own = files.ExtensionOf(name);
        return Beside(document, $"{name[..^own.Length]}-{suffix}{extension ?? own}");
    }

    private void CheckNotOpen(string path, Document[] documents)
    {
        if (Array.Find(documents, document => document.Reads(path, bench.Session.Files)) is { } open)
            throw new BadInputException($"{path} is open as {open.Title}; choose another name");
    }

    private IReadOnlyList<Record>? Steps()
    {
        IReadOnlyList<State> steps = bench.Document?.Steps ?? [];
        string? fault = steps.Count == 0 ? "There are no steps yet; apply a filter first"
            : steps.Select(OpenImages.Obstacle).FirstOrDefault(own => own is not null);
        if (fault is null)
            return [.. steps.Select(state => state.Step!)];
        bench.Tell(fault, isError: true);
        return null;
    }
}
