using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class MovieTests : CameraWorkspace
{
    private const string Denoise = "denoise " + Photons, Alone = "--neighbours 0";
    private static readonly Shape Film = new(61, 50, 11);

    [TestMethod]
    [DataRow(0, 5)]
    [DataRow(0.7, 3)]
    [DataRow(2.5, 1.5)]
    public void NeighboursHelpMostWhereLittleMoves(double speed, double least)
    {
        float[] truth = Specimen.Drifting(Film, 20, speed);
        Frame movie = Specimen.Movie(Film, Specimen.Counts(truth));
        Assert.IsGreaterThan(least, Specimen.Gain(Restore(Denoise, movie), Restore(Denoise, movie, Alone), truth));
    }

    [TestMethod]
    public void SlicesHelpEachOther()
    {
        var shape = new Shape(56, 56, 16);
        float[] truth = Specimen.Scaled(Specimen.Blurred(shape, Specimen.Filaments(shape, 10, 1), Specimen.ConfocalPsf), 80, 2);
        Frame stack = Specimen.Stack(shape, Specimen.Counts(truth));
        Assert.IsGreaterThan(2, Specimen.Gain(Restore(Denoise, stack), Restore(Denoise, stack, Alone), truth));
    }

    [TestMethod]
    [DataRow(Denoise)]
    [DataRow("deblur --psf gaussian:3 " + Photons)]
    public void AFlashStaysInItsFrameAndEachFrameKeepsItsLight(string command)
    {
        float[] still = Specimen.Draw(Film, (x, _, t) => (20 + 0.1 * x) * (t == 8 ? 1.05 : 1));
        float[] counts = Specimen.Counts([.. still.Zip(
            Specimen.Draw(Film, (x, y, t) => t == 5 ? 1500 * Scenes.Gaussian(x - 30, y - 25, 1.27) : 0), (a, b) => a + b)]);
        float[] result = Restore(command, Specimen.Movie(Film, counts));

        Assert.AreEqual(1500, Excess(5), 200);
        Assert.IsLessThan(100, Math.Max(Excess(4), Excess(6)));
        foreach (var (restored, seen) in result.Chunk(Film.Width * Film.Height).Zip(counts.Chunk(Film.Width * Film.Height)))
            Assert.AreEqual(1, restored.Total() / seen.Total(), 0.005);

        double Excess(int frame) =>
            Specimen.Draw(Film, (x, y, t) => t == frame && double.Hypot(x - 30, y - 25) < 4.5 ? 1 : 0) is var disc
                ? Measures.Dot(disc, result) - Measures.Dot(disc, still)
                : 0;
    }

    [TestMethod]
    public void PlanesOfOtherFieldsAreRestoredAsIfAlone()
    {
        var shape = new Shape(80, 80, 4);
        float[] truth = Specimen.Draw(shape, (x, y, z) => 30 + 25 * Math.Sin(x / (4.0 + z) + 2 * z) * Math.Cos(y / (8.0 - z) + z));
        Frame fields = Specimen.Stack(shape, Specimen.Counts(truth));
        Assert.AreEqual(0, Measures.Furthest(Restore(Denoise, fields), Restore(Denoise, fields, Alone)));
    }

    [TestMethod]
    public void AFixedPatternIsNotTakenForTheSpecimen()
    {
        Random random = Draws.Stream(3);
        float[] pattern = [.. Enumerable.Range(0, Film.Width * Film.Height).Select(_ => (float)(2.5 * random.Gaussian()))];
        float[] truth = Specimen.Draw(Film, (x, y, _) => 12 + 4 * Math.Sin(x / 9.0) * Math.Sin(y / 8.0)), fixedPart =
            [.. truth.Select((_, i) => pattern[i % pattern.Length])];
        float[] seen = [.. Specimen.Counts(truth).Zip(fixedPart, (count, offset) => count + offset)];
        float[] result = Restore("denoise --gain 1 --offset 0 --read-noise 2.5", Specimen.Movie(Film, seen));

        Assert.IsLessThan(0.05, Measures.Dot([.. result.Zip(truth, (a, b) => a - b)], fixedPart) / Measures.Dot(fixedPart, fixedPart));
    }

    [TestMethod]
    [DataRow(Denoise, 1)]
    [DataRow(Denoise, 3)]
    [DataRow("deblur --psf gaussian:2 --points off --iterations 4 --background 0 " + Photons, 2)]
    public void NoPlaneBeyondTheGivenReachIsFelt(string command, int reach)
    {
        float[] counts = Specimen.Counts(Specimen.Drifting(Film, 20, 0)), other = Specimen.Counts(Specimen.Drifting(Film, 20, 0), seed: 2);
        int plane = Film.Width * Film.Height;
        float[] before = Restore(command, Specimen.Movie(Film, counts), $"--neighbours {reach}");
        float[] after = Restore(command, Specimen.Movie(Film, [.. other[..plane], .. counts[plane..]]), $"--neighbours {reach}");

        Assert.AreEqual(0, Measures.Furthest(before[((reach + 1) * plane)..], after[((reach + 1) * plane)..]));
        Assert.IsGreaterThan(0, Measures.Furthest(before[(reach * plane)..], after[(reach * plane)..]));
    }

    [TestMethod]
    public void ChannelsAndBlankPixelsKeepToThemselves()
    {
        float[][] planes = [.. Specimen.Counts(Specimen.Drifting(Film, 20, 0.3)).Chunk(Film.Width * Film.Height)];
        planes[4][700] = float.NaN;
        var info = new FrameInfo(Film.Width, Film.Height) { Channels = 2, Frames = Film.Channels };
        float[] both = Restore(Denoise, Frame.Lazy(info, i => i % 2 == 0 ? [.. planes[i / 2]] : Specimen.Scaled(planes[0], 0, 500 + i)));
        float[] first = [.. both.Chunk(planes[0].Length).Where((_, i) => i % 2 == 0).SelectMany(plane => plane)];

        CollectionAssert.AreEqual(Restore(Denoise, Specimen.Movie(Film, [.. planes.SelectMany(plane => plane)])), first);
        Assert.AreEqual(4 * planes[0].Length + 700, Assert.ContainsSingle(Enumerable.Range(0, first.Length).Where(i => float.IsNaN(first[i]))));
    }

    [TestMethod]
    public void AMovieIsDeblurredBetterThanItsFrames()
    {
        float[] truth = Specimen.Drifting(Film, 20, 0.3);
        Kernel psf = Kernel.Sample(6, (x, y) => Scenes.Gaussian(x, y, 3 / 2.3548));
        Frame movie = Specimen.Movie(Film, Specimen.Counts(Specimen.Blurred(Film, truth, psf)));
        const string Command = "deblur --psf gaussian:3 " + Photons;
        float[] alone = Restore(Command, movie, Alone), together = Restore(Command, movie);

        Assert.IsGreaterThan(2, Specimen.Gain(together, alone, truth));
        Assert.AreEqual(1, (double)Report["planes"]![5]!["chi-square"]!, 0.1);
        Measures.NeverRises(Report["planes"]![5]!["objective"]!.AsArray().Select(value => (double)value!));
    }

    [TestMethod]
    public void TheReachIsAWholeNumberAndNeedsAStack()
    {
        Restore(Denoise, Scenes.Cells(40, 40, 30).Counted(), "--neighbours 2");
        Assert.Contains("--neighbours has no effect", Warnings);
        Run("denoise ~in.fits -o ~other.fits --neighbours 1.5 -q").Refused("a whole number");
    }
}
