namespace Faint.Tests.Formats;

[TestClass]
public sealed class XisfTests : Workspace
{
    private static string Solved => Fixtures.At("one-solved.xisf");

    [TestMethod]
    public void KeywordsPropertiesAndAstrometryAreKept()
    {
        Run("scale -o ~a.xisf", Solved).Succeeded();
        Run("scale ~a.xisf -o ~a.xisf --overwrite").Succeeded();

        Frame frame = Read("a.xisf");
        string text = File.ReadAllText(At("a.xisf"));
        CollectionAssert.AreEqual(Array.ConvertAll(Fixtures.Pixels[..(21 * 19)], value => value / 32), frame.Pixels());
        Assert.AreEqual(("Jos\u00e9 O'Neil", "7.5", "GRBG"), (frame.Info.Find("OBSERVER"), frame.Info.Find("CRPIX2"), frame.Info.Find("BAYERPAT")));
        Assert.HasCount(2, frame.Info.History);
        Assert.Contains(Convert.ToBase64String([.. BitConverter.GetBytes(299.9), .. BitConverter.GetBytes(22.7)]), text);
        foreach (string kept in new[] { "ImageIntegration.noise: 1e-3", "comment=\"row / 1\"", "<ICCProfile", "bounds=\"0:3.125\"" })
            Assert.Contains(kept, text);
    }

    [TestMethod]
    public void ASolutionThatNoLongerHoldsIsLeftOut()
    {
        Assert.Contains("astrometric solution", Run("crop -o ~a.xisf --y 2", Solved).Succeeded().Messages);
        Assert.DoesNotContain("AstrometricSolution", File.ReadAllText(At("a.xisf")));
        Assert.AreEqual("5.5", Read("a.xisf").Info.Find("CRPIX2"));
    }

    [TestMethod]
    [DataRow(RowOrder.BottomUp)]
    [DataRow(RowOrder.TopDown)]
    public void FitsComesBackThroughItWithItsRowsCardsAndCamera(RowOrder order)
    {
        var info = new FrameInfo(21, 19)
        {
            Channels = 3,
            IsColour = true,
            RowOrder = order,
            Noise = new NoiseModel(2, 100, 3),
            Metadata = [new("CRPIX2", "4.25"), new("OBJECT", "<b>'M 27' & " + new string('x', 90))],
        };
        Frame frame = Frame.Lazy(info, plane => Fixtures.Pixels[(plane * 399)..((plane + 1) * 399)]);
        Write("a.fits", frame);
        Run("convert ~a.fits -o ~a.xisf --depth 16").Succeeded();
        Run("convert ~a.xisf -o ~b.fits").Succeeded();

        Frame back = Read("b.fits");
        CollectionAssert.AreEqual(frame.Pixels(), back.Pixels());
        Assert.AreEqual((order, true, info.Noise), (back.Info.RowOrder, back.Info.IsColour, back.Info.Noise));
        Assert.AreEqual(("4.25", info.Find("OBJECT")), (back.Info.Find("CRPIX2"), back.Info.Find("OBJECT")));
    }

    [TestMethod]
    public void AStackAWrongChecksumAndDataElsewhereAreRefused()
    {
        Run("convert -o ~a.xisf", Fixtures.At("stack.dv")).Refused("write FITS or TIFF");
        byte[] bytes = File.ReadAllBytes(Fixtures.At("interleaved.xisf"));
        bytes[^9] ^= 1;
        File.WriteAllBytes(At("a.xisf"), bytes);
        Run("info ~a.xisf").Refused("checksum");
        File.WriteAllBytes(At("a.xisf"), Fixtures.Edited("one-solved.xisf", "attachment:2048:1596", "path(../other.bin)"));
        Run("info ~a.xisf").Refused("elsewhere");
    }
}
