using System.Diagnostics;
using System.Text.Json.Nodes;
using Faint.Host.CommandLine;
using Faint.Host.Files;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Tests.Support;

/// <summary>A test with a folder of its own. In a command, a word that starts with ~ is a path in that folder.</summary>
public abstract class Workspace
{
    // Loaded once, so that each test does not compile the plugins again.
    internal static readonly Catalogue Plugins =
        new([.. Directory.GetDirectories(Path.Combine(AppContext.BaseDirectory, "plugins")).Order(), Places.Plugin("Fixture")], Assert.Fail);

    protected string Folder { get; } = Directory.CreateTempSubdirectory("faint-").FullName;

    /// <summary>Added to the environment of the programs that the test starts.</summary>
    protected Dictionary<string, string> Variables { get; } = [];

    protected string[] Files => [.. Directory.GetFiles(Folder).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal)];

    [TestCleanup]
    public void RemoveFolder() => Directory.Delete(Folder, recursive: true);

    protected string At(string name) => Path.Combine(Folder, name);

    protected void Write(string name, Frame frame, int? depth = null) =>
        new FrameFiles(Plugins).Write(frame, At(name), new WriteOptions { Depth = depth }, overwrite: true);

    protected Frame Read(string name) => new FrameFiles(Plugins).Load(At(name));

    protected JsonNode ReadJson(string name) => JsonNode.Parse(File.ReadAllText(At(name)))!;

    /// <summary>Runs faint in this process. The command is split at its spaces, and the further words are not.</summary>
    protected Outcome Run(string command, params string[] more)
    {
        using StringWriter output = new(), messages = new();
        int code = Cli.Run(Words(command, more), new Terminal(output, messages, interactive: false), Plugins, CancellationToken.None);
        return new Outcome(code, output.ToString(), messages.ToString());
    }

    /// <summary>Runs the built program, in the test's folder.</summary>
    protected Outcome Spawn(string command, params string[] more) => Finish(Start(Places.Faint, Words(command, more)));

    protected Process Start(string program, params string[] args)
    {
        var start = new ProcessStartInfo(program, args) { WorkingDirectory = Folder };
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment.Remove("FAINT_LIBTORCH");
        start.Environment.Remove("FAINT_PLUGINS");
        start.Environment["FAINT_HOME"] = At("home");
        if (program != "dotnet")
            start.Environment["NUGET_PACKAGES"] = At("no-packages");
        foreach (var (name, value) in Variables)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    protected static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), messages = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
                process.Kill(entireProcessTree: true);
            process.WaitForExit();
            return new Outcome(process.ExitCode, output.Result, messages.Result);
        }
    }

    private string[] Words(string command, string[] more) => [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Concat(more)
        .Select(word => word.StartsWith('~') ? At(word[1..]) : word)];
}
