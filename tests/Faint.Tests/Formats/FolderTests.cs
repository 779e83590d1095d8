using Faint.Bregman.Numerics;

namespace Faint.Tests.Formats;

/// <summary>Images that are a folder, or a set of files.</summary>
[TestClass]
public sealed class FolderTests : Workspace
{
    public static IEnumerable<(string Folder, string Entry)> Images =>
    [
        ("blosc.ome.zarr", ""), ("bits.ome.zarr", ""), ("shards.ome.zarr", ""), ("ndtiff", ""), ("ndtiff", "/a_NDTiffStack.tif"),
        ("positions", "/Pos0_c1.ome.tif"),
    ];

    [TestMethod]
    [DynamicData(nameof(Images))]
    public void PixelsAxesAndNamesAreRead(string folder, string entry)
    {
        Frame frame = Read(Fixtures.At($"folders/{folder}{entry}"));
        CollectionAssert.AreEqual(Fixtures.Pixels, frame.Pixels());
        Assert.AreEqual((2, 3), (frame.Info.Channels, frame.Info.Slices));
        Assert.AreEqual(0.1, frame.Info.PixelSize!.X, 1e-9);
        CollectionAssert.AreEqual(new[] { "DAPI", "GFP" }, frame.Info.ChannelNames.ToArray());
    }

    [TestMethod]
    [DynamicData(nameof(Images))]
    public void MutationsEndInAResultOrARefusalOfOurOwn(string folder, string entry)
    {
        string[] files = Fixtures.Copy(folder, At(folder));
        Random random = Draws.Stream(folder.Length);
        int refusals = Enumerable.Range(0, 120).Count(i =>
        {
            byte[] sound = File.ReadAllBytes(files[i % files.Length]);
            File.WriteAllBytes(files[i % files.Length], Damage.Of(sound, random, reach: i % 3 == 0 ? 40 : int.MaxValue));
            Outcome outcome = Run("info", At(folder + entry));
            File.WriteAllBytes(files[i % files.Length], sound);
            return Damage.IsRefusal(outcome);
        });
        Assert.IsGreaterThan(10, refusals);
    }

    [TestMethod]
    public void AFileOfASetGivesTheImageThatItHoldsAndABatchTakesEachOnce()
    {
        Assert.AreEqual(Fixtures.Pixels.Total() + Fixtures.Pixels.Length, Read(Fixtures.At("folders/positions/Pos1.ome.tif")).Pixels().Total());
        Run("convert -o ~out", Fixtures.At("folders/positions")).Succeeded();
        Assert.HasCount(2, Directory.GetFiles(At("out")));
    }

    [TestMethod]
    public void NoFileOfASetIsWrittenOver()
    {
        Fixtures.Copy("positions", At("set"));
        Run("convert ~set/Pos0_c0.ome.tif[0] -o ~set/Pos0_c1.ome.tif --overwrite").Refused("Pos0_c1");
        Run("convert ~set/Pos0_c0.ome.tif[0] -o ~set/Pos0_c0.ome.tif --overwrite").Refused("Pos0_c0");
        CollectionAssert.AreEqual(Fixtures.Pixels, Read("set/Pos0_c0.ome.tif").Pixels());
    }

    [TestMethod]
    [DataRow("../other.zarr/0")]
    [DataRow("linked")]
    public void MetadataLeadNowhereOutsideTheFolder(string path)
    {
        Fixtures.Copy("blosc.ome.zarr", At("other.zarr"));
        Fixtures.Copy("blosc.ome.zarr", At("in.zarr"));
        Directory.CreateSymbolicLink(At("in.zarr/linked"), At("other.zarr/0"));
        File.WriteAllText(At("in.zarr/.zattrs"), File.ReadAllText(At("in.zarr/.zattrs")).Replace("\"0\"", $"\"{path}\""));
        Run("info ~in.zarr").Refused("outside its own folder");
    }

    [TestMethod]
    public void AnUnknownCodecIsRefusedByName()
    {
        Fixtures.Copy("blosc.ome.zarr", At("in.zarr"));
        File.WriteAllText(At("in.zarr/0/.zarray"), File.ReadAllText(At("in.zarr/0/.zarray")).Replace("blosc", "imagecodecs_jpegxl"));
        Run("info ~in.zarr").Refused("jpegxl");
    }

    [TestMethod]
    public void AZarrIsWrittenWithAllThatIsKnownAndResumed()
    {
        Run("scale -o ~out.ome.zarr --resume", Fixtures.At("scenes.czi[0]")).Succeeded();
        DateTime written = File.GetLastWriteTimeUtc(At("out.ome.zarr/.zattrs"));
        Run("scale -o ~out.ome.zarr --resume", Fixtures.At("scenes.czi[0]")).Succeeded();

        Frame result = Read("out.ome.zarr");
        Assert.AreEqual(written, File.GetLastWriteTimeUtc(At("out.ome.zarr/.zattrs")));
        CollectionAssert.AreEqual(Array.ConvertAll(Fixtures.Pixels, value => 2 * value), result.Pixels());
        Assert.AreEqual((1.4, "GFP", 1), (result.Info.Optics?.Aperture, result.Info.ChannelNames[1], result.Info.History.Count));
        Assert.AreEqual(0.3, result.Info.PixelSize!.Z!.Value, 1e-9);
    }

    [TestMethod]
    [DataRow("labels/nuclei")]
    [DataRow("0/notes.txt")]
    public void AFolderIsReplacedOnlyWhenAskedAndIfItHoldsNothingElse(string extra)
    {
        Fixtures.Copy("shards.ome.zarr", At("a.ome.zarr"));
        Run("scale ~a.ome.zarr -o ~a.ome.zarr").Refused("--overwrite");
        Run("scale ~a.ome.zarr -o ~a.ome.zarr/0/inside.tif").Refused("inside");
        Run("scale ~a.ome.zarr -o ~a.ome.zarr --overwrite").Succeeded();
        Directory.CreateDirectory(Path.GetDirectoryName(At($"a.ome.zarr/{extra}"))!);
        File.WriteAllText(At($"a.ome.zarr/{extra}"), "mine");
        Run("scale ~a.ome.zarr -o ~a.ome.zarr --overwrite").Refused("would be lost");

        Assert.AreEqual(2 * Fixtures.Pixels.Total(), Read("a.ome.zarr").Pixels().Total());
        Assert.ContainsSingle(Directory.GetFileSystemEntries(Folder));
    }

    [TestMethod]
    public void ALargePlaneIsWrittenInChunks()
    {
        Frame frame = Scenes.Draw(1031, 1029, (x, y) => x + 2000 * y);
        Write("a.zarr", frame);
        Assert.HasCount(2, Directory.GetFiles(At("a.zarr/0/1")));
        Assert.IsTrue(frame.Pixels().AsSpan().SequenceEqual(Read("a.zarr").Pixels()));
    }
}
