using System.Text;
using Faint.Bregman.Numerics;

namespace Faint.Tests.Formats;

/// <summary>Small files that the scripts beside them wrote, with astropy, tifffile and h5py or from the formats' layouts.</summary>
[TestClass]
public sealed class ForeignFileTests : Workspace
{
    public static IEnumerable<string> Names =>
        Directory.GetFiles(Source("")).Select(file => Path.GetFileName(file)).Where(name => Path.GetExtension(name) != ".py");

    // The others hold one or two images of one plane each.
    public static IEnumerable<string> Stacks => Names.Where(name => name[..3] is not ("one" or "two"));

    [TestMethod]
    [DynamicData(nameof(Stacks))]
    public void EveryPixelIsRead(string name)
    {
        float[] expected = Fixtures.Pixels;
        Assert.HasCount(expected.Length, Read(Source(name)).Pixels());
        Assert.IsLessThanOrEqualTo(
            name.StartsWith("dither", StringComparison.Ordinal) ? 0.00501 : 0, Measures.Furthest(expected, Read(Source(name)).Pixels()));
    }

    [TestMethod]
    [DynamicData(nameof(Names))]
    public void MutationsEndInAResultOrARefusalOfOurOwn(string name)
    {
        byte[] sound = File.ReadAllBytes(Source(name));
        int[] telling = [.. Enumerable.Range(0, sound.Length).Where(i => sound[i] != ' ')];
        Random random = Draws.Stream(name.Length);
        for (int i = 0; i < 120; i++)
        {
            byte[] changed = [.. sound];
            for (int hits = 1 + i % 3; hits > 0; hits--)
                changed[telling[random.Next(i % 2 == 0 ? Math.Min(telling.Length, 900) : telling.Length)]] = (byte)(
                    i % 4 == 0 ? '0' + random.Next(10) : random.Next(256));
            File.WriteAllBytes(At("changed"), changed);
            Damage.IsRefusal(Run("info ~changed"));
        }
    }

    [TestMethod]
    [DataRow("zc.ome.tif")]
    [DataRow("imagej.tif")]
    public void ChannelNamesSurvive(string name)
    {
        Run("convert -o ~out.tif", Source(name)).Succeeded();
        CollectionAssert.AreEqual(new[] { "DAPI", "GFP" }, Read("out.tif").Info.ChannelNames.ToArray());
        Assert.AreEqual(name == "imagej.tif" ? 0 : 0.065, Read("out.tif").Info.PixelSize?.X ?? 0, 1e-9);
    }

    [TestMethod]
    [DataRow("microscope-inches.tif", 0.1)]
    [DataRow("print-inches.tif", 0)]
    [DataRow("size-in-tags.ome.tif", 0.25)]
    [DataRow("unknown-size.ome.tif", 0)]
    public void APrintersResolutionOrBioFormatsStandInIsNoPixelSize(string name, double micrometres) =>
        Assert.AreEqual(micrometres, Read(Source(name)).Info.PixelSize?.X ?? 0, 1e-9);

    [TestMethod]
    public void AnExtensionIsChosenByNameOrNumberAndTheOthersAreKept()
    {
        string file = Source("extensions.fits.gz");
        Assert.Contains("no longer applies", Run("scale -o ~out/", file + "[err]").Succeeded().Messages);
        Assert.AreEqual(12, Read("out/extensions.fits.gz[2]").Pixels().Total());
        CollectionAssert.AreEqual(Read(file).Pixels(), Read("out/extensions.fits.gz[SCI,1]").Pixels());
        Run("info", file + "[DQ]").Refused("[1] SCI, [2] ERR");
        Run("convert -o ~out/", Source("rice.fits.fz")).Succeeded();
        Assert.IsNull(Read("out/rice.fits").Info.Find("ZCMPTYPE"));
    }

    [TestMethod]
    public void XmlResolvesNoEntities()
    {
        string text = Encoding.Latin1.GetString(File.ReadAllBytes(Source("zc.ome.tif")));
        const string Declaration = """<?xml version="1.0" encoding="UTF-8"?>""";
        File.WriteAllBytes(At("in.tif"),
            Encoding.Latin1.GetBytes(text.Replace(Declaration, """<!DOCTYPE OME [<!ENTITY a "b">]>""".PadRight(Declaration.Length))));
        Run("info ~in.tif").Refused("entities are never resolved");
    }

    private static string Source(string name) => Fixtures.At(name);
}
