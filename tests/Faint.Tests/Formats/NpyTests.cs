using System.Runtime.InteropServices;
using System.Text;

namespace Faint.Tests.Formats;

[TestClass]
public sealed class NpyTests : Workspace
{
    [TestMethod]
    [DataRow("(9, 8)", "", 1, 1, 1, 8)]
    [DataRow("(3, 4, 5)", "", 1, 3, 1, 5)]
    [DataRow("(9, 8, 3)", "", 3, 1, 1, 8)]
    [DataRow("(4, 2, 6, 5)", "", 2, 4, 1, 5)]
    [DataRow("(3, 4, 2, 6, 5)", "", 2, 4, 3, 5)]
    [DataRow("(3, 4, 5)", "[tyx]", 1, 1, 3, 5)]
    [DataRow("(2, 2, 6, 5)", "[CZYX]", 2, 2, 1, 5)]
    [DataRow("(3, 1, 4, 6, 5)", "[TCZYX]", 1, 4, 3, 5)]
    [DataRow("(3, 6, 5, 2)", "[TYXC]", 2, 1, 3, 5)]
    public void AnArrayHasItsAxesAndComesBackAsItWas(string shape, string letters, int channels, int slices, int frames, int width)
    {
        byte[] original = Counting(shape);
        File.WriteAllBytes(At("a.npy"), original);
        Run($"convert ~a.npy{letters} -o ~b.npy").Succeeded();

        FrameInfo info = Read("b.npy").Info;
        Assert.AreEqual((channels, slices, frames, width), (info.Channels, info.Slices, info.Frames, info.Width));
        CollectionAssert.AreEqual(original, File.ReadAllBytes(At("b.npy"))[..original.Length]);
    }

    [TestMethod]
    public void AxesThatAreStatedByTheFlagKeepTheShapeToo()
    {
        byte[] original = Counting("(2, 2, 6, 5)");
        File.WriteAllBytes(At("a.npy"), original);
        Run("convert ~a.npy --axes zc -o ~b.npy").Succeeded();

        CollectionAssert.AreEqual(original, File.ReadAllBytes(At("b.npy"))[..original.Length]);
        Assert.AreEqual(60, Read("b.npy").ReadPlane(1)[0], "the second channel starts after both slices of the first");
    }

    [TestMethod]
    public void BigEndianFortranOrderIsRead()
    {
        File.WriteAllBytes(At("a.npy"), Npy(">u2", "(3L, 4L, 5L)", [.. Enumerable.Range(0, 60).SelectMany(i => new byte[] { 1, (byte)i })], true));
        Frame frame = Read("a.npy");
        for (int z = 0; z < 3; z++)
            CollectionAssert.AreEqual(Enumerable.Range(0, 20).Select(i => 256f + z + 3 * (i / 5) + 12 * (i % 5)).ToArray(), frame.ReadPlane(z));
    }

    [TestMethod]
    public void RowsMatchThoseOfAnyFileAsStored()
    {
        File.WriteAllBytes(At("a.npy"), Counting("(9, 8)"));
        float[] values = Read("a.npy").ReadPlane(0);
        Write("a.fits", Frame.Of(new FrameInfo(8, 9) { RowOrder = RowOrder.BottomUp }, values));
        Write("a.tif", Frame.Of(new FrameInfo(8, 9), values));
        foreach (string pair in new[] { "~a.npy --dark ~a.fits", "~a.fits --dark ~a.npy", "~a.npy --dark ~a.tif", "~a.tif --dark ~a.npy" })
        {
            Run($"calibrate {pair} -o ~zero.npy --overwrite").Succeeded();
            CollectionAssert.AreEqual(new float[72], Read("zero.npy").ReadPlane(0), pair);
        }
    }

