using System.Text.Json.Nodes;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class DenoiseTests : Workspace
{
    [TestMethod]
    [DataRow("", 97)]
    [DataRow("", 102)]
    [DataRow("--gamma 100 --white 200", 97)]
    public void TheLastRowAndColumnAreAsCalmAsTheRestAtAnySize(string options, int side)
    {
        Write("in.fits", Scenes.Draw(side, side, (_, _) => 100).Counted());
        Run($"denoise ~in.fits -o ~out.fits {options}").Succeeded();

        Assert.IsLessThan(15, Read("out.fits").Pixels().Max(value => Math.Abs(value - 100)));
    }

    [TestMethod]
    public void TheSecondScaleHelpsADimAndFinelySampledFrameAndKeepsItsFlux()
    {
        Frame scene = Scenes.Draw(161, 150, (x, y) => 8 + 5 * Math.Sin(x / 7.0) * Math.Cos(y / 9.0));
        Write("in.fits", scene.Counted());
        Run("denoise ~in.fits -o ~two.fits").Succeeded();
        Run("denoise ~in.fits -o ~one.fits --scales 1").Succeeded();

        Assert.IsLessThan(0.95 * Measures.Rms(scene.Pixels(), Read("one.fits").Pixels()), Measures.Rms(scene.Pixels(), Read("two.fits").Pixels()));
        Assert.AreEqual(1, Read("two.fits").Pixels().Total() / Read("in.fits").Pixels().Total(), 1e-5);
    }

    [TestMethod]
    [DataRow(3, 1, 0, 0)]
    [DataRow(100, 1, 0, 0)]
    [DataRow(400, 0.43, 100, 1.5)]
    [DataRow(5000, 4.7, -130, 4.3)]
    [DataRow(300, 1000, 0, 0)]
    public void EstimatesTheCameraAndHalvesTheError(double peak, double gain, double offset, double read)
    {
        Frame scene = Scenes.Draw(256, 256, (x, y) => peak * (0.52 + 0.48 * Math.Sin(x / 17.0) * Math.Cos(y / 11.0)));
        Frame input = scene.Counted(1, gain, offset, read);
        Write("in.tif", input);
        Assert.Contains("(estimated)", Run("denoise ~in.tif -o ~out.tif --report ~report.json").Succeeded().Messages);
        Assert.AreEqual(gain, (double)ReadJson("report.json")["parameters"]!["gain"]!, 0.1 * gain);

        float[] truth = Array.ConvertAll(scene.Pixels(), value => (float)(value / gain + offset)), result = Read("out.tif").Pixels();
        Assert.IsLessThan(0.5 * Measures.Rms(truth, input.Pixels()), Measures.Rms(truth, result));
        Assert.AreEqual(input.Pixels().Average(), result.Average(), 1e-4 * peak / gain);
    }

    [TestMethod]
    [DataRow("GAIN", "2", "", 2, "header GAIN")]
    [DataRow("EGAIN", "2.1", "", 2.1, "header EGAIN")]
    [DataRow("GAIN", "2", "--gain 3", 3, "given")]
    [DataRow("GAIN", "120", "", 2, "estimated")]
    public void SaysWhereTheGainCameFrom(string key, string value, string flags, double gain, string origin)
    {
        Frame input = Scenes.Cells(200, 200, 500).Counted(gain: 2);
        Write("in.fits", input.With(input.Info with { Metadata = [new(key, value)] }));
        Assert.Contains($"({origin})", Run($"denoise ~in.fits -o ~out.fits --report ~report.json {flags}").Succeeded().Messages);
        JsonNode report = ReadJson("report.json");
        Assert.AreEqual(origin, (string)report["origins"]!["gain"]!);
        Assert.AreEqual(gain, (double)report["parameters"]!["gain"]!, origin == "estimated" ? 0.2 : 0);
        Assert.AreEqual((double)report["parameters"]!["gain"]!, Read("out.fits").Info.Noise!.Gain);
    }

    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(5, 131)]
    public void TakesAnySizeAndKeepsHoles(int width, int height)
    {
        Frame input = Frame.Lazy(new FrameInfo(width, height) { Frames = 2 }, plane => [.. Enumerable.Range(0, width * height)
            .Select(i => plane == 1 && i % 7 == 0 ? float.NaN : 50)]);
        Write("in.fits", input);
        Run("denoise ~in.fits -o ~out.fits").Succeeded();
        CollectionAssert.AreEqual(input.Pixels(), Array.ConvertAll(Read("out.fits").Pixels(), value => MathF.Round(value, 1)));
    }
}
