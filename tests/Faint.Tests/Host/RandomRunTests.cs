using System.Runtime.Versioning;

namespace Faint.Tests.Host;

/// <summary>Random commands in random folders of frames, logs and links, few enough in names that they keep colliding.</summary>
[TestClass]
[OSCondition(OperatingSystems.Linux)]
[SupportedOSPlatform("linux")]
public sealed class RandomRunTests : Workspace
{
    private const UnixFileMode Everyone = (UnixFileMode)0b111_111_111, ReadOnly = (UnixFileMode)0b101_101_101;
    private static readonly string[] Folders = ["", "raw", "out", "flats"], Links = ["here", "latest"];
    private static readonly string[] Images = ["a.fits", "b.fits", "R.fits", "a.tif"], Others = ["p.png", "log.csv", "log.json"];

    // The digest of every file that faint did not make.
    private readonly HashSet<string> foreign = [];
    private Random random = new();
    private int written, refused, replacedInPlace;

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void NoFileIsLost(int seed)
    {
        Play(seed, worlds: 12, commands: 25, args => Run("", args));
        Assert.IsTrue(written > 30 && refused > 30 && replacedInPlace > 0, $"{written} wrote, {refused} were refused, {replacedInPlace} in place");
    }

    [TestMethod]
    public void NorByAUserWhoMayNotReadOrWriteSome()
    {
        string[] user = Environment.IsPrivilegedProcess ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] : ["env"];
        File.SetUnixFileMode(Folder, Everyone);
        string program = Environment.IsPrivilegedProcess ? ReachableCopy() : Places.Faint;
        Play(4, worlds: 3, commands: 12, args => Finish(Start(user[0], [.. user[1..], program, .. args])), restricts: true);
        Assert.IsTrue(written > 2 && refused > 2, $"{written} wrote, and {refused} were refused");
    }

    // The build, and the runtime too, may lie in a home folder that others cannot enter.
    private string ReachableCopy()
    {
        string runtime = Path.TrimEndingDirectorySeparator(System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory());
        string root = Path.GetFullPath(Path.Combine(runtime, "../../.."));
        string framework = Directory.CreateDirectory(At("dotnet/shared/Microsoft.NETCore.App")).FullName;
        Finish(Start("cp", "-rL", runtime, framework)).Succeeded();
        Finish(Start("cp", "-rL", Path.Combine(root, "host"), At("dotnet"))).Succeeded();
        Finish(Start("cp", "-rL", Path.GetDirectoryName(Places.Faint)!, At("program"))).Succeeded();
        Finish(Start("chmod", "-R", "a+rX", At("dotnet"), At("program"))).Succeeded();
        Variables["DOTNET_ROOT"] =
            Variables[$"DOTNET_ROOT_{System.Runtime.InteropServices.RuntimeInformation.ProcessArchitecture}".ToUpperInvariant()] = At("dotnet");
        return At("program/faint");
    }

    private void Play(int seed, int worlds, int commands, Func<string[], Outcome> run, bool restricts = false)
    {
        random = new Random(seed);
        for (int number = 0; number < worlds; number++)
        {
            string world = At($"world{number}");
            Build(world);
            for (int i = 0; i < commands; i++)
                Check(world, Command(world), args => restricts ? Restricted(world, () => run(args)) : run(args));
        }
    }

    private T Any<T>(params T[] items) => items[random.Next(items.Length)];

    private bool Chance(double share) => random.NextDouble() < share;

    private string AnyFolder() => Chance(0.3) ? Path.Combine(Any(Folders), Any(Links)) : Any(Folders);

    private string AnyImage(string world) => Path.Combine(world, AnyFolder(), Any(Images));

    private void Build(string world)
    {
        string[] folders = [.. Folders.Select(folder => Directory.CreateDirectory(Path.Combine(world, folder)).FullName)];
        foreach (string path in folders.SelectMany(folder => Links.Select(link => Path.Combine(folder, link))))
            Directory.CreateSymbolicLink(path, Path.GetRelativePath(Path.GetDirectoryName(path)!, Any(folders)));
        List<string> files = [];
        foreach (string path in folders.SelectMany(folder => Images.Concat(Others).Select(name => Path.Combine(folder, name)))
            .Where(_ => Chance(0.6)))
        {
            Frame frame = Scenes.Cells(12, 12, 100).Counted(random.Next(), offset: 20);
            if (files.Count > 0 && Chance(0.1))
                File.CreateSymbolicLink(path, Path.GetRelativePath(Path.GetDirectoryName(path)!, Chance(0.2) ? AnyImage(world) : Any([.. files])));
            else if (files.Count > 0 && Chance(0.1))
                Finish(Start("ln", "-L", Any([.. files]), path)).Succeeded();
            else if (Path.GetExtension(path) is ".csv" or ".json")
                File.WriteAllText(path, Any($"input,note\n{random.Next()},mine\n", $$"""{"version": "0.1.0", "mine": {{random.Next()}}}"""));
            else
                Write(path, frame.With(frame.Info with { Metadata = [new("FILTER", "R")] }), depth: 16);
            if (new FileInfo(path).LinkTarget is null)
                files.Add(path);
        }

        foreign.UnionWith(Snapshot.Of(world).Values);
    }

    private (List<string> Args, List<string> Frames, List<string> Reads) Command(string world)
    {
        string input = Chance(0.7) ? AnyImage(world) : Path.Combine(world, AnyFolder());
        List<string> frames = Directory.Exists(input) ? [.. Images.Append("p.png").Select(name => Path.Combine(input, name))] : [input];
        List<string> reads = [];
        string dark = AnyImage(world), chain = Path.Combine(world, "chain.yaml"), flats = AnyFolder();
        File.WriteAllText(chain, $$"""
            version: 1
            steps:
            - {filter: calibrate, flat: '{{Path.Combine(flats, "${header.FILTER}.fits")}}', save: '{{Path.Combine(AnyFolder(), Any("${name}", "s-${name}"))}}'}
            - {filter: {{Any("convert", "convert", "combine")}}}
            """);
        List<string> args = Any<List<string>>(["bin"], ["bin"], ["combine"], ["calibrate", "--dark", dark], ["run", chain]);
        if (args[0] == "calibrate")
            reads.Add(dark);

        // Only FITS frames have the card that names the flat.
        if (args[0] == "run" && frames.Exists(frame => HasFilter(frame)))
            reads.Add(Path.Combine(world, flats, "R.fits"));
        string folder = Path.Combine(world, Chance(0.3) ? $"new{random.Next(3)}" : AnyFolder());
        args.AddRange([input, "-o", Any(folder + "/", folder + "/", Path.Combine(folder, "${stem}.fits"), AnyImage(world), input), "-q"]);
        foreach (var (flag, name) in new[] { ("--report", "log.json"), ("--summary", "log.csv"), ("--preview", "p.png") }.Where(_ => Chance(0.2)))
            args.AddRange([flag, Chance(0.2) ? AnyImage(world) : Path.Combine(world, AnyFolder(), name)]);
        args.AddRange(Any<string[]>([], ["--resume"], ["--resume"], ["--overwrite"], ["--overwrite"], ["--resume", "--overwrite"]));
        return (args, frames, reads);
    }

    private bool HasFilter(string path)
    {
        try
        {
            return Read(path).Info.Find("FILTER") == "R";
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    private void Check(string world, (List<string> Args, List<string> Frames, List<string> Reads) command, Func<string[], Outcome> run)
    {
        // The system's own realpath tells what a name leads to.
        string[] Real(List<string> names) =>
            names.Count == 0 ? [] : Finish(Start("realpath", ["-q", .. names])).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var (frames, reads) = (Real(command.Frames), Real(command.Reads));
        Dictionary<string, string> before = Snapshot.Of(world);
        Dictionary<string, string> readable = frames.Where(before.ContainsKey).Distinct().ToDictionary(path => path, Sum);
        Outcome outcome = run([.. command.Args]);
        Dictionary<string, string> after = Snapshot.Of(world);
        string what = $"{string.Join(' ', command.Args)}\n{File.ReadAllText(Path.Combine(world, "chain.yaml"))}\n{outcome.Messages}";
        Assert.IsTrue(outcome.Code is 0 or 1 or 2 && !outcome.Messages.Contains("FAINT_DEBUG", StringComparison.Ordinal), what);
        Assert.IsEmpty(after.Keys.Where(path => Path.GetFileName(path).StartsWith('.')), what);
        foreach (string path in before.Keys.Where(path => after.GetValueOrDefault(path) != before[path]))
        {
            Assert.IsTrue(after.ContainsKey(path) && !before[path].StartsWith("->", StringComparison.Ordinal), $"{path} is gone: {what}");
            Assert.IsTrue(command.Args.Contains("--overwrite") || !foreign.Contains(before[path]), $"{path} was not faint's: {what}");
            Assert.DoesNotContain(path, reads, what);
            if (!readable.TryGetValue(path, out string? sum))
                continue;

            // Only bin, which keeps the sum, can be told to have made this result from this very file.
            Assert.IsTrue(command.Args.Contains("--overwrite") && (command.Args[0] != "combine" || readable.Count == 1),
                $"{path} was an input: {what}");
            Assert.IsTrue(Read(path).Info.History is [.., string last] && !last.Contains("side.file", StringComparison.Ordinal), what);
            if (command.Args[0] == "bin" && Read(path).Info.Width % 3 == 0 && !path.EndsWith(".png", StringComparison.Ordinal))
                Assert.AreEqual(sum, Sum(path), what);
            replacedInPlace++;
        }

        written += outcome.Code == 0 ? 1 : 0;
        refused += outcome.Code == 2 ? 1 : 0;
    }

    private string Sum(string path)
    {
        try
        {
            return $"{Read(path).Pixels().Sum(value => (double)value):G5}";
        }
        catch (BadInputException)
        {
            return "";
        }
    }

    // Some files cannot be read during the run, and some folders cannot be written.
    private Outcome Restricted(string world, Func<Outcome> run)
    {
        string[] files =
            [.. Snapshot.Of(world).Where(entry => !entry.Value.StartsWith("->", StringComparison.Ordinal)).Select(entry => entry.Key).Order()];
        string[] folders = [.. Folders.Select(folder => Path.Combine(world, folder))];
        Array.ForEach(files, file => File.SetUnixFileMode(file, Chance(0.1) ? default : Any(ReadOnly, Everyone)));
        Array.ForEach(folders, folder => File.SetUnixFileMode(folder, Chance(0.15) ? ReadOnly : Everyone));
        Outcome outcome = run();
        Array.ForEach([.. folders, .. files], path => File.SetUnixFileMode(path, Everyone));
        return outcome;
    }
}
