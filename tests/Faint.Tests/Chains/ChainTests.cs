using System.Text;
using System.Text.Json.Nodes;

namespace Faint.Tests.Chains;

[TestClass]
public sealed class ChainTests : Workspace
{
    [TestInitialize]
    public void WriteFrames()
    {
        Frame scene = Scenes.Cells(48, 40, 300).Counted();
        Write("in.fits", scene.With(scene.Info with { Metadata = [new("FWHM", "2.5"), new("OBJECT", "../M 31"), new("FACTOR", "3")] }), depth: 16);
        Write("chains/dark.fits", Scenes.Draw(48, 40, (x, _) => x % 3));
    }

    [TestMethod]
    public void EqualsItsStepsRunOneByOne()
    {
        Chain("""
            variables: {weight: 1}
            steps:
              - filter: calibrate
                dark: dark.fits
              - filter: psf
                psf: gaussian:${header.FWHM}
                as: spot
              - filter: deblur
                psf: ${spot}
                strength: ${weight}
                iterations: 4
                save: ${folder}/${stem}-sharp.tif
                residual: residual.fits
              - filter: bin
            """);
        Run("run ~chains/chain.yaml ~in.fits -o ~out.fits --set weight=0.5 --report ~report.json").Succeeded();
        Run("calibrate ~in.fits -o ~1.fits --dark ~chains/dark.fits").Succeeded();
        Run("psf ~1.fits -o ~psf.fits --psf gaussian:2.5").Succeeded();
        Run("deblur ~1.fits -o ~2.fits --psf ~psf.fits --strength 0.5 --iterations 4 --residual ~residual.fits").Succeeded();
        Run("bin ~2.fits -o ~3.fits").Succeeded();

        Same("3.fits", "out.fits");
        Same("2.fits", "in-sharp.tif");
        Same("residual.fits", "chains/residual.fits");
        Assert.AreEqual(Read("3.fits").Info.Noise, Read("out.fits").Info.Noise);
        Assert.AreEqual(4, (int)ReadJson("report.json")["steps"]![2]!["iterations"]!);
        Replay("out.fits", "in.fits");
        Replay("in-sharp.tif", "in.fits");
    }

    [TestMethod]
    public void HistoryReplaysSeparateRunsFromAnyOfThem()
    {
        const string Odd = "it's \"a\" | ${dark} é😀 #1.fits";
        File.Copy(At("chains/dark.fits"), At(OperatingSystem.IsWindows() ? "dark.fits" : Odd));
        Run("calibrate ~in.fits -o ~1.png --dark", OperatingSystem.IsWindows() ? "~dark.fits" : "~" + Odd).Succeeded();
        Run("denoise ~1.png -o ~2.tif --depth 16 --memory 1GB").Succeeded();
        Run("deblur ~2.tif -o ~3.fits --psf moffat:3,2.5 --iterations 3").Succeeded();

        Replay("3.fits", "in.fits");
        Replay("3.fits", "2.tif");
        Replay("2.tif", "1.png");
    }

    [TestMethod]
    [DataRow("utf-8")]
    [DataRow("utf-16")]
    public void OpensAsPeopleSaveIt(string encoding)
    {
        File.WriteAllText(
            At("chain.yaml"),
                "Version: 1\r\nSTEPS:\r\n- &first {Filter: Scale, By-Factor: '${Header.factor}'}\r\n- <<: *first\r\n", Encoding.GetEncoding(
                encoding));
        Run("run ~chain.yaml ~in.fits -o ~out.fits").Succeeded();

        Assert.AreEqual(9 * Read("in.fits").Pixels().Total(), Read("out.fits").Pixels().Total());
    }

