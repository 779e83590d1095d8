using System.Text.RegularExpressions;

namespace Faint.Tests.Host;

[TestClass]
public sealed class HelpTests : Workspace
{
    [TestMethod]
    public void TheFirstPageOpensWithAnExampleAndListsTheRestorationsFirst()
    {
        string[] lines = Lines("--help");
        Assert.StartsWith("  faint deblur ", lines[1]);
        string[] entries =
            [.. lines.SkipWhile(line => line != "Restore:").Where(line => Regex.IsMatch(line, @"^  \w")).Select(line => line.Split(' ')[2])];
        Assert.AreEqual("deblur denoise psf", string.Join(' ', entries[..3]));
        Assert.Contains("scale", entries);
    }

    [TestMethod]
    [DataRow("deblur")]
    [DataRow("train")]
    [DataRow("run")]
    public void HelpAllHasEveryFlagAndHelpCountsThoseThatItLeavesOut(string command)
    {
        string[] everyday = Flags($"{command} --help"), all = Flags($"{command} --help-all");
        string[] offered = [.. Run("completion", $"--line=faint {command} --").Succeeded().Output.Split()
            .Where(flag => flag is ['-', ..] and not "--help" and not "--help-all")];
        CollectionAssert.AreEquivalent(offered, all);
        Assert.EndsWith($"--help-all shows {all.Length - everyday.Length} more flags.", Lines($"{command} --help")[^1]);
        Assert.IsLessThan(all.Length, everyday.Length);
        Assert.IsLessThan(101, Lines($"{command} --help-all").Max(line => line.Length));

        string[] Flags(string words) =>
            [.. Lines(words).Select(line => Regex.Match(line, @"^  (?:-\w, )?(--[\w-]+)").Groups[1].Value).Where(flag => flag != "")];
    }

    [TestMethod]
    public void AGroupSaysWhenItAppliesInTheHelpTheReferenceAndTheSchema()
    {
        Assert.Contains("Microscope, with `--psf optics`:", Lines("deblur --help"));
        Assert.Contains("| Microscope, with `--psf optics` | Meaning |", Lines("describe deblur --markdown"));
        Assert.AreEqual("""[{"parameter":"method","values":["b-red","b-pnp"]}]""",
            Run("describe deblur --json").Json["properties"]!["lambda"]!["x-applies-when"]!.ToJsonString());
    }

    [TestMethod]
    [DataRow("deconvolve in.fits", "deblur")]
    [DataRow("sharpen in.fits", "deblur")]
    [DataRow("describe average", "combine")]
    [DataRow("debulr in.fits", "deblur")]
    public void AnotherWordLeadsToTheFilter(string words, string meant) => Run(words).Refused($"did you mean {meant}?");

    [TestMethod]
    public void EveryExampleIsACommandThatTheFilterTakes()
    {
        using var plugins = new Faint.Host.Plugins.Catalogue(Faint.Host.Plugins.PluginFolders.Find([], _ => { }), _ => { });
        foreach (var item in plugins.Subcommands.Where(item => item.Category != Faint.Host.Plugins.Finder.Other))
        {
            Run($"{item.Example!["faint ".Length..]} --help").Succeeded();
            string[] flags = [.. item.Example.Split(' ').Where(word => word.StartsWith("--", StringComparison.Ordinal))];
            CollectionAssert.IsSubsetOf(flags, item.Parameters.Select(parameter => parameter.Flag).ToArray(), item.Name);
            Assert.IsEmpty(item.Parameters.SelectMany(parameter => parameter.UnknownInConditions), item.Name);
        }
    }

    private string[] Lines(string words) => Run(words).Succeeded().Output.TrimEnd().ReplaceLineEndings("\n").Split('\n');
}
