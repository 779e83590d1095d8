using System.Text.Json.Nodes;

namespace Faint.Tests.Support;

/// <summary>A test that restores a field of stars.</summary>
public abstract class SkyWorkspace : Workspace
{
    protected const double Sky = 200;

    protected static double Noise => Math.Sqrt(Sky);

    protected JsonNode Report => ReadJson("report.json");

    private protected Entry[] Catalogue => StarField.ReadCatalogue(At("stars.csv"));

    private protected static Frame Field(int side, params IEnumerable<Star> stars) => StarField.Observe(side, side, stars, (_, _) => Sky);

    /// <summary>The long and the short axis of the Gaussian that has the second moments of the light round a place, at half maximum.</summary>
    private protected static (double Long, double Short) Axes(Star star, float[] plane, int width, double radius)
    {
        var pixels = star.Around(plane, width, radius).Select(pixel => (pixel.Dx, pixel.Dy, Light: pixel.Value - Sky)).ToList();
        double xx = Moment((x, _) => x * x), yy = Moment((_, y) => y * y), spread = double.Hypot(xx - yy, 2 * Moment((x, y) => x * y));
        return (2.3548 * Math.Sqrt((xx + yy + spread) / 2), 2.3548 * Math.Sqrt((xx + yy - spread) / 2));

        double Moment(Func<double, double, double> of) => pixels.Sum(p => p.Light * of(p.Dx, p.Dy)) / pixels.Sum(p => p.Light);
    }

    /// <summary>Restores a frame of photon counts, with a catalogue and a report, and checks that the objective fell.</summary>
    protected float[] Deblur(Frame input, string psf = StarField.Psf, string options = "")
    {
        Write("in.fits", input);
        string camera = options.Contains("--gain", StringComparison.Ordinal) ? "" : string.Join(' ', StarField.Photons);
        Run($"deblur ~in.fits -o ~out.fits --psf {psf} --catalogue ~stars.csv --report ~report.json --overwrite {camera} {options}").Succeeded();
        Measures.NeverRises(Report["objective"]!.AsArray().Select(value => (double)value!));
        return Read("out.fits").Pixels();
    }

    /// <summary>Checks that the catalogue has just these stars, each in its place and with its flux.</summary>
    private protected void AssertFound(IReadOnlyList<Star> stars, double pixels, double share)
    {
        Entry[] catalogue = Catalogue;
        Assert.HasCount(stars.Count, catalogue);
        foreach (Star star in stars)
        {
            Entry? entry = star.Match(catalogue, pixels);
            Assert.IsNotNull(entry, $"{star}");
            Assert.AreEqual(star.Flux, entry.Flux, share * star.Flux, $"{star}");
        }
    }
}
