using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Imaging.Psfs;

namespace Faint.Tests.Steps;

[TestClass]
public sealed class OpticsTests : Workspace
{
    private const string Fine = "--pixel-size 0.02 --slice-spacing 0.05", Dry = "--aperture 0.6 --pixel-size 0.05 --slice-spacing 0.2";

    [TestMethod]
    [DataRow(0, 2.4048255577, 0)]
    [DataRow(1, 1, 0.4400505857)]
    [DataRow(2, 10, 0.2546303137)]
    [DataRow(0, 100, 0.0199858503)]
    [DataRow(1, 30, -0.1187510626)]
    [DataRow(2, 50, -0.0597128008)]
    public void BesselsFunctionsHaveTheirTabulatedValues(int order, double x, double value) => Assert.AreEqual(value, Bessel.J(order, x), 2e-6);

    // Zipfel, Williams and Webb (2003) fitted the 1/e radii of the squared vectorial focus.
    [TestMethod]
    [DataRow(1.2, 1.33, 900)]
    [DataRow(0.8, 1.33, 800)]
    public void TwoPhotonsGiveZipfelsWidths(double aperture, double index, int excitation)
    {
        double[] widths = Widths($"--microscope two-photon --aperture {aperture} --immersion-index {index} --excitation {excitation} "
            + "--optics-model vectorial --pixel-size 0.04 --slice-spacing 0.15", slices: 16);
        double scale = 2 * Math.Sqrt(Math.Log(2)) * excitation / 1000 / Math.Sqrt(2);
        Assert.AreEqual(1, 0.04 * widths[0] / (scale * 0.325 / Math.Pow(aperture, 0.91)), 0.04);
        Assert.AreEqual(1, 0.15 * widths[2] / (scale * 0.532 / (index - Math.Sqrt(index * index - aperture * aperture))), 0.04);
    }

    // On the axis only I₀ is left, and in the focus it is ∫ √cos θ (1 + cos θ) sin θ dθ.
    [TestMethod]
    public void TheVectorialFocusHasItsClosedFormAndIsWiderOnlyAtHighApertures()
    {
        double cosine = Math.Sqrt(1 - Math.Pow(1.4 / 1.518, 2)), integral = 2 * (1 - Math.Pow(cosine, 1.5)) / 3 + 2 * (1 - Math.Pow(cosine, 2.5)) / 5;
        double peak = new Objective(1.4, 1.518, 1.33, 0, IsVectorial: true).Profiles(0.5, [0], 0.01, 1, Workers.One)[0][0];
        Assert.AreEqual(1, peak / Math.Pow(1.518 * 1.518 * integral / 1.4, 2), 1e-3);

        Assert.AreEqual(1, Ratio("--aperture 0.3 --pixel-size 0.1"), 0.015);
        Assert.IsGreaterThan(1.05, Ratio("--aperture 1.4 --pixel-size 0.02"));

        double Ratio(string lens) =>
            Widths($"{lens} --wavelength 500 --optics-model vectorial", 1)[0] / Widths($"{lens} --wavelength 500 --optics-model scalar", 1)[0];
    }

    [TestMethod]
    [DataRow("--sheet-thickness 2", 2)]
    [DataRow("--sheet-aperture 0.08 --excitation 488", 2.286)]
    public void ALightSheetMultipliesTheDetectionsProfile(string sheet, double thickness)
    {
        double[] wide = Widths($"{Dry} --wavelength 520", 24), lit = Widths($"{Dry} --wavelength 520 --microscope light-sheet {sheet}", 24);
        Assert.AreEqual(wide[0], lit[0], 0.01);
        Assert.AreEqual(1, lit[2] * double.Hypot(1 / wide[2], 0.2 / thickness), 0.03);
    }

    [TestMethod]
    public void AConfocalSpotNarrowsWithItsExcitation()
    {
        const string Closed = $"{Dry} --wavelength 600 --microscope confocal --pinhole 0 --excitation";
        foreach (int excitation in new[] { 405, 560 })
            Assert.AreEqual(1, 0.05 * Widths($"{Closed} {excitation}", 1)[0] / (0.52 / 0.6 / double.Hypot(1000.0 / excitation, 1 / 0.6)), 0.03);
    }

