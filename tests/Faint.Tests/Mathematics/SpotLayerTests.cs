using Faint.Bregman.Operators;
using Faint.Imaging.Measuring;
using Faint.Imaging.Modelling;
using Faint.Imaging.Tiles;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class SpotLayerTests
{
    private static readonly Shape Stack = new(20, 18, 12);

    [TestMethod]
    [DataRow(Boundary.Open)]
    [DataRow(Boundary.Periodic)]
    public void TheGradientIsThatOfTheLightAndThePrior(Boundary boundary)
    {
        var (layer, blur) = Layer(boundary, new Spot(9.3, 7.8, 5.5, 4000, 100, 3.5, default), new Spot(0.2, 17, 0.4, 900, 80, 3.5, default));
        float[] slope = Scenes.Uniform(blur.Scene.Length, 1, -0.1, 0.1), point = Scenes.Uniform(layer.Length, 2, -1, 1);
        var gradient = new float[layer.Length];
        layer.Gradient(point, slope, gradient);
        Measures.CheckGradient(at => Measures.Dot(Scene(at), slope) + layer.Gradient(at, slope, new float[at.Length]), point, gradient, 0.01f);

        float[] Scene(float[] at)
        {
            var scene = new float[blur.Scene.Length];
            layer.AddLight(at, scene);
            return scene;
        }
    }

    [TestMethod]
    public void ASpotBetweenVoxelsIsThePsfThere()
    {
        var (layer, blur) = Layer(Boundary.Open, new Spot(9.5, 7.3, 5.7, 4000, 100, 3.5, default));
        float[] scene = new float[blur.Scene.Length], light = new float[Stack.Length], truth =
            Specimen.Emitters(Stack, [new(9.5, 7.3, 5.7, 4000)], 0);
        layer.AddLight(new float[layer.Length], scene);
        blur.Apply(scene, light);
        Assert.IsLessThan(0.03 * truth.Max(), Measures.Furthest(truth, light));
    }

    private static (SpotLayer Layer, Blur Blur) Layer(Boundary boundary, params Spot[] spots)
    {
        var blur = new Blur(Specimen.ConfocalPsf, Stack, boundary, Workers.One);
        float[] sky = Specimen.Draw(Stack, (_, _, _) => 10);
        return (new SpotLayer(spots, Tile.At(0, 0, Stack), blur, 1, new PoissonTerm(sky, sky), 0.04f), blur);
    }
}
