using Faint.Bregman.Numerics;

namespace Faint.Tests.Filters;

/// <summary>--psf stars, and PSFs that are not round or not the same everywhere.</summary>
[TestClass]
public sealed class StarPsfTests : SkyWorkspace
{
    private const int Side = 280;

    private static readonly Star[] Sources = [.. StarField.OnGrid(Side, Side, 28, 1, random => random.LogUniform(2e4, 2e5))
        .Select(star => star.Astigmatic(Side, Side, 1.7))];

    [TestMethod]
    public void GalaxiesAloneAreRefused()
    {
        Random random = Draws.Stream(3);
        Write("in.fits", Field(200, StarField.OnGrid(200, 200, 40, 1, own => own.LogUniform(3e4, 1e6))
            .Select(star => star with { Fwhm = random.Uniform(4.5, 10), Stretch = random.Uniform(1, 1.8), Angle = random.Uniform(0, 3) })));

        Run("psf ~in.fits -o ~psf.fits -q", StarField.Photons).Refused("agree on a shape", "moffat:");
    }

    [TestMethod]
    public void AFewStarsAmongBrighterGalaxiesGiveTheirOwnShape()
    {
        Random random = Draws.Stream(3);
        Write("in.fits", Field(200, StarField.OnGrid(200, 200, 40, 1, own => own.LogUniform(3e4, 1e5)).Select((star, i) => i % 4 == 0
            ? star with { Stretch = 1.3, Angle = Math.PI / 6 }
            : star with { Flux = 10 * star.Flux, Fwhm = random.Uniform(5.5, 10) })));
        Run("psf ~in.fits -o ~psf.fits --report ~report.json", StarField.Photons).Succeeded();

        Assert.IsInRange(6, 7, (int)Report["psf-stars"]!);
        Assert.AreEqual(StarField.Fwhm * Math.Sqrt(1.3), (double)Report["psf-fwhm"]!, 0.12);
        Assert.AreEqual(1.3, (double)Report["psf-elongation"]!, 0.03);
        Assert.AreEqual(30, (double)Report["psf-angle"]!, 3);
        Assert.AreEqual(0, (int)Report["psf-order"]!);
    }

    [TestMethod]
    public void AVaryingPsfMakesGalaxiesInTheCornersRoundToo()
    {
        // A round galaxy is here a Gaussian cloud of faint stars.
        Star[] galaxies = [Sources[0], Sources[9], Sources[90], Sources[99]];
        IEnumerable<Star> parts = from galaxy in galaxies
                                  from dy in Enumerable.Range(-6, 13)
                                  from dx in Enumerable.Range(-6, 13)
                                  select galaxy with { X = galaxy.X + dx, Y = galaxy.Y + dy, Flux = 1e5 * Scenes.Gaussian(dx, dy) };
        Frame frame = Field(Side, [.. Sources.Except(galaxies), .. parts]);

        Assert.IsGreaterThan(1.15, Elongation(Deblur(frame, "stars", "--psf-order 0")));
        Assert.Contains("more elongated", Report["warnings"]!.ToJsonString());
        Assert.IsLessThan(1.07, Elongation(Deblur(frame, "stars")));
        Assert.AreEqual(2, (int)Report["psf-order"]!);

        double Elongation(float[] result) => galaxies.Select(galaxy => Axes(galaxy, result, Side, 7)).Average(axes => axes.Long / axes.Short);
    }

    [TestMethod]
    public void TilesAgreeWithTheWholeUnderAVaryingPsf()
    {
        Star[] stars = [.. StarField.OnGrid(600, 150, 25, 1, random => random.LogUniform(3e3, 1e6)).Select(star => star.Astigmatic(600, 150, 1.5))];
        Frame frame = StarField.Observe(600, 150, stars, (x, _) => Sky + 0.05 * x);
        float[] whole = Deblur(frame, "stars");
        Entry[] one = Catalogue;
        float[] tiled = Deblur(frame, "stars", "--memory 140MB");

        Assert.IsGreaterThan(1, (int)Report["tiles"]!);
        Assert.IsGreaterThan(0, (int)Report["psf-order"]!);
        Assert.HasCount(one.Length, Catalogue);
        foreach (var (a, b) in one.Zip(Catalogue))
            Assert.AreEqual(a.Flux, b.Flux, Math.Max(0.002 * a.Flux, 0.1 * a.Error));
        IEnumerable<int> away = Enumerable.Range(0, whole.Length).Where(i => stars.All(star => star.DistanceTo(i % 600, i / 600) > 6));
        Assert.IsLessThan(0.3 * Noise, away.Max(i => Math.Abs(whole[i] - tiled[i])));
    }

    [TestMethod]
    public void TheGridShowsEachPartOfTheField()
    {
        Write("in.fits", Field(Side, Sources));
        Run("psf ~in.fits -o ~psf.fits --grid 3", StarField.Photons).Succeeded();

        Frame grid = Read("psf.fits");
        int cell = grid.Info.Width / 3;
        Assert.AreEqual(9, grid.Pixels().Total(), 1e-3);
        Assert.AreEqual(1, Lean(1, 1), 0.1);
        Assert.IsGreaterThan(1.3, Lean(0, 0));
        Assert.IsLessThan(1 / 1.3, Lean(2, 0));

        // The light on one diagonal of a cell over that on the other.
        double Lean(int column, int row) => (row * cell + cell / 2 + 2) * 3 * cell + column * cell + cell / 2 is var at
            ? grid.Pixels()[at + 2] / grid.Pixels()[at - 2]
            : 0;
    }

    [TestMethod]
    public void AGivenPsfThatTheStarsContradictIsWarnedOf()
    {
        Deblur(Field(120, StarField.OnGrid(120, 120, 30, 1, _ => 5e4)), "moffat:2.7,3", "--iterations 3");

        Assert.Contains("wider than the PSF", Report["warnings"]!.ToJsonString());
    }

    [TestMethod]
    [DataRow("gaussian:6x3", 6, 3)]
    [DataRow("moffat:6x3@90,2.5", 3, 6)]
    public void AnEllipticalProfileHasItsWidths(string psf, double across, double down)
    {
        Write("in.fits", Field(16));
        Run($"psf ~in.fits -o ~psf.fits --psf {psf} --report ~report.json").Succeeded();

        Assert.AreEqual(across, (double)Report["fwhm-x"]!, 0.1);
        Assert.AreEqual(down, (double)Report["fwhm-y"]!, 0.1);
    }

    [TestMethod]
    public void TheAngleOfAnEllipticalProfileRunsFromXToY()
    {
        var star = new Star(24.2, 23.6, 3e5) { Stretch = 1.6, Angle = Math.PI / 6 };
        float[] result = Deblur(Field(48, star), "moffat:5.6x3.5@30,3");

        AssertFound([star], pixels: 0.05, share: 0.01);
        Assert.AreEqual(1, star.Around(result, 48, 6).Sum(pixel => pixel.Value - Sky) / star.Flux, 0.01);
    }
}
