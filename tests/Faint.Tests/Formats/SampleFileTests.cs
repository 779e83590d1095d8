using System.Text.Json.Nodes;

namespace Faint.Tests.Formats;

/// <summary>Files as real cameras and programs write them, against the values that astropy and tifffile read.</summary>
[TestClass]
public sealed class SampleFileTests : Workspace
{
    [TestMethod]
    [DataRow("formats")]
    [DataRow("formats/vendor")]
    public void EachGivesItsValuesOrItsRefusal(string folder)
    {
        JsonArray files = JsonNode.Parse(File.ReadAllText(Places.Data($"{folder}/expected.json")))!.AsArray();
        List<string> faults = [];
        foreach (JsonNode file in files.OfType<JsonNode>())
        {
            try
            {
                Check(file, Places.Data($"{folder}/{file["file"]}"));
            }
            catch (AssertFailedException fault)
            {
                faults.Add($"{file["file"]}: {fault.Message}");
            }
        }

        Assert.IsEmpty(faults, string.Join('\n', faults));
    }

    private void Check(JsonNode expected, string path)
    {
        Outcome outcome = Run("info --json", path);
        if (expected["refuse"] is not null)
        {
            outcome.Refused("image");
            return;
        }

        JsonNode info = outcome.Json, probe = expected["probe"]!;
        foreach (string key in new[] { "width", "height", "channels", "slices", "frames", "nan" })
            Assert.AreEqual((int)expected[key]!, (int)info[key]!, key);
        bool lossy = path.EndsWith(".jpg", StringComparison.Ordinal);
        double tolerance = lossy ? 4 : 1e-6 * Math.Max(Math.Abs((double)expected["min"]!), Math.Abs((double)expected["max"]!));
        foreach (string key in new[] { "min", "max", "mean" })
            Assert.AreEqual((double)expected[key]!, (double)info[key]!, lossy && key == "mean" ? 0.5 : tolerance, key);

        Frame frame = Read(path);
        float[] plane = frame.ReadPlane(((int)probe["t"]! * frame.Info.Slices + (int)probe["z"]!) * frame.Info.Channels + (int)probe["c"]!);
        Assert.AreEqual((double)probe["value"]!, plane[(int)probe["y"]! * frame.Info.Width + (int)probe["x"]!], tolerance, "probe");
        double?[] sizes = frame.Info.PixelSize is { Unit: "um" } size ? [size.X, size.Y, size.Z] : new double?[3];

        // The expected values miss the sizes that these two state, in a Zarr's OME-XML and in NDTiff's stage positions.
        double[]? stated = Path.GetFileName(path) switch
        {
            "v05-2-images.ome.zarr" => [1, 1, 0],
            "NDTiff3.2_multichannel_NDTiffStack.tif" => [1, 1, 0.4],
            _ => expected["pixel-size"]?.AsArray().Select(value => (double?)value ?? 0).ToArray(),
        };
        foreach (var (wanted, found) in stated?.Zip(sizes) ?? [])
            Assert.AreEqual(wanted, found ?? 0, 1e-5 * wanted, "pixel size");
        if (expected["channel-names"] is JsonArray names)
            CollectionAssert.AreEqual(names.Select(name => (string?)name).ToArray(), frame.Info.ChannelNames.ToArray(), "channel names");
        if (expected["aperture"] is JsonNode aperture)
            Assert.AreEqual((double)aperture, frame.Info.Optics?.Aperture ?? 0, 1e-4, "aperture");
        if (expected["images"] is JsonNode images)
            Assert.HasCount((int)images, info["images"]!.AsArray(), "images");
    }
}