    // Far from the focus the light is spread over many pinholes, and their share of the disk's area comes back through them.
    [TestMethod]
    [DataRow(5)]
    [DataRow(8)]
    public void ASpinningDiskSectionsDownToItsCrossTalk(double spacing)
    {
        Kernel psf = new Instrument(Microscope.SpinningDisk, new Objective(0.9, 1.518, 1.33, 0, false), 0.2, 4)
        {
            Pinhole = 1,
            PinholeSpacing =
            spacing
        }
            .Psfs([new Dye(0.5, 0.5)], new FrameInfo(200, 200) { Slices = 6 }, Workers.One)[0];
        float[][] slices = [.. psf.Values.ToArray().Chunk(psf.Width * psf.Height)];
        double fill = Math.PI / (2 * Math.Sqrt(3) * spacing * spacing), pinhole = InFocus();
        Assert.AreEqual(1, slices[^1].Total() / slices[psf.CentreZ].Total() / (fill / pinhole), 0.12);

        // The Airy pattern, times its own share within a pinhole round each place.
        static double InFocus()
        {
            const int Steps = 20;
            double[] airy = [.. Enumerable.Range(0, 60 * Steps).Select(i =>
                i == 0 ? 1 : Math.Pow(2 * Bessel.J(1, 3.8317 * i / Steps) / (3.8317 * i / Steps), 2))];
            double[] passed = [.. airy.Select((light, r) => light * RadialProfile.MeanInDisc(airy, r, Steps) * Math.PI * Steps * Steps)];
            return RadialProfile.Total(passed) / Math.Pow(RadialProfile.Total(airy), 2);
        }
    }

    // From oil into water the steep rays meet first, so they reach a point only when the focus has gone past it. Its tail lies on that side.
    [TestMethod]
    public void TheAberrationOfDepthFollowsTheOrderOfTheSlices()
    {
        const string Deep = "--aperture 1.3 --wavelength 520 --pixel-size 0.1 --slice-spacing 0.3 --sample-depth 10";
        float[] deeper = Axis(Deep), shallower = Axis(Deep + " --slice-order shallower");
        Assert.IsLessThan(1e-4 * deeper.Max(), Measures.Furthest(deeper, [.. shallower.Reverse()]));
        Assert.IsGreaterThan(1.15 * deeper[..(deeper.Length / 2)].Total(), deeper[(deeper.Length / 2 + 1)..].Total());

        float[] Axis(string options)
        {
            Widths(options, 12);
            Frame psf = Read("psf.tif");
            return [.. Enumerable.Range(0, psf.Info.Slices).Select(z => psf.ReadPlane(z)[psf.Info.Width * psf.Info.Height / 2])];
        }
    }

    [TestMethod]
    public void ThePupilHasStepsEnoughPastTheCriticalAngle()
    {
        var lens = new Objective(1.4, 1.518, 1.33, 10, IsVectorial: false);
        double[] places = [.. Enumerable.Range(-8, 17).Select(slice => lens.Focus(0.52) + 0.3 * slice)];
        double[] usual = [.. lens.Profiles(0.52, places, 0.05, 40, Workers.One).SelectMany(profile => profile)];
        double[] finest = [.. lens.Profiles(0.52, [.. places, 1000], 0.05, 40, Workers.One).SkipLast(1).SelectMany(profile => profile)];
        Assert.IsLessThan(0.01, usual.Zip(finest, (a, b) => Math.Abs(a - b)).Sum() / finest.Sum());
    }

    [TestMethod]
    public void AWideFieldPsfSpansTheStackAlikeInEveryChannel()
    {
        var stack = new FrameInfo(100, 80) { Slices = 20 };
        Kernel[] psfs = new Instrument(Microscope.Widefield, new Objective(1.4, 1.518, 1.33, 0, true), 0.1, 0.25)
            .Psfs([new Dye(0.46, 0.4), new Dye(0.67, 0.6)], stack, Workers.One);
        Assert.IsTrue(Array.TrueForAll(psfs, psf => psf is { Width: 199, Depth: 39 }));
        Assert.AreEqual(1, InFocus(psfs[0]) / InFocus(psfs[1]), 0.02);

        static double InFocus(Kernel psf) => psf.Values.Slice(psf.CentreZ * psf.Width * psf.Height, psf.Width * psf.Height).ToArray().Total();
    }

    [TestMethod]
    public void TheKindAndTheExcitationComeFromMetadataAndASheetNeedsItsThickness()
    {
        var optics = new Optics { Aperture = 1, ImmersionIndex = 1.33, Wavelengths = [520], Excitations = [920], Mode = "MultiPhotonMicroscopy" };
        Write("in.ome.tif", Scenes.Numbered(new FrameInfo(8, 8) { Slices = 3, Optics = optics }));
        Run($"psf ~in.ome.tif -o ~psf.tif --psf optics {Fine} --report ~report.json").Succeeded();

        Assert.AreEqual("two-photon", (string?)ReadJson("report.json")["parameters"]!["microscope"]);
        Assert.Contains("920", ReadJson("report.json")["parameters"]!["excitation"]!.ToJsonString());
        Run($"psf ~in.ome.tif -o ~other.tif --psf optics {Fine} --microscope light-sheet -q").Refused("--sheet-thickness");
    }

    private double[] Widths(string options, int slices)
    {
        Write("in.tif", Scenes.Numbered(new FrameInfo(8, 8) { Slices = slices }));
        Run($"psf ~in.tif -o ~psf.tif --psf optics {options} --report ~report.json --overwrite").Succeeded();
        return [.. "xyz".Select(axis => (double?)ReadJson("report.json")[$"fwhm-{axis}"] ?? 0)];
    }
}
