using Faint.Bregman.Operators;
using Faint.Imaging.Psfs;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class PsfProfileTests : Workspace
{
    [TestMethod]
    [DataRow("1e4")]
    [DataRow("1e9")]
    [DataRow("1e300")]
    public void AMoffatWithAHugeBetaIsAGaussian(string beta)
    {
        Kernel moffat = PsfProfile.Sample("moffat:3," + beta);
        Kernel gaussian = PsfProfile.Sample("gaussian:3");

        for (int x = 0; x <= 7; x++)
            Assert.AreEqual(gaussian[x, 1], moffat[x, 1], 1e-5);
    }

    [TestMethod]
    [DataRow("moffat:3,1", "beta above 1")]
    [DataRow("moffat:3", "beta above 1")]
    [DataRow("moffat:3,nan", "beta above 1")]
    [DataRow("moffat:300,2", "width from 0.1 to 200")]
    [DataRow("gaussian:3x0.01", "width from 0.1 to 200")]
    [DataRow("gaussian:3@30", "two and an angle")]
    [DataRow("gaussian:50,3", "width of at most 40")]
    [DataRow("gaussian:3,50", "depth from 0.1 to 40")]
    [DataRow("gaussian:3,2,1", "one depth")]
    [DataRow("optics --aperture 0.3 --wavelength 500 --pixel-size 0.5 --slice-spacing 30", "up to 20 um apart")]
    public void ARefusalNamesTheLimitThatWasPassed(string psf, string cure)
    {
        Write("in.tif", Scenes.Numbered(new FrameInfo(8, 8) { Slices = 3 }));

        Run($"simulate ~in.tif -o ~out.tif -q --psf {psf}").Refused(cure);
    }
}