    [TestMethod]
    [DataRow("steps:\n- filter: debulr", ":3:", "did you mean deblur")]
    [DataRow("steps:\n- filter: convert\n- filter: denoise\n  strenght: 2", ":5:", "did you mean strength")]
    [DataRow("steps:\n- filter: convert\n- filter: denoise\n  strength: 1,5", ":5:", "as in 1.5")]
    [DataRow("steps:\n- filter: denoise\n  gain: -1", ":4:", "gain cannot be '-1'")]
    [DataRow("steps:\n- filter: denoise\n  gain:", ":4:", "needs a plain value")]
    [DataRow("steps:\n- filter: denoise\n  gain: 1\n  Gain: 2", ":5:", "twice")]
    [DataRow("steps:\n- filter: deblur", ":3:", "needs psf")]
    [DataRow("steps:\n- filter: deblur\n  psf: none.fits", ":4:", "no file")]
    [DataRow("steps:\n- filter: psf\n  as: spot\n- filter: deblur\n  psf: ${spt}", ":6:", "did you mean spot")]
    [DataRow("steps:\n- filter: psf\n  as: spot\n- filter: denoise\n  gain: ${spot}", ":6:", "is a frame")]
    [DataRow("steps:\n- filter: convert\n  input: later\n- filter: convert\n  as: later", ":4:", "nothing here is named")]
    [DataRow("steps:\n- filter: scale\n  by-factor: ${header.FACTR}", ":4:", "did you mean factor")]
    [DataRow("steps:\n- filter: convert\n  depth: 12", ":4:", "8 or 16")]
    [DataRow("steps:\n- filter: convert\n  save: ../in.fits", "in.fits", "both")]
    [DataRow("steps:\n- filter: calibrate\n  dark: dark.fits\n  save: dark.fits", "dark.fits", "both")]
    [DataRow("variables:\n  weight:\nsteps:\n- filter: convert", ":3:", "--set weight=")]
    [DataRow("step:\n- filter: convert", ":2:", "did you mean steps")]
    [DataRow("steps:\n- convert", ":3:", "names no filter")]
    [DataRow("steps:\n\t- filter: convert", "chain.yaml:", "tabs")]
    [DataRow("steps: !!python/object/apply:os.system [id]", ":2:", "no tag")]
    [DataRow("steps: [[[[[[[[[[[[1]]]]]]]]]]]]", ":2:", "nested")]
    [DataRow("a: &a [1,1,1,1,1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a,*a]\nc: &c [*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b,*b]\n"
        + "d: [*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c,*c]", ":5:", "values")]
    public void AFaultIsPlacedBeforeAnyWork(string text, string place, string cure)
    {
        Chain(text);
        Run("run ~chains/chain.yaml ~in.fits -o ~out.fits --overwrite").Refused(place, cure);
        CollectionAssert.AreEqual(new[] { "in.fits" }, Files);
    }

    [TestMethod]
    [DataRow("version: 2\nsteps: []", "newer")]
    [DataRow("steps: []", "version: 1")]
    [DataRow("", "no chain")]
    public void TheVersionIsChecked(string text, string cure)
    {
        File.WriteAllText(At("chain.yaml"), text);
        Run("run ~chain.yaml ~in.fits -o ~out.fits").Refused(cure);
    }

    [TestMethod]
    public void MutationsEndInAPlanOrARefusal()
    {
        const string Letters = " \t\n:-[]{}&*!|>'\"%@`#$,?<\\";
        const string Whole =
            "version: 1\nvariables: {w: 2}\noutput: ${stem}.tif\nsteps:\n- &a {filter: scale, by-factor: '${w}', as: x}\n- <<: *a\n  input: x\n";
        var random = new Random(1);
        for (int i = 0; i < 300; i++)
        {
            File.WriteAllText(At("chain.yaml"),
                string.Concat(Whole.Select(letter => random.Next(60) == 0 ? Letters[random.Next(Letters.Length)] : letter)));
            if (Run("run ~chain.yaml ~in.fits -o ~out/ --dry-run") is { Code: not 0 } outcome)
                outcome.Refused();
        }
    }

    [TestMethod]
    public void AHeaderNamesAFileButNoFolder()
    {
        Chain("output: ${header.OBJECT}-${stem}.tif\nsteps:\n- filter: convert");
        Assert.Contains("_._M 31-in.tif", Run("run ~chains/chain.yaml ~in.fits -o ~out/ --dry-run").Succeeded().Output);
        Assert.IsFalse(Directory.Exists(At("out")));

        Run("run ~chains/chain.yaml ~in.fits -o ~out/").Succeeded();
        Assert.AreEqual(At("out/_._M 31-in.tif"), Directory.GetFiles(At("out")).Single().Replace('\\', '/'));
    }

    [TestMethod]
    public void TheSchemaHasEachFiltersKeys()
    {
        JsonNode deblur = Run("schema").Json["properties"]!["steps"]!["items"]!["allOf"]!.AsArray()
            .Single(rule => (string?)rule!["if"]!["properties"]!["filter"]!["const"] == "deblur")!["then"]!;

        Assert.AreEqual("psf", (string?)deblur["required"]![0]);
        Assert.AreEqual(100, (double)deblur["properties"]!["strength"]!["anyOf"]![0]!["maximum"]!);
    }

    private void Chain(string text) => File.WriteAllText(At("chains/chain.yaml"), "version: 1\n" + text);

    private void Same(string expected, string actual) =>
        CollectionAssert.AreEqual(Read(expected).InRowOrder(RowOrder.TopDown).Pixels(), Read(actual).InRowOrder(RowOrder.TopDown).Pixels());

    private void Replay(string result, string input)
    {
        File.WriteAllText(At("replay.yaml"), Run($"history ~{result}").Succeeded().Output);
        Run($"run ~replay.yaml ~{input} -o ~again-{result} --overwrite").Succeeded();
        Same(result, "again-" + result);
    }
}
