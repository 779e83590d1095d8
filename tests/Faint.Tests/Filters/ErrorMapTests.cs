namespace Faint.Tests.Filters;

[TestClass]
public sealed class ErrorMapTests : SkyWorkspace
{
    private const int Side = 56, Exposures = 6;
    private const string Camera = "--gain 2.5 --offset 100 --read-noise 2";

    [TestMethod]
    [DataRow("deblur --psf gaussian:3.5 --points off", 1)]
    [DataRow("denoise", 1)]
    [DataRow("denoise --axes t", 5)]
    public void ItIsTheSpreadOfRepeatedExposuresInTheInputsUnits(string command, int frames)
    {
        float[] light = Scenes.Draw(Side, Side, (x, y) => 60 + 40 * Math.Sin(x / 3.0) * Math.Cos(y / 4.0) + 3 * x).Pixels();
        Frame scene = Frame.Lazy(new FrameInfo(Side, Side) { Slices = frames }, _ => [.. light]);
        float[][] results = [.. Enumerable.Range(0, Exposures).Select(seed =>
        {
            Write("in.fits", scene.Counted(seed, gain: 2.5, offset: 100, read: 2));
            Run($"{command} ~in.fits -o ~out.fits --overwrite {Camera} {(seed == Exposures - 1 ? "--error ~error.fits" : "")}").Succeeded();
            return Read("out.fits").Pixels();
        })];
        double spread = Math.Sqrt(results.Zip(results[1..], (a, b) => Math.Pow(Measures.Rms(a, b), 2)).Average() / 2);
        float[] stated = Read("error.fits").Pixels();

        Assert.AreEqual(1, Math.Sqrt(Measures.Dot(stated, stated) / stated.Length) / spread, 0.25);
        Run($"{command} ~in.fits -o ~out.fits --overwrite {Camera}").Succeeded();
        CollectionAssert.AreEqual(results[^1], Read("out.fits").Pixels());
    }

    [TestMethod]
    public void AStarHasTheErrorOfItsFluxAndAMissingPixelNone()
    {
        var star = new Star(24, 24, 3e4);
        Frame frame = Field(48, star).Map((plane, _) => [float.NaN, .. plane[1..]]);
        float[] result = Deblur(frame, options: "--error ~error.fits"), error = Read("error.fits").Pixels();
        const int Middle = 24 * 48 + 24;

        Assert.AreEqual(Catalogue[0].Error / Catalogue[0].Flux, error[Middle] / (result[Middle] - Sky), 0.1 * Catalogue[0].Error / Catalogue[0].Flux);
        Assert.IsLessThan(0.3 * Noise, error[5 * 48 + 40]);
        Assert.AreEqual((true, 1), (float.IsNaN(error[0]), error.Count(float.IsNaN)));
    }
}
