using System.Buffers.Binary;
using System.Globalization;
using Faint.Imaging.Observing;
using static Faint.Tests.Support.RawFits;

namespace Faint.Tests.Steps;

[TestClass]
public sealed class QualityFlagTests : Workspace
{
    // With bit 31 or 30 set, float32 has lost the low bits.
    private static readonly uint[] Flags = [0, 1, 2, 512, 1024, 1u << 31, (1u << 31) + 1, (1u << 30) + 512, uint.MaxValue - 1 - 512];

    private readonly PlainContext context = new();

    [TestMethod]
    [DataRow("TELESCOP= 'JWST'", "010100110", 513)]
    [DataRow("INSTRUME= 'NIRCAM'", "010100110", 513)]
    [DataRow("TELESCOP= 'HST'", "011100111", 31743)]
    [DataRow("SDQFLAGS= 1026", "001010001", 1026)]
    [DataRow("TELESCOP= 'VLT'", "011111111", null)]
    public void ThePrimaryHeaderSaysWhichBitsAreBad(string card, string bad, int? bits)
    {
        WriteFlags("DQ", card);

        Assert.AreEqual(bad, Bad(Read("flags.fits[DQ]"), null));
        Assert.AreEqual(bits, (double?)context.Settled.GetValueOrDefault("mask-bits"));
        Assert.IsEmpty(context.Warnings);
    }

    [TestMethod]
    public void TheScienceHeaderGivesHubblesSeriousFlags()
    {
        WriteFlags("DQ", "TELESCOP= 'HST'");
        var science = new FrameInfo(Flags.Length, 1) { Metadata = [new("SDQFLAGS", "2")] };

        Assert.AreEqual("001000001", Digits(QualityFlags.BadPixels(Read("flags.fits[DQ]"), null, science, context)));
    }

    [TestMethod]
    public void AMaskThatIsNoQualityArrayCountsEveryBit()
    {
        WriteFlags("SEGMENTS", "TELESCOP= 'JWST'");
        Assert.AreEqual("011111111", Bad(Read("flags.fits[SEGMENTS]"), null));
    }

    [TestMethod]
    [DataRow(2L, "001000001")]
    [DataRow(1L << 31, "000001101")]
    [DataRow(0L, "000000000")]
    public void GivenBitsAreObeyed(long bits, string bad)
    {
        WriteFlags("DQ", "TELESCOP= 'JWST'");
        Assert.AreEqual(bad, Bad(Read("flags.fits[DQ]"), bits));
    }

    [TestMethod]
    [DataRow("flags.tif")]
    [DataRow("flags.fits.fz")]
    public void CompressedFlagsStayExactInEitherRowOrder(string name)
    {
        Frame mask = Read(Path.Combine(Places.Root, "tests/Flags", name));
        RowOrder other = mask.Info.RowOrder == RowOrder.TopDown ? RowOrder.BottomUp : RowOrder.TopDown;

        Assert.AreEqual("010001", Bad(mask, 1));
        Assert.AreEqual("001010", Bad(mask.InRowOrder(other), 1));
        Assert.IsEmpty(context.Warnings);
    }

    [TestMethod]
    public void TheSignOfAShortIsOnlyItsTopBit()
    {
        File.WriteAllBytes(At("short.fits"), Image(16, 3, 1, Shorts([0, short.MinValue, 1])));

        Assert.AreEqual("010", Bad(Read("short.fits"), 1 << 15));
        Assert.AreEqual("000", Bad(Read("short.fits"), 1 << 16));
    }

    [TestMethod]
    public void FloatsAreWarnedOfWhereBitsAreLostAndRefusedWhereTheyAreNoBits()
    {
        Assert.AreEqual("101", Bad(Frame.Of(new FrameInfo(3, 1), [1, 1 << 30, float.NaN]), 1));
        Assert.Contains("lost their lowest bits", context.Warnings.Single());
        Assert.Contains("whole numbers", Assert.Throws<BadInputException>(() => Bad(Frame.Of(new FrameInfo(1, 1), [0.5f]), 1)).Message);
    }

    private static string Digits(Frame bad) => string.Concat(bad.Pixels().Select(value => value.ToString(CultureInfo.InvariantCulture)));

    private string Bad(Frame mask, long? bits) =>
        Digits(QualityFlags.BadPixels(mask, bits, new FrameInfo(mask.Info.Width, mask.Info.Height), context));

    private void WriteFlags(string extension, string primaryCard)
    {
        const uint Zero = 1u << 31;
        var data = new byte[Flags.Length * sizeof(uint)];
        foreach (var (i, flags) in Flags.Index())
            BinaryPrimitives.WriteUInt32BigEndian(data.AsSpan(i * sizeof(uint)), flags ^ Zero);
        byte[] primary = Unit([], Card("SIMPLE", "T"), Card("BITPIX", 8), Card("NAXIS", 0), primaryCard);
        byte[] image = Unit(data, "XTENSION= 'IMAGE'", Card("BITPIX", 32), Card("NAXIS", 2), Card("NAXIS1", Flags.Length), Card("NAXIS2", 1),
            Card("PCOUNT", 0), Card("GCOUNT", 1), Card("BZERO", Zero), $"EXTNAME = '{extension}'");
        File.WriteAllBytes(At("flags.fits"), [.. primary, .. image]);
    }
}
