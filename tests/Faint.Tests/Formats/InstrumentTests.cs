using System.Buffers.Binary;
using System.Text;

namespace Faint.Tests.Formats;

/// <summary>What instruments record beside their pixels, and files of several images.</summary>
[TestClass]
public sealed class InstrumentTests : Workspace
{
    [TestMethod]
    [DataRow("scenes.czi", true)]
    [DataRow("lossless.nd2", true)]
    [DataRow("stack.ims", true)]
    [DataRow("stack.lif", false)]
    [DataRow("stack.dv", false)]
    [DataRow("old.lsm", false)]
    public void AxesVoxelsAndNamesReachTheResult(string name, bool hasNames)
    {
        Run("convert -o ~out/", Fixtures.At(name)).Succeeded();
        FrameInfo info = Read(Directory.GetFiles(At("out")).Single()).Info;

        Assert.AreEqual((2, 3, 1), (info.Channels, info.Slices, info.Frames));
        Assert.AreEqual(0.1, info.PixelSize!.X, 1e-6);
        Assert.AreEqual(0.3, info.PixelSize.Z!.Value, 1e-6);
        Assert.AreEqual(hasNames, info.ChannelNames is ["DAPI", "GFP"]);
    }

    [TestMethod]
    public void AFilesOpticsNeedNoFlags()
    {
        Run("psf --psf optics -o ~own.tif", Fixtures.At("scenes.czi[0]")).Succeeded();
        Run("psf --psf optics -o ~given.tif --aperture 1.4 --wavelength 461,510 --immersion-index 1.518", Fixtures.At("stack.lif")).Succeeded();
        Assert.IsLessThan(1e-7, Measures.Furthest(Read("own.tif").Pixels(), Read("given.tif").Pixels()));
    }

    [TestMethod]
    [DataRow("scenes.czi")]
    [DataRow("positions.lsm")]
    [DataRow("two.ome.tif")]
    public void FurtherImagesAreListedToldOfAndTakenByOneFlag(string name)
    {
        Assert.HasCount(2, Run("info --json", Fixtures.At(name)).Json["images"]!.AsArray());
        Assert.Contains("--all-images", Run("convert -o ~first.tif", Fixtures.At(name)).Succeeded().Messages);
        Assert.DoesNotContain("only the first", Run("convert -o ~second.tif", Fixtures.At(name + "[1]")).Succeeded().Messages);
        Run("convert -o ~all --all-images", Fixtures.At(name)).Succeeded();

        string[] all = [.. Directory.GetFiles(At("all")).Order(StringComparer.Ordinal)];
        Assert.HasCount(2, all);
        CollectionAssert.AreEqual(Read("first.tif").Pixels(), Read(all[0]).Pixels());
        CollectionAssert.AreEqual(Read("second.tif").Pixels(), Read(all[1]).Pixels());
        CollectionAssert.AreNotEqual(Read(all[0]).Pixels(), Read(all[1]).Pixels());
    }

    [TestMethod]
    [DataRow("one-plain.dng")]
    [DataRow("one-lossless.dng")]
    public void ADngIsAMosaicWhosePatternStartsAtItsFirstPixel(string name)
    {
        Frame frame = Read(Fixtures.At(name));
        CollectionAssert.AreEqual(Fixtures.Pixels[..(21 * 19)], frame.Pixels());
        Assert.AreEqual(("GBRG", "4095"), (frame.Info.Find("BAYERPAT"), frame.Info.Find("SATURATE")));
    }

