using System.Runtime.Intrinsics;
using Faint.Bregman.Operators;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Modelling;
using Faint.Imaging.Numerics;
using Faint.Imaging.Observing;
using Faint.Imaging.Psfs;
using Faint.Imaging.Tiles;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class PointLayerTests
{
    private static readonly Shape Size = new(40, 33);
    private static readonly Kernel Psf = PsfProfile.Sample(StarField.Psf);
    private static readonly FieldPsf Field = new([KernelTable.Of(Psf, 1)], new ShapeField(Size, 0), IsMosaic: false);
    private static readonly Pose Distorted = Pose.Of([0.3, -0.2, 0.1, 0.2, -0.15, 0.3, -0.2]);

    [TestMethod]
    public void AStarsSlopesMatchFiniteDifferences()
    {
        const double Step = 5e-3;
        foreach (var (x, y) in new[] { (0, 0), (1, -2), (-3, 1), (4, 5) })
        {
            var terms = new Vector256<float>[StarImage.Terms];
            new StarImage(Field.Tables[0], Distorted).WithSlopes(Octet.From(x - 5.3), Vector256.Create(y + 0.2f), terms);
            float[] slopes = Array.ConvertAll(terms, term => term[5]);
            Assert.AreEqual(Light(Distorted, x, y), slopes[0], 1e-7);
            for (int part = 0; part < Pose.Length; part++)
            {
                Pose more = Distorted, less = Distorted;
                more[part] += Step;
                less[part] -= Step;
                Assert.AreEqual((Light(more, x, y) - Light(less, x, y)) / (2 * Step), slopes[1 + part], 2e-3 * slopes[0], $"part {part}");
            }
        }
    }

    [TestMethod]
    public void NoShapeChangesAStarsFlux() =>
        Assert.AreEqual(1, Scenes.Draw(161, 161, (x, y) => Light(Distorted, x - 80, y - 80)).Pixels().Total(), 1e-4);

    // The parameters are in standard errors. Far out, a halo or a coma could make the light negative.
    [TestMethod]
    [DataRow(-1, 1)]
    [DataRow(-25, -15)]
    public void TheGradientByEachOfThePointsParametersMatchesFiniteDifferences(double low, double high)
    {
        const float Step = 0.1f;
        PoissonProblem problem = Problem();
        var objective = new RootObjective(problem, Prior(trained: true), 1, Workers.One);
        var at = new Iterate(problem);
        Array.Fill(at.Scene.Values, 8);
        Scenes.Uniform(problem.Points!.Length, 3, low, high).CopyTo(at.Points.Values, 0);
        objective.Evaluate(at);

        float[] gradient = [.. at.Points.Slope];
        Assert.HasCount(3 * 9, gradient);
        foreach (var (i, slope) in gradient.Index())
            Assert.AreEqual((Moved(i, Step) - Moved(i, -Step)) / (2 * Step), slope, 0.01 * (1 + Math.Abs(slope)), $"parameter {i}");

        double Moved(int i, float by)
        {
            at.Points.Values[i] += by;
            double value = objective.Evaluate(at).Objective;
            at.Points.Values[i] -= by;
            return value;
        }
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void TheObjectiveNeverRisesWhateverTheWeights(bool trained)
    {
        Solution solution = new FastBRed { Iterations = 120, Tolerance = 0 }.Solve(Problem(), Prior(trained), Workers.One);

        Measures.NeverRises(solution.Objective);
        Assert.IsGreaterThan(0.1, solution.Points!.Max(Math.Abs));
    }

    private static double Light(Pose pose, int x, int y) =>
        new StarImage(Field.Tables[0], pose).At((float)(x - pose[Pose.X]), (float)(y - pose[Pose.Y]));

    private static SimdPotential Prior(bool trained) =>
        new(trained ? TestModels.Bundled("science-deblur") : TestModels.Random(TestModels.Family[0]), Workers.One);

    // A blended pair and a star past the edge, on a sky that is a little brighter than the background.
    private static PoissonProblem Problem()
    {
        Star[] stars = [new(15.3, 14.6, 4e4), new(18.5, 17, 8e3), new(40, 25, 2e4)];
        float[] counts = StarField.Observe(Size.Width, Size.Height, stars, (_, _) => 116).Pixels();
        PointMap map = PointSearch.Find([new Observation(new PlaneGroup(0, [0]), Size, counts)], Field, Workers.One);
        float[] sky = [.. Enumerable.Repeat(100f, Size.Length)];
        var layer = new PointLayer(new PlanePoints(map, Field, 0), map.Points, Tile.At(0, 0, Size), new PoissonTerm(counts, sky), sky, Workers.One);
        return PoissonProblem.Deblurring(new Blur(Psf, Size, Boundary.Open, Workers.One), new PoissonTerm(counts, sky)) with { Points = layer };
    }
}
