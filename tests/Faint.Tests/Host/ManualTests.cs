using System.Text.RegularExpressions;

namespace Faint.Tests.Host;

/// <summary>Runs the commands of the README and of the two guides as a reader would type them, beside a copy of the samples.</summary>
[TestClass]
public sealed partial class ManualTests : Workspace
{
    /// <summary>In a command's comment, this comes before words of a warning that the command must give.</summary>
    private const string Warns = "warns: ";

    private static readonly string[] OutputFlags = ["-o", "--preview", "--report", "--summary", "--residual", "--error", "--catalogue", "--starless"];

    [TestMethod]
    [DataRow("README.md")]
    [DataRow("docs/astronomy.md")]
    [DataRow("docs/microscopy.md")]
    public void EveryCommandRunsAsWritten(string page)
    {
        CopySamples();
        string[] lines = CommandLines(File.ReadAllText(Path.Combine(Places.Root, page)));

        Assert.IsNotEmpty(lines);
        foreach (string line in lines)
            Follow(line);
    }

    [TestMethod]
    [DataRow("cp samples/stars.fits copy.fits")]
    [DataRow("faint list | head")]
    [DataRow("faint list && faint list")]
    [DataRow("faint info samples/*.fits")]
    [DataRow("faint open absent.fits")]
    [DataRow("faint list  # warns: of nothing")]
    public void ACommandThatCannotBeFollowedFails(string line) => Assert.ThrowsExactly<AssertFailedException>(() => Follow(line));

    private static string[] CommandLines(string page) =>
    [
        .. ShellBlock().Matches(page.ReplaceLineEndings("\n")).SelectMany(block => block.Groups["lines"].Value
            .Replace("\\\n", " ", StringComparison.Ordinal)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)),
    ];

    private void CopySamples()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Places.Root, "samples"), "*", SearchOption.AllDirectories))
        {
            string copy = At(Path.GetRelativePath(Places.Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private void Follow(string line)
    {
        Match command = PlainCommand().Match(line);
        Assert.IsTrue(command.Success, $"This needs a shell, which the test does not have: {line}");
        string[] words = [.. command.Groups["word"].Captures.Select(word => word.Value)];
        switch (words)
        {
            // .ci/run runs these two.
            case ["dotnet", "test"] or ["dotnet", "publish", "src/Host", ..]:
                break;
            case ["faint", "open", string file]:
                Assert.IsTrue(File.Exists(At(file)), $"There is no such file: {line}");
                break;
            case ["faint", .. var arguments]:
                Check(line, arguments, command.Groups["comment"].Value);
                break;
            case ["dotnet", "run", "--project", "src/Host", "--", .. var arguments]:
                Check(line, arguments, command.Groups["comment"].Value);
                break;
            default:
                Assert.Fail($"The test does not know how to run this: {line}");
                break;
        }
    }

    private void Check(string line, string[] arguments, string comment)
    {
        // A process for each command would spend most of its time compiling. This one cannot change its folder, so the paths are moved.
        Outcome outcome = Run("", Array.ConvertAll(arguments, word => word.Split('/') is ["samples" or "out", _, ..] ? At(word) : word));

        string transcript = $"{line}\n{outcome.Messages}";
        Assert.AreEqual(0, outcome.Code, transcript);
        string warnings = string.Join('\n', outcome.Messages.Split('\n').Where(message => message.Contains("warning: ", StringComparison.Ordinal)));
        if (comment.StartsWith(Warns, StringComparison.Ordinal))
            Assert.Contains(comment[Warns.Length..], warnings, transcript);
        else
            Assert.AreEqual("", warnings, transcript);
        foreach (var (_, output) in arguments.Zip(arguments.Skip(1)).Where(pair => OutputFlags.Contains(pair.First)))
            Assert.IsTrue(IsWritten(At(output)), $"{output} was not written: {transcript}");
    }

    private static bool IsWritten(string path) => File.Exists(path) || (Directory.Exists(path) && Directory.GetFiles(path).Length > 0);

    [GeneratedRegex(@"^ *```sh\n(?<lines>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    // Words that a shell would pass on unchanged, bare or in single quotes, and then perhaps a comment.
    [GeneratedRegex(@"^(?:(?:(?<word>[\w./:,=@+-]+)|'(?<word>[^']*)')(?: +|$))+(?:# (?<comment>.*))?$")]
    private static partial Regex PlainCommand();
}