    [TestMethod]
    [DataRow(0, false)]
    [DataRow(1, false)]
    [DataRow(0, true)]
    [DataRow(1, true)]
    public void ASersOrderOfBytesFollowsFromItsPixels(int flag, bool isBigEndian)
    {
        const int Header = 178, FlagAt = 22;
        byte[] bytes = File.ReadAllBytes(Fixtures.At("mosaic.ser"));
        float[] expected = Array.ConvertAll(Fixtures.Pixels, value => value + 220);
        bytes[FlagAt] = (byte)flag;
        foreach (var (i, value) in expected.Index())
            BitConverter.TryWriteBytes(bytes.AsSpan(Header + 2 * i), isBigEndian ? BinaryPrimitives.ReverseEndianness((ushort)value) : (ushort)value);
        File.WriteAllBytes(At("in.ser"), bytes);

        Frame frame = Read("in.ser");
        CollectionAssert.AreEqual(expected, frame.Pixels());
        Assert.AreEqual((6, "RGGB", 0.02), (frame.Info.Frames, frame.Info.Find("BAYERPAT"), frame.Info.PixelSize?.Interval));
    }

    [TestMethod]
    public void AnLsmsOffsetsWrapPastFourGigabytes()
    {
        if (OperatingSystem.IsWindows())
            Assert.Inconclusive("The file would not be sparse.");
        byte[] bytes = File.ReadAllBytes(Fixtures.At("old.lsm"));
        using (FileStream file = File.Create(At("large.lsm")))
        {
            // Each page's two strips move, the first page's to just under 4 GB and the others' past it.
            for (int page = BitConverter.ToInt32(bytes, 4), number = 0; page != 0; number++)
            {
                int[] fields = [.. Enumerable.Range(0, BitConverter.ToInt16(bytes, page)).Select(i => page + 2 + 12 * i)];
                int offsets = BitConverter.ToInt32(bytes, fields.Single(field => BitConverter.ToInt16(bytes, field) == 273) + 8);
                for (int strip = 0; strip < 2; strip++)
                {
                    file.Position = (1L << 32) + 100_000 * number - 50_000 + 798 * strip;
                    int stored = (int)file.Position;
                    file.Write(bytes, BitConverter.ToInt32(bytes, offsets + 4 * strip), 798);
                    BitConverter.TryWriteBytes(bytes.AsSpan(offsets + 4 * strip), stored);
                }

                page = BitConverter.ToInt32(bytes, fields[^1] + 12);
            }

            file.Position = 0;
            file.Write(bytes);
        }

        CollectionAssert.AreEqual(Fixtures.Pixels, Read("large.lsm").Pixels());
    }

    [TestMethod]
    [DataRow("scenes.czi", "<ImageDocument><Metadata><Information>")]
    [DataRow("one-solved.xisf", """<?xml version="1.0" encoding="UTF-8"?>""")]
    public void XmlResolvesNoEntities(string name, string start)
    {
        File.WriteAllBytes(At(name), Fixtures.Edited(name, start, """<!DOCTYPE a [<!ENTITY b "c">]>"""));
        Run("info", At(name)).Refused("entities are never resolved");
    }

    [TestMethod]
    [DataRow("volume.mrc", 0)]
    [DataRow("stack.dv", 0)]
    [DataRow("mosaic.ser", 26)]
    public void ASizePastTheLimitIsRefused(string name, int widthAt)
    {
        byte[] bytes = File.ReadAllBytes(Fixtures.At(name));
        BitConverter.TryWriteBytes(bytes.AsSpan(widthAt), 100_000L << 32 | 100_000);
        File.WriteAllBytes(At(name), bytes);
        Run("info", At(name)).Refused("limit");
    }

    [TestMethod]
    [DataRow("a.oir", "OLYMPUSRAWFORMAT", "bfconvert")]
    [DataRow("a.cr3", "\0\0\0\u0018ftypcrx ", "Canon")]
    [DataRow("a.nd2", "\0\0\0\fjP  \r\n", "JPEG 2000")]
    [DataRow("a.fits", "version https://git-lfs.github.com/spec/v1", "git lfs pull")]
    public void AKnownFormatThatIsNotReadIsRefusedByName(string name, string start, string word)
    {
        File.WriteAllText(At(name), start.PadRight(300), Encoding.Latin1);
        Run("info", At(name)).Refused(word);
    }
}
