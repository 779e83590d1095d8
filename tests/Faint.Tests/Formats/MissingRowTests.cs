using System.Buffers.Binary;
using System.IO.Compression;
using Faint.Bregman.Numerics;

namespace Faint.Tests.Formats;

/// <summary>Pictures that Pillow and tifffile wrote, whole and with a part taken out.</summary>
[TestClass]
public sealed class MissingRowTests : Workspace
{
    private const string Missing = "before the picture is whole";
    private const int Width = 37, Height = 35;

    // In a PNG, where the first chunk after the header starts, and where its data do.
    private const int SecondChunk = 33, Data = SecondChunk + 8;

    public static IEnumerable<string> Names => Directory.GetFiles(Source("")).Select(file => Path.GetFileName(file)).Where(name => name != "make.py");

    public static IEnumerable<string> Jpegs => Names.Where(name => name.EndsWith(".jpg", StringComparison.Ordinal));

    private static byte[] End => [0xff, 0xd9];

    private static byte[] Scan => [0xff, 0xda];

    [TestMethod]
    [DynamicData(nameof(Names))]
    public void AWholePictureOpens(string name)
    {
        float[] expected = [..
            from c in Enumerable.Range(0, 3)
            from y in Enumerable.Range(0, Height)
            from x in Enumerable.Range(0, Width)
            select 40f + 2 * x + 3 * y + 5 * c + 9 * (x % 3)];
        int loss = name.EndsWith(".png", StringComparison.Ordinal) ? 0 : 8;
        Assert.IsLessThanOrEqualTo(loss, Measures.Furthest(expected, Read(Source(name)).Pixels()));
    }

    [TestMethod]
    [DynamicData(nameof(Jpegs))]
    public void AJpegThatEndsEarlyIsRefused(string name)
    {
        byte[] whole = File.ReadAllBytes(Source(name));
        for (int length = whole.Length - End.Length - 1; length > whole.AsSpan().IndexOf(Scan); length -= 13)
            Info([.. whole[..length], .. End]).Refused("truncated");
        Info([.. whole[..whole.AsSpan().LastIndexOf(Scan)], .. End]).Refused("truncated");
        Info(whole[..^End.Length]).Refused("truncated");
    }

    [TestMethod]
    [DataRow("restarts.jpg")]
    [DataRow("progressive-restarts.jpg")]
    public void AJpegThatLostAnIntervalIsRefused(string name)
    {
        byte[] whole = File.ReadAllBytes(Source(name));
        Info([.. whole[..whole.AsSpan().IndexOf<byte>([0xff, 0xd1])], .. whole[whole.AsSpan().IndexOf<byte>([0xff, 0xd2])..]]).Refused(Missing);
    }

    [TestMethod]
    [DynamicData(nameof(Jpegs))]
    public void WhatFollowsAJpegIsIgnored(string name) => Info([.. File.ReadAllBytes(Source(name)), .. Scan, 1, 2, 3]).Succeeded();

    [TestMethod]
    [DataRow("shared-tables.tif")]
    [DataRow("tiles.tif")]
    public void AJpegInATiffThatEndsEarlyIsRefused(string name)
    {
        byte[] file = File.ReadAllBytes(Source(name));
        End.CopyTo(file, file.AsSpan().IndexOf(Scan) + 100);
        Info(file).Refused(Missing);
    }

    [TestMethod]
    [DataRow("plain.png", 1)]
    [DataRow("plain.png", 2000)]
    [DataRow("interlaced.png", 1)]
    [DataRow("interlaced.png", 2000)]
    public void APngWhoseDataEndEarlyIsRefused(string name, int lost)
    {
        byte[] whole = File.ReadAllBytes(Source(name));
        using MemoryStream rows = new(), packed = new();
        using (var inflater = new ZLibStream(new MemoryStream(whole[Data..]), CompressionMode.Decompress))
            inflater.CopyTo(rows);
        using (var deflater = new ZLibStream(packed, CompressionLevel.Optimal))
            deflater.Write(rows.ToArray().AsSpan(..^lost));
        byte[] data = packed.ToArray(), file = [.. whole[..Data], .. data, .. whole[^16..]];
        BinaryPrimitives.WriteInt32BigEndian(file.AsSpan(SecondChunk), data.Length);
        Info(file).Refused(Missing);
    }

    [TestMethod]
    public void ASmallFileThatClaimsAHugeSizeIsRefusedOnOpening()
    {
        byte[] png = File.ReadAllBytes(Source("plain.png")), jpeg = File.ReadAllBytes(Source("baseline.jpg"));
        new byte[] { 0, 0, 0x4e, 0x20, 0, 0, 0x4e, 0x20 }.CopyTo(png, 16);
        new byte[] { 0x4e, 0x20, 0x4e, 0x20 }.CopyTo(jpeg, jpeg.AsSpan().IndexOf<byte>([0xff, 0xc0]) + 5);
        Info(png).Refused("cannot unpack to");
        Info(jpeg).Refused("cannot hold 20000 x 20000");
    }

    [TestMethod]
    [DynamicData(nameof(Names))]
    public void MutationsEndInAResultOrARefusal(string name)
    {
        Random random = Draws.Stream(name.Length);
        for (int i = 0; i < 60; i++)
        {
            byte[] changed = File.ReadAllBytes(Source(name));
            changed[random.Next(changed.Length)] = (byte)random.Next(256);
            if (Info(changed) is { Code: not 0 } outcome)
                outcome.Refused();
        }
    }

    private static string Source(string name) => Path.Combine(Places.Root, "tests/Pictures", name);

    private Outcome Info(byte[] file)
    {
        File.WriteAllBytes(At("picture"), file);
        return Run("info ~picture");
    }
}