    [TestMethod]
    public void WhatIsKnownOfTheFrameIsKeptAndARunResumes()
    {
        var info = new FrameInfo(2, 1)
        {
            Channels = 2,
            ChannelNames = ["DAPI", "α \"1\""],
            ChannelNoise = [new NoiseModel(1, 2, 3), new NoiseModel(4, 5, 6)],
            ChannelDetails = [new() { Colour = new Rgb(0, 0, 255), Range = new DisplayRange(1, 2) }, new() { Exposure = 0.5 }],
            PlaneDetails = [new() { Time = 1 }, new() { Position = new StagePosition(1, null, 3) }],
            PixelSize = new PixelSize(0.1, 0.2, "um") { Z = 0.3 },
            Optics = new Optics { Aperture = 1.4, Wavelengths = [450, 520] },
        };
        Write("a.npy", Frame.Of(info, [1, 2], [3, float.NaN]));
        Run("convert ~a.npy -o ~b.npy --resume").Succeeded();

        FrameInfo back = Read("b.npy").Info;
        CollectionAssert.AreEqual(info.ChannelNames.ToArray(), back.ChannelNames.ToArray());
        CollectionAssert.AreEqual(info.ChannelNoise.ToArray(), back.ChannelNoise.ToArray());
        CollectionAssert.AreEqual(info.PlaneDetails.ToArray(), back.PlaneDetails.ToArray());
        Assert.AreEqual((new Rgb(0, 0, 255), new DisplayRange(1, 2)), (back.ChannelDetails[0].Colour, back.ChannelDetails[0].Range));
        Assert.AreEqual((info.PixelSize, 1.4, 520), (back.PixelSize, back.Optics!.Aperture, back.Optics.Wavelengths[1]));
        Assert.Contains("up to date", Run("convert ~a.npy -o ~b.npy --resume --dry-run").Succeeded().Output);
    }

    [TestMethod]
    [DataRow("|O", "(2, 2)", "", "pickled")]
    [DataRow("<c8", "(2, 2)", "", "complex")]
    [DataRow("<U3", "(2, 2)", "", "<U3")]
    [DataRow("<f4", "(4,)", "", "no image")]
    [DataRow("<f4", "(0, 4)", "", "no image")]
    [DataRow("<f4", "(90000, 90000)", "", "truncated")]
    [DataRow("|u1", "(2, 2, 2, 2, 2, 2)", "", "five axes")]
    [DataRow("<f4", "(2, 2, 2)", "[YX]", "[CZYX]")]
    [DataRow("<f4", "(2, 2, 2)", "[YYX]", "[CZYX]")]
    public void WhatIsNoImageIsRefused(string type, string shape, string letters, string cause)
    {
        File.WriteAllBytes(At("a.npy"), Npy(type, shape, new byte[64]));
        Run($"info ~a.npy{letters}").Refused(cause);
    }

    [TestMethod]
    public void FurtherArraysAreNamedAndNotLost()
    {
        File.WriteAllBytes(At("a.npy"), [.. Counting("(9, 8)"), .. Counting("(2, 2)")]);
        Assert.Contains("further arrays", Run("info ~a.npy").Succeeded().Messages);
        Run("convert ~a.npy -o ~a.npy --overwrite").Refused("2 images");
    }

    [TestMethod]
    public void DamageEndsInAResultOrARefusal()
    {
        Write("a.npy", Frame.Of(new FrameInfo(3, 2) { Slices = 2, Noise = new NoiseModel(1, 0, 2) }, new float[6], new float[6]));
        byte[] whole = File.ReadAllBytes(At("a.npy"));
        var random = new Random(1);
        int refused = Enumerable.Range(0, 200).Count(_ =>
        {
            File.WriteAllBytes(At("b.npy"), Damage.Of(whole, random));
            return Damage.IsRefusal(Run("info ~b.npy"));
        });
        Assert.IsInRange(20, 190, refused);
    }

    private static byte[] Counting(string shape)
    {
        int count = shape.Trim('(', ')').Split(", ").Select(int.Parse).Aggregate((a, b) => a * b);
        return Npy("<f4", shape, MemoryMarshal.AsBytes<float>([.. Enumerable.Range(0, count).Select(i => (float)i)]).ToArray());
    }

    private static byte[] Npy(string type, string shape, byte[] values, bool isFortran = false) =>
    [
        0x93, .. "NUMPY"u8, 1, 0, 118, 0,
        .. Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': {isFortran}, 'shape': {shape}, }}".PadRight(117) + "\n"), .. values,
    ];
}
