using System.Text.RegularExpressions;

namespace Faint.Tests.Host;

[TestClass]
public sealed partial class MemoryLimitTests : Workspace
{
    [TestMethod]
    [DataRow("convert ~in.fits -o ~out.fits")]
    [DataRow("crop ~in.fits -o ~out.fits --x 3 --y 5")]
    [DataRow("bin ~in.fits -o ~out.fits --factor 3")]
    [DataRow("stretch ~in.fits -o ~out.fits")]
    [DataRow("simulate ~in.fits -o ~out.fits --noise none --psf gaussian:3")]
    public void TheFigureOfARefusalIsTheLeastThatRunsAndGivesTheSamePixels(string command)
    {
        Write("in.fits", Scenes.Cells(1000, 700, 200));
        int needed = Needed(command);
        Run($"{command} --memory {needed - 1}MB").Refused($"--memory {needed}MB");
        CollectionAssert.AreEqual(new[] { "in.fits" }, Files);
        Run($"{command} --memory {needed}MB").Succeeded();
        float[] tight = Read("out.fits").Pixels();
        Run($"{command} --overwrite").Succeeded();
        Assert.AreEqual(0, Measures.Furthest(Read("out.fits").Pixels(), tight));
    }

    [TestMethod]
    [DataRow("scale ~in.fits -o ~out.fits")]
    [DataRow("convert ~in.png -o ~out.fits")]
    [DataRow("convert ~in.fits -o ~out.jpg")]
    [DataRow("convert ~in.fits -o ~out.fits --preview ~preview.png")]
    public void AFiltersFigureCountsItsFormatsAndItsPreview(string command)
    {
        Write("in.png", Scenes.Cells(1000, 700, 200));
        Write("in.fits", Read("in.png"));
        int needed = Needed(command);
        Run($"{command} --memory {needed - 1}MB").Refused($"--memory {needed}MB");
        Run($"{command} --memory {needed}MB").Succeeded();
    }

    [TestMethod]
    [DataRow("info ~in.png")]
    [DataRow("compare ~in.png ~in.png")]
    public void ACommandsFigureCountsItsFormats(string command)
    {
        Write("in.png", Scenes.Cells(1000, 700, 200));
        Write("in.fits", Read("in.png"));
        Assert.IsGreaterThan(Needed(command.Replace(".png", ".fits", StringComparison.Ordinal)), Needed(command));
        Run($"{command} --memory {Needed(command)}MB").Succeeded();
    }

    [TestMethod]
    public void ABlurKeepsMissingPixelsMissingAndDoesNotSpreadThem()
    {
        Write("in.fits", Scenes.Draw(24, 20, (x, y) => x == 5 && y == 7 ? double.NaN : 100));
        Run("simulate ~in.fits -o ~out.fits --noise none --psf gaussian:3").Succeeded();
        float[] pixels = Read("out.fits").Pixels();
        Assert.IsTrue(float.IsNaN(pixels[7 * 24 + 5]));
        Assert.AreEqual(pixels.Length - 1, pixels.Count(value => Math.Abs(value - 100) < 1e-3));
    }

    [GeneratedRegex(@"pass --memory (\d+)MB")]
    private static partial Regex Figure();

    private int Needed(string command)
    {
        Outcome outcome = Run($"{command} --memory 1MB");
        outcome.Refused("needs at least");
        return int.Parse(Figure().Match(outcome.Messages).Groups[1].Value, null);
    }
}
