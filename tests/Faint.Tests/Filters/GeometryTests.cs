using System.Globalization;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class GeometryTests : Workspace
{
    [TestMethod]
    [DataRow("crop --x 9 --y 20 --width 100")]
    [DataRow("bin --factor 3")]
    public void AStarKeepsItsPlaceOnTheSky(string filter)
    {
        MetadataEntry[] wcs =
            [.. "CTYPE1=RA---TAN-SIP CTYPE2=DEC--TAN-SIP CRPIX1=10.5 CRPIX2=120 CD1_1=2E-4 CD1_2=1E-5 A_2_0=1E-3 A_1_2=2E-5 B_0_2=-3E-3"
            .Split(' ').Select(card => new MetadataEntry(card.Split('=')[0], card.Split('=')[1]))];
        Frame star = Scenes.Star(1e4, sky: 0);
        Write("in.fits", star.With(star.Info with { Metadata = wcs }));
        Run($"{filter} ~in.fits -o ~out.fits").Succeeded();
        Assert.AreEqual(Longitude(Read("in.fits")), Longitude(Read("out.fits")), 2e-7);
        Assert.AreEqual(1e4, Read("out.fits").Pixels().Total(), 0.1);

        static double Longitude(Frame frame)
        {
            float[] light = frame.Pixels();
            double u = light.Select((value, i) => value * (i % frame.Info.Width + 1.0)).Sum() / light.Total() - Card("CRPIX1");
            double v = light.Select((value, i) => value * (i / frame.Info.Width + 1.0)).Sum() / light.Total() - Card("CRPIX2");
            return Card("CD1_1") * (u + Card("A_2_0") * u * u + Card("A_1_2") * u * v * v) + Card("CD1_2") * (v + Card("B_0_2") * v * v);

            double Card(string key) => double.Parse(frame.Info.Find(key)!, CultureInfo.InvariantCulture);
        }
    }

    [TestMethod]
    [DataRow(1, 0, "GRBG")]
    [DataRow(2, 1, "GBRG")]
    [DataRow(1, 1, "BGGR")]
    public void CropKeepsTheBayerPatternTrue(int x, int y, string pattern)
    {
        Write("in.fits", Scenes.Numbered(new FrameInfo(8, 8) { Metadata = [new("BAYERPAT", "RGGB")] }));
        Run($"crop ~in.fits -o ~out.fits --x {x} --y {y}").Succeeded();
        Assert.AreEqual((pattern, y * 8 + x), (Read("out.fits").Info.Find("BAYERPAT"), Read("out.fits").Pixels()[0]));
        Run("crop ~in.fits -o ~past.fits --x 4 --width 5").Refused("reaches past");
    }

    [TestMethod]
    [DataRow("sum")]
    [DataRow("mean")]
    public void BinKeepsTheNoiseModelTrue(string mode)
    {
        Write("flat.fits", Scenes.Draw(300, 300, (_, _) => 20));
        Run("simulate ~flat.fits -o ~in.fits --gain 2 --offset 100 --read-noise 3").Succeeded();
        Run($"bin ~in.fits -o ~out.fits --mode {mode}").Succeeded();
        float[] counts = Imaging.Cameras.Photons.ToCounts(Read("out.fits").Info.Noise!, Read("out.fits").Pixels());
        Assert.AreEqual(4 * 29, counts.Average(), 0.5);
        Assert.AreEqual(4 * 29, counts.Average(count => Math.Pow(count - 4 * 29, 2)), 4);
    }

    [TestMethod]
    public void CalibrateUndoesDarkAndFlat()
    {
        Write("in.fits", Frame.Of(new FrameInfo(4, 1), [150, 220, 90, 100]));
        Write("dark.fits", Frame.Of(new FrameInfo(4, 1) { Frames = 2 }, [90, 110, 100, 100], [110, 130, 100, 100]));
        Write("flat.fits", Frame.Of(new FrameInfo(4, 1), [510, 1010, 1010, 10]));
        Run("calibrate ~in.fits -o ~out.fits --dark ~dark.fits --flat ~flat.fits --flat-dark 10").Succeeded();
        CollectionAssert.AreEqual(new[] { 100, 100, -10, float.NaN }, Read("out.fits").Pixels());
        Run("calibrate ~in.fits -o ~none.fits").Refused("--dark");
    }

    [TestMethod]
    public void StretchFillsEightBitsAndLiftsFaintLight()
    {
        Write("in.fits", Scenes.Draw(101, 1, (x, _) => 1000 + x));
        Run("stretch ~in.fits -o ~out.png --black 1000 --white 1100 --bend 10").Succeeded();
        float[] levels = Read("out.png").Pixels();
        Assert.AreEqual((0, 75, 255, 8), (levels[0], levels[10], levels[100], Read("out.png").Info.IntegerBits));
    }
}
