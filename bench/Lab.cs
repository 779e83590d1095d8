using System.Reflection;
using System.Text.Json.Nodes;
using Faint.Bregman.Models;
using Faint.Host.CommandLine;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Bench;

/// <summary>A scratch folder, and the product's own command line to run in it.</summary>
internal sealed class Lab : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("faint-bench-").FullName;
    private readonly Catalogue plugins = new(PluginFolders.Find([], Console.Error.WriteLine), Console.Error.WriteLine);
    private readonly FrameFiles files;

    public Lab() => files = new FrameFiles(plugins);

    public static string Root => Built("Root");

    /// <summary>The program as users publish it, or the one that FAINT_PROGRAM names.</summary>
    public string Published => field ??= Environment.GetEnvironmentVariable("FAINT_PROGRAM") ?? Publish();

    public static string Built(string key) =>
        typeof(Lab).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(item => item.Key == key).Value ?? "";

    /// <summary>A path in the data folder, which FAINT_DATA names or holds.</summary>
    public static string Data(string path) => Environment.GetEnvironmentVariable("FAINT_DATA") is { Length: > 0 } root
        ? Path.Combine(root, Directory.Exists(Path.Combine(root, "data")) ? "data" : "", path)
        : throw new BadInputException("this table needs the evaluation data; set FAINT_DATA to its folder");

    public static void LoadTorch() => Bregman.Torch.LibTorch.Load(Environment.GetEnvironmentVariable("FAINT_LIBTORCH") ?? Built("LibTorch"));

    public static Model Bundled(string name)
    {
        using FileStream stream = File.OpenRead(Path.Combine(Root, "models", name + ".safetensors"));
        return Model.Read(stream);
    }

    /// <summary>Does the work on every core, each in a lab of its own.</summary>
    public static List<TResult> SideBySide<T, TResult>(IEnumerable<T> items, Func<Lab, T, TResult> work)
    {
        var waiting = new System.Collections.Concurrent.ConcurrentQueue<T>(items);
        return [.. Enumerable.Range(0, Environment.ProcessorCount).Select(_ => Task.Run(() =>
        {
            using var lab = new Lab();
            List<TResult> results = [];
            while (waiting.TryDequeue(out T? item))
                results.Add(work(lab, item));
            return results;
        })).ToList().SelectMany(task => task.GetAwaiter().GetResult())];
    }

    public string At(string name) => Path.Combine(folder, name);

    public Frame Read(string path) => files.Load(At(path));

    public string Write(string name, Frame frame)
    {
        files.Write(frame, At(name), new WriteOptions(), overwrite: true);
        return At(name);
    }

    public void Run(params string[] args)
    {
        using var messages = new StringWriter();
        if (Cli.Run(args, new Terminal(args[0] == "compare" ? Console.Out : TextWriter.Null, messages, interactive: false), plugins,
            CancellationToken.None) != 0)
            throw new BadInputException(messages.ToString().Trim());
    }

    /// <summary>Sends a frame through a filter by way of files, as a user would.</summary>
    public (Frame Result, JsonNode Report) Filter(string name, Frame input, params string[] options)
    {
        Run([name, Write("in.fits", input), "-o", At("out.fits"), "--report", At("report.json"), "--overwrite", .. options]);
        return (Read("out.fits").InRowOrder(input.Info.RowOrder), JsonNode.Parse(File.ReadAllText(At("report.json")))!);
    }

    /// <summary>The filter's own work, with no file around it.</summary>
    public Frame Apply(string name, Frame input, int threads, params (string Name, string Text)[] values)
    {
        var arguments = new Arguments(plugins.Filter(name), values.ToDictionary(value => value.Name, value => new Given(value.Text)), files.LoadOnce);
        var session = new Session(new Terminal(TextWriter.Null, TextWriter.Null, interactive: false), files, default) { Threads = threads };
        return new FilterRun(arguments, session, _ => { }).Apply(input).Load();
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private string Publish()
    {
        Timing.Run("dotnet", "publish", Path.Combine(Root, "src/Host"), "-c", "Release", "-o", At("published"), "--disable-build-servers");
        return At("published/faint");
    }
}
