using Faint.Bregman.Numerics;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class CombineTests : Workspace
{
    private const int Side = 96;
    private const float Ray = 20_000;

    [TestMethod]
    [DataRow("mean", 20 / 3f, 4.5f)]
    [DataRow("median", 2f, 4.5f)]
    public void TheMeanAndTheMedianAreThePlainOnesOfWhatIsThere(string method, float ofThree, float ofTwo)
    {
        float[][] frames = [[1, 4, float.NaN], [2, float.NaN, float.NaN], [17, 5, float.NaN]];
        WriteAll("in", frames.Select(values => Frame.Of(new FrameInfo(3, 1), values)));
        Run($"combine ~in -o ~out.fits --method {method}").Succeeded();
        CollectionAssert.AreEqual(new[] { ofThree, ofTwo, float.NaN }, Read("out.fits").Pixels());
    }

    [TestMethod]
    [DataRow(2, 100)]
    [DataRow(3, 100)]
    [DataRow(7, 100)]
    [DataRow(30, 100)]
    [DataRow(3, 0.1)]
    [DataRow(12, 0.1)]
    [DataRow(12, 2)]
    public void ClippingRemovesRaysAndCostsNeitherLightNorDepth(int count, double level)
    {
        Frame[] clean = [.. Enumerable.Range(0, count).Select(seed => Scenes.Draw(Side, Side, (_, _) => level).Counted(seed).Load())];
        WriteAll("in", clean.Select(Struck));
        Assert.IsEmpty(Run("combine ~in -o ~out.fits -q").Succeeded().Messages);

        float[] master = Read("out.fits").Pixels();
        Assert.IsLessThan(level + 8 * Math.Sqrt(level) + 1, master.Max());
        Assert.AreEqual(clean.Average(frame => frame.Pixels().Average()), master.Average(), 0.002 * level + 0.001);
        Assert.AreEqual(1, master.Average(value => Math.Pow(value - level, 2)) * count / level, 0.06);
    }

    [TestMethod]
    public void StarsKeepTheirLightWhenTheSeeingAndTheSkyChange()
    {
        Star[] stars = StarField.OnGrid(Side, Side, 24, 1, random => Math.Pow(10, random.Uniform(3, 5.5)));
        WriteAll("in", Enumerable.Range(0, 4).Select(i =>
            Struck(StarField.Observe(Side, Side, stars.Select(star => star with { Fwhm = 3.2 + 0.15 * i }), (_, _) => 100 + 60 * i, seed: i), i)));
        Assert.IsEmpty(Run("combine ~in -o ~out.fits -q").Succeeded().Messages);

        float[] stack = Read("out.fits").Pixels();
        float[][] truths = [.. Enumerable.Range(0, 4)
            .Select(i => StarField.Draw(Side, Side, stars.Select(star => star with { Fwhm = 3.2 + 0.15 * i }), (_, _) => 100 + 60 * i))];
        foreach (Star star in stars)
            Assert.AreEqual(truths.Average(truth => Light(star, truth)), Light(star, stack), 0.01 * star.Flux + 300);
        Assert.IsLessThan(6, stack.Select((value, i) => (Value: value, Mean: truths.Average(truth => truth[i]))).Where(pixel => pixel.Mean < 250)
            .Max(pixel => Math.Abs(pixel.Value - pixel.Mean) / Math.Sqrt(pixel.Mean / 4)));

        static double Light(Star star, float[] plane) => star.Around(plane, Side, 5).Sum(pixel => (double)pixel.Value);
    }

    [TestMethod]
    [DataRow("mean", 8)]
    [DataRow("clipped", 5)]
    [DataRow("median", 3)]
    [DataRow("median", 4)]
    [DataRow("median", 15)]
    public void TheCarriedNoiseModelGivesTheResultsNoise(string method, int count)
    {
        WriteAll("in", Enumerable.Range(0, count).Select(seed => (Seed: seed, Gain: 1 + 0.3 * (seed % 2))).Select(own =>
            Scenes.Draw(200, 200, (_, _) => 80 * own.Gain).Counted(own.Seed, own.Gain, offset: 500, read: 6)
                .With(new FrameInfo(200, 200) { Noise = new NoiseModel(own.Gain, 500, 6) })));
        Run($"combine ~in -o ~out.fits --method {method}").Succeeded();

        Frame result = Read("out.fits");
        NoiseModel camera = result.Info.Noise!;
        double variance = 80 / camera.Gain + Math.Pow(camera.ReadNoise / camera.Gain, 2);
        Assert.AreEqual(500, camera.Offset);
        Assert.AreEqual(1, result.Pixels().Average(value => Math.Pow(value - 580, 2)) / variance, 0.07);
        Assert.AreEqual($"{count}", result.Info.Find("NCOMBINE"));
    }

    [TestMethod]
    [DataRow(0.2, 0, 24, null)]
    [DataRow(1.5, 0, 24, "move by 1.5 pixels between frames 1 and 3")]
    [DataRow(12, 0, 96, "move by 12.0 pixels")]
    [DataRow(0, 0.7, 16, "no shift")]
    public void ItWarnsWhereTheStarsMove(double shift, double turn, int cell, string? warning)
    {
        Star[] stars = StarField.OnGrid(Side, Side, cell, 2, _ => 20_000);
        WriteAll("in", Enumerable.Range(0, 3).Select(i =>
            Struck(StarField.Observe(Side, Side, i < 2 ? stars : stars.Select(Moved), (_, _) => 100, i), i)));
        string messages = Run("combine ~in -o ~out.fits -q --method mean").Succeeded().Messages;
        Assert.IsTrue(warning is null ? messages.Length == 0 : messages.Contains(warning, StringComparison.Ordinal), messages);

        Star Moved(Star star) => star with
        {
            X = 48 + shift + (star.X - 48) * Math.Cos(turn) - (star.Y - 48) * Math.Sin(turn),
            Y = 48 + (star.X - 48) * Math.Sin(turn) + (star.Y - 48) * Math.Cos(turn),
        };
    }

    [TestMethod]
    public void FilesACubeOtherFormatsAndNarrowBandsGiveOneResult()
    {
        Frame cube = Frame.Lazy(new FrameInfo(300, 200) { Slices = 5 }, i => Struck(Scenes.Cells(300, 200, 100).Counted(i), i).ReadPlane(0)).Load();
        Write("cube.fits", cube);
        WriteAll("fits", cube.Split(new FrameInfo(300, 200)));
        WriteAll("mixed", cube.Split(new FrameInfo(300, 200)).Select((frame, i) => i % 2 == 1 ? frame.InRowOrder(RowOrder.BottomUp) : frame));
        WriteAll("packed", cube.Split(new FrameInfo(300, 200)), ".png");
        Run("combine ~cube.fits -o ~all.fits").Succeeded();
        foreach (string input in new[] { "~fits", "~mixed", "~packed" })
        {
            Run($"combine {input} -o ~out.fits --overwrite --memory 110MB").Succeeded();
            CollectionAssert.AreEqual(Read("all.fits").Pixels(), Read("out.fits").Pixels());
        }
    }

    [TestMethod]
    public void WhatDoesNotBelongTogetherIsNamed()
    {
        WriteAll("in", new[] { "30", "120" }.Select(time => Scenes.Star(0).With(new FrameInfo(128, 128) { Metadata = [new("EXPTIME", time)] })));
        Assert.Contains("differ in EXPTIME (30 and 120)", Run("combine ~in -o ~out.fits").Succeeded().Messages);
        Run("combine ~in/0.fits -o ~one.fits").Refused("only one frame");
        Run("combine ~in -o ~out/ --shard 1/2").Refused("all the inputs");
        Write("in/2.fits", Scenes.Star(0, side: 64));
        Run("combine ~in -o ~odd.fits").Refused("frame 3 is 64 x 64");
        Run("calibrate ~in/0.fits --dark ~in -o ~odd.fits").Refused("2.fits is 64 x 64");
        Run("denoise ~in/0.fits --mask ~in -o ~odd.fits").Refused("folder");
    }

    [TestMethod]
    public void AChainTakesEachInputToTheJoinAndOneFrameOn()
    {
        WriteAll("in", Enumerable.Range(0, 3).Select(seed => Scenes.Cells(Side, Side, 100).Counted(seed)));
        File.WriteAllText(At("chain.yaml"), """
            version: 1
            steps: [{filter: calibrate, dark: 5, save: 'each/${name}'}, {filter: combine}, {filter: bin}]
            """);
        const string Job = "run ~chain.yaml ~in -o ~out.fits --resume";
        Run(Job).Succeeded();
        Run("combine ~each -o ~stack.fits").Succeeded();
        Run("bin ~stack.fits -o ~apart.fits").Succeeded();
        CollectionAssert.AreEqual(Read("apart.fits").Pixels(), Read("out.fits").Pixels());

        File.WriteAllText(At("replay.yaml"), Run("history ~out.fits").Succeeded().Output);
        foreach (string input in new[] { "in", "each", "stack.fits" })
        {
            Run($"run ~replay.yaml ~{input} -o ~again.fits --overwrite").Succeeded();
            CollectionAssert.AreEqual(Read("out.fits").Pixels(), Read("again.fits").Pixels());
        }

        Assert.DoesNotContain("wrote", Run(Job).Succeeded().Messages);
        Write("in/2.fits", Scenes.Cells(Side, Side, 100).Counted(9));
        Assert.Contains("wrote", Run(Job).Succeeded().Messages);

        File.WriteAllText(At("chain.yaml"), "version: 1\nsteps: [{filter: bin, as: small}, {filter: combine}, {filter: bin, input: small}]");
        Run(Job).Refused("each input has its own small");
    }

    [TestMethod]
    [DataRow("~darks", "~flats")]
    [DataRow("~darks/*.fits", "~fl?ts/*")]
    [DataRow("~darks.fits", "~flats.fits")]
    public void CalibrateMakesItsMastersWithoutRaysFromFadingFlats(string darks, string flats)
    {
        static double Response(int x, int y) => 1 - 0.4 * x / Side - (x % 9 == 0 && y % 7 == 0 ? 0.2 : 0);
        Frame[] dark = [.. Enumerable.Range(0, 5).Select(i => Struck(Scenes.Draw(Side, Side, (x, _) => x == 5 ? 900 : 25).Counted(i), i))];
        Frame[] flat = [.. Enumerable.Range(0, 5).Select(i =>
            Struck(Scenes.Draw(Side, Side, (x, y) => (x == 5 ? 900 : 25) + (40_000 - 6000 * i) * Response(x, y)).Counted(10 + i), 10 + i))];
        foreach (var (name, frames) in new[] { ("darks", dark), ("flats", flat) })
        {
            WriteAll(name, frames);
            Write(name + ".fits", Frame.Lazy(new FrameInfo(Side, Side) { Slices = 5 }, i => frames[i].ReadPlane(0)));
        }

        Write("light.fits", Scenes.Draw(Side, Side, (x, y) => (x == 5 ? 900 : 25) + 5000 * Response(x, y)));
        Assert.IsEmpty(Run($"calibrate ~light.fits -o ~out.fits -q --dark {darks} --flat {flats} --flat-dark {darks}").Succeeded().Messages);
        float[] even = Read("out.fits").Pixels();
        Assert.IsLessThan(1.035, even.Max() / even.Min());
    }

    private static Frame Struck(Frame frame, int seed) => frame.Map((plane, _) =>
    {
        // No two frames are struck in one pixel.
        for (int i = 37 * seed + 3; i < plane.Length; i += 1201)
            plane[i] += Ray;
        return plane;
    });

    private void WriteAll(string folder, IEnumerable<Frame> frames, string extension = ".fits")
    {
        foreach (var (number, frame) in frames.Index())
            Write($"{folder}/{number}{extension}", frame);
    }
}
