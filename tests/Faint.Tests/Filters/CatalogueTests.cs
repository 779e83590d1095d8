using System.Globalization;
using Faint.Bregman.Numerics;

namespace Faint.Tests.Filters;

/// <summary>--catalogue and --starless.</summary>
[TestClass]
public sealed class CatalogueTests : SkyWorkspace
{
    private const string Tangent = "CTYPE1=RA---TAN CTYPE2=DEC--TAN", Sip = "CTYPE1=RA---TAN-SIP CTYPE2=DEC--TAN-SIP";

    [TestMethod]
    public void FluxesAreInTheInputsUnitsAndScatterByTheirErrors()
    {
        Star[] stars = StarField.OnGrid(200, 200, 20, 1, random => random.LogUniform(2e3, 2e4));
        Frame frame = Field(200, stars).Map((plane, _) => Array.ConvertAll(plane, count => count / 4 + 100));
        Deblur(frame, options: "--gain 4 --offset 100 --read-noise 0");

        Entry[] catalogue = Catalogue;
        double[] scores = [.. stars.Select(star => star.Match(catalogue) is { } entry ? (entry.Flux - star.Flux / 4) / entry.Error : double.NaN)];
        Assert.HasCount(stars.Length, catalogue);
        Assert.AreEqual(0, scores.Average(), 0.4);
        Assert.IsInRange(0.7, 1.3, Math.Sqrt(scores.Average(score => score * score)));
        Assert.AreEqual(StarField.Fwhm, catalogue.Average(entry => entry.Fwhm), 0.05);
        Assert.AreEqual(stars.Length, (int)Report["points"]!);
    }

    [TestMethod]
    public void TheStarlessFrameLacksJustTheCataloguesLight()
    {
        float[] result = Deblur(Field(64, new Star(20, 20.5, 1e5), new Star(45.2, 40, 1e4)), options: "--starless ~starless.fits");
        float[] starless = Read("starless.fits").Pixels();

        Assert.IsLessThan(Noise / 2, starless.Max(value => Math.Abs(value - Sky)));
        Assert.AreEqual(Catalogue.Sum(entry => entry.Flux), result.Total() - starless.Total(), 1);
    }

    [TestMethod]
    public void EachFrameOfASeriesHasItsOwnPointsAndAllHaveOneResolution()
    {
        Star[][] stars = [[], [new(12, 30.5, 5e4)], [new(33.3, 14, 2e4)]];
        float[] result = Deblur(Frame.Lazy(new FrameInfo(48, 48) { Frames = 3 }, t => StarField.Draw(48, 48, stars[t], (_, _) => Sky)).Counted());

        AssertFound([.. stars[1], .. stars[2]], pixels: 0.1, share: 0.05);
        Assert.AreEqual("1 2", string.Join(' ', Catalogue.Select(entry => entry.Frame)));
        Assert.AreEqual(2, Axes(stars[2][0], result[(2 * 48 * 48)..], 48, 4).Long, 0.1);
    }

    // The coordinates are astropy's, for the place (400.25, 13.5).
    [TestMethod]
    [DataRow(Tangent + " CRVAL1=202.47 CRVAL2=47.2 CD1_1=-2E-4 CD1_2=3E-5 CD2_1=4E-5 CD2_2=2.1E-4", 202.37858235, 47.19823864)]
    [DataRow(Tangent + " CRVAL1=0.01 CRVAL2=-89.9 CDELT1=-0.001 CDELT2=0.002 CROTA2=25", 236.13363114, -89.73838206)]
    [DataRow(Tangent + " CRVAL1=0.01 CRVAL2=10 CDELT1=-0.001 CDELT2=0.002 PC1_1=0.8 PC1_2=0.6 PC2_1=-0.6 PC2_2=0.8", 359.80588802, 9.53425087)]
    [DataRow(Tangent + " CRVAL1=50 CRVAL2=60 CD1_1=-0.001 CD2_2=0.001 LONPOLE=150", 49.54742857, 59.79212405)]
    [DataRow(Sip + " CRVAL1=50 CRVAL2=60 CD1_1=-0.001 CD2_2=0.001 A_2_0=1E-4 A_1_1=-2E-5 B_0_2=5E-5", 49.38086798, 59.93326410)]
    public void PlacesOnTheSkyFollowTheWcs(string cards, double ra, double dec)
    {
        Deblur(WithCards(StarField.Observe(420, 28, [new Star(400.25, 13.5, 1e7)], (_, _) => Sky), "CRPIX1=100.5 CRPIX2=80 " + cards));

        string[] lines = File.ReadAllLines(At("stars.csv"));
        double[] place = Array.ConvertAll(lines[1].Split(',')[^2..], cell => double.Parse(cell, CultureInfo.InvariantCulture));
        Assert.AreEqual("x,y,z,channel,frame,flux,flux-error,fwhm,flags,ra,dec", lines[0]);
        Assert.IsLessThan(1e-5, double.Hypot((place[0] - ra) * double.CosPi(dec / 180), place[1] - dec));
    }

    [TestMethod]
    [DataRow("CTYPE1=GLON-CAR CTYPE2=GLAT-CAR", "is GLON-CAR")]
    [DataRow(Tangent + " PV2_1=1.01", "distortion in PV2_1")]
    public void AWcsThatIsNotFollowedIsNamed(string cards, string cause)
    {
        Write("in.fits", WithCards(Field(32, new Star(15, 15, 1e5)), cards));

        Assert.Contains(cause, Run($"deblur ~in.fits -o ~out.fits --psf {StarField.Psf} --catalogue ~stars.csv").Succeeded().Messages);
        Assert.EndsWith("flags", File.ReadLines(At("stars.csv")).First());
    }

    [TestMethod]
    [DataRow("--psf gaussian:3 --catalogue ~stars.csv --points off", "--points off")]
    [DataRow("--psf gaussian:3 --starless ~starless.fits --method b-red", "b-red does not have")]
    [DataRow("--psf gaussian:3 --catalogue ~stars.fits", ".csv")]
    [DataRow("--psf gaussian:3 --catalogue ~old.csv", "--overwrite")]
    public void AnOutputThatCannotBeMadeIsRefusedAndNothingIsWritten(string options, string cause)
    {
        Write("in.fits", Frame.Lazy(new FrameInfo(32, 32) { Slices = 4 }, _ => Field(32, new Star(15, 15, 1e5)).Pixels()));
        File.WriteAllText(At("old.csv"), "mine");

        Run("deblur ~in.fits -o ~out.fits -q " + options, StarField.Photons).Refused(cause);
        Assert.AreEqual("in.fits old.csv", string.Join(' ', Files));
        Assert.AreEqual("mine", File.ReadAllText(At("old.csv")));
    }

    private static Frame WithCards(Frame frame, string cards) =>
        frame.With(frame.Info with { Metadata = [.. cards.Split(' ').Select(card => new MetadataEntry(card.Split('=')[0], card.Split('=')[1]))] });
}
