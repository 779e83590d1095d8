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
