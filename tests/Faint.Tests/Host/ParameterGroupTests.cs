using Faint.Host.Parameters;
using Faint.Imaging.Cameras;

namespace Faint.Tests.Host;

[TestClass]
public sealed class ParameterGroupTests
{
    [TestMethod]
    public void APluginsOwnParameterTakesThePlaceOfALibrarysOfTheSameName()
    {
        IReadOnlyList<Parameter> parameters = Parameter.DeclaredBy(new WithExposureTime());

        Assert.AreEqual(ParameterKind.Number, parameters.Single(parameter => parameter.Name == "exposure").Kind);
        Assert.Contains("gain", parameters.Select(parameter => parameter.Name));
    }

    [TestMethod]
    public void TwoOfItsOwnWithOneNameAreRefused() =>
        Assert.Contains("declared twice", Assert.ThrowsExactly<InvalidOperationException>(() => Parameter.DeclaredBy(new Twice())).Message);

    [TestMethod]
    [DataRow("", "shape")]
    [DataRow("shape=DISC:3", "shape soft")]
    [DataRow("shape=disc:3 soft=yes", "shape soft rim")]
    [DataRow("shape=mine.fits soft=yes", "shape centre")]
    public void AParameterAppliesWhileAllItsConditionsHold(string given, string applying)
    {
        var values =
            given.Split(' ', StringSplitOptions.RemoveEmptyEntries).ToDictionary(pair => pair.Split('=')[0], pair => new Given(pair.Split('=')[1]));
        Assert.AreEqual(applying, string.Join(' ', Parameter.DeclaredBy(new Shaped()).Where(own => own.Applies(values)).Select(own => own.Name)));
    }

    [TestMethod]
    public void AGroupsHeadingAndConditionHoldForItsParameters()
    {
        IReadOnlyList<Parameter> parameters = Parameter.DeclaredBy(new Shaped());
        Assert.AreEqual("Parameters; Edge, with `--shape disc`", string.Join("; ", Section.Of(parameters).Select(section => section.Title)));
        Assert.AreEqual("Misspelt", parameters.SelectMany(parameter => parameter.UnknownInConditions).Single());
    }

    private sealed class Shaped
    {
        [Parameter("A shape.", Forms = ["disc:RADIUS"])]
        [AppliesWhen("Misspelt")]
        public FrameOrText? Shape { get; set; }

        [Parameter("Its centre.")]
        [AppliesWhen(nameof(Shape), AppliesWhenAttribute.AnyFile)]
        public int Centre { get; set; }

        [ParameterGroup]
        [AppliesWhen(nameof(Shape), "disc")]
        public Edge Edge { get; } = new();
    }

    [Heading("Edge")]
    private sealed class Edge
    {
        [Parameter("Whether it is soft.")]
        public bool Soft { get; set; }

        [Parameter("How soft.")]
        [AppliesWhen(nameof(Soft), true)]
        public double Rim { get; set; }
    }

    private sealed class WithExposureTime
    {
        [ParameterGroup]
        public CameraOptions Camera { get; } = new();

        [Parameter("In seconds.")]
        public double Exposure { get; set; }
    }

    private sealed class Twice
    {
        [ParameterGroup]
        public WithExposureTime Inner { get; } = new();

        [Parameter("In minutes.")]
        public double Exposure { get; set; }
    }
}
