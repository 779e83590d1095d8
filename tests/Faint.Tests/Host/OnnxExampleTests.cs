namespace Faint.Tests.Host;

[TestClass]
public sealed class OnnxExampleTests : Workspace
{
    private const string Problem = "in.fits --psf gaussian:3 --gain 1 --offset 0 --read-noise 0 --overwrite --quiet";
    private static readonly string Example = Places.Built("examples/OnnxPrior");

    // Its sides are no multiples of 16, so the network gets a padded image.
    private static readonly Frame Truth = Scenes.Cells(70, 53, 60);

    [TestInitialize]
    public void Observe()
    {
        Write("truth.fits", Truth);
        Run("simulate ~truth.fits -o ~in.fits --psf gaussian:3").Succeeded();
    }

    [TestMethod]
    public void TheNetworkBeatsRichardsonLucyWhereverThatIsStopped()
    {
        double best = new[] { 1, 2, 4, 8, 16 }.Min(iterations =>
        {
            Run($"richardson-lucy ~{Problem} -o ~plain.fits --iterations {iterations}").Succeeded();
            return Error("plain.fits");
        });

        Restore("").Succeeded();

        Assert.IsLessThan(best, Error("out.fits"));
        Assert.AreEqual(1, Read("out.fits").Pixels().Sum() / Truth.Pixels().Sum(), 0.02);
    }

    [TestMethod]
    public void ANetworkThatChangesNothingLeavesRichardsonLucy()
    {
        Run($"richardson-lucy ~{Problem} -o ~plain.fits --iterations 8").Succeeded();
        Restore("--iterations 8 --network", Network("identity")).Succeeded();

        Assert.IsLessThan(0.02 * Error("plain.fits"), Measures.Rms(Read("plain.fits").Pixels(), Read("out.fits").Pixels()));
    }

    [TestMethod]
    public void AMaskedPixelIsLeftOut()
    {
        const int Bad = 20 * 70 + 30;
        Write("in.fits", Read("in.fits").Map((plane, _) => [.. plane.Select((value, i) => i == Bad ? 50_000 : value)]));
        Write("mask.fits", Scenes.Draw(70, 53, (x, y) => y * 70 + x == Bad ? 1 : 0));

        Restore("--mask mask.fits --keep-outliers").Succeeded();

        Assert.AreEqual(Truth.Pixels()[Bad], Read("out.fits").Pixels()[Bad], 15);
    }

    [TestMethod]
    [DataRow("absent", "there is no")]
    [DataRow("fixed-size", "a dynamic height and width")]
    [DataRow("colour", "1 x 1 x height x width")]
    [DataRow("halving", "changes the size")]
    [DataRow("nan", "gave NaN")]
    public void AnUnfitNetworkIsRefused(string name, string cause)
    {
        Restore("--network", Network(name)).Refused(cause);
        Assert.DoesNotContain("out.fits", Files);
    }

    [TestMethod]
    public void AFileThatIsNoNetworkIsRefused() => Restore("--network truth.fits").Refused("ONNX Runtime cannot use");

    [TestMethod]
    public void TheCheckBringsAPsfAndLetsAPluginFindItsOwnFiles()
    {
        Assert.Contains("ok   pnp-onnx: cancellation", Spawn("plugin check --set iterations=3", Example).Succeeded().Output);
        Assert.Contains("FAIL pnp-onnx: shapes", Spawn("plugin check --set psf=absent.fits", Example).Output);
    }

    private static string Network(string name) => Path.Combine(Places.Root, "tests/Networks", name + ".onnx");

    private Outcome Restore(string flags, params string[] more) => Spawn($"pnp-onnx {Problem} -o out.fits {flags}", [.. more, "--plugins", Example]);

    private double Error(string name) => Measures.Rms(Truth.Pixels(), Read(name).Pixels());
}
