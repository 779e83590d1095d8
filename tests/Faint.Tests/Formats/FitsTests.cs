using static Faint.Tests.Support.RawFits;

namespace Faint.Tests.Formats;

[TestClass]
public sealed class FitsTests : Workspace
{
    [TestMethod]
    public void ScalingIsAppliedAndOtherCardsSurviveToTheLetter()
    {
        string[] kept =
        [
            "OBJECT  = 'Barnard''s Loop'    / a quote", "CTYPE1  = 'RA---TAN-SIP'", Card("A_0_2", "1.25E-06"),
            "HIERARCH ESO DET CHIP NAME = 'one'", $"NOTE    = '{new string('x', 66)}&'", "CONTINUE  'and the rest'", "COMMENT as written", "",
        ];
        string[] scaling = [Card("BSCALE", "5D-1"), Card("BZERO", 100), Card("BLANK", -9), "CHECKSUM= 'stale'"];
        File.WriteAllBytes(At("in.fits"), Image(16, 3, 1, Shorts([-2, -9, 300]), [.. scaling, .. kept]));
        Run("convert ~in.fits -o ~out.fits").Succeeded();

        CollectionAssert.AreEqual(new[] { 99, float.NaN, 250 }, Read("out.fits").Pixels());
        string[] cards = Cards(At("out.fits"));
        CollectionAssert.AreEqual(kept, cards.SkipWhile(card => card != kept[0]).Take(kept.Length).ToArray());
        Assert.IsEmpty(cards.Intersect(scaling));
        Assert.AreEqual("Barnard's Loop", Read("out.fits").Info.Find("OBJECT"));
        Assert.AreEqual(new string('x', 66) + "and the rest", Read("out.fits").Info.Find("NOTE"));
    }

    [TestMethod]
    public void MissingOrExtraPaddingIsForgivenButMissingPixelsAreNot()
    {
        byte[] whole = Image(16, 10, 10, Shorts(Enumerable.Range(0, 100)));
        foreach (byte[] file in new[] { whole[..3080], [.. whole, .. new byte[100]] })
        {
            File.WriteAllBytes(At("in.fits"), file);
            Assert.AreEqual(99, Read("in.fits").Pixels()[^1]);
        }

        File.WriteAllBytes(At("in.fits"), whole[..3000]);
        Run("info ~in.fits").Refused("truncated");
    }

    [TestMethod]
    [DataRow("EPOCH   =      1.95e+03 /of RA", "EPOCH   =      1.95E+03 /of RA")]
    [DataRow("exptime = 5", "EXPTIME = 5")]
    [DataRow("FILTER  = H alpha", "FILTER  = 'H alpha '")]
    [DataRow("CRVAL1  = '12.5'", "CRVAL1  =                 12.5")]
    [DataRow("IPPS-B/P= 3", "COMMENT IPPS-B/P= 3")]
    public void ACardThatBreaksTheStandardIsMended(string card, string mended)
    {
        File.WriteAllBytes(At("in.fits"), Image(16, 1, 1, Shorts([1]), card));
        Run("convert ~in.fits -o ~out.fits").Succeeded();
        Assert.Contains(mended, Cards(At("out.fits")));
    }

    [TestMethod]
    public void AClaimPastTheLimitsIsRefusedAtOnce()
    {
        File.WriteAllBytes(At("in.fits"), Image(-32, 900_000, 900_000, []));
        Run("info ~in.fits").Refused("limit of 500 million pixels");
    }

    [TestMethod]
    public void TextFromAnotherFormatCannotMakeACard()
    {
        Frame frame = Scenes.Star(0);
        string attack = "x'".PadRight(69) + "END".PadRight(80) + "BZERO   = 5";
        Write("a.fits", frame.With(frame.Info with { Metadata = [new("OBJECT", attack), new("END", "now"), new("Odd key\n", attack)] }));
        Assert.AreEqual(attack, Read("a.fits").Info.Find("OBJECT"));
        CollectionAssert.AreEqual(frame.Pixels(), Read("a.fits").Pixels());
    }
}
