using Faint.Bregman.Operators;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class SolverTests
{
    private static readonly NoiseModel Camera = new(Gain: 4.7, Offset: -130, ReadNoise: 3);
    private static readonly Shape Size = new(31, 26);

    [TestMethod]
    public void PoissonGradientMatchesFiniteDifferencesInAduAtAGain()
    {
        PoissonTerm term = Problem(Boundary.Open, peak: 30).Data;
        Assert.IsLessThan(0, term.Counts.Min(), "The case should hold counts that read noise made negative.");
        float[] adu = Scenes.Uniform(Size.Length, 5, 1, 8), slope = Light(adu);
        term.Evaluate(slope, Workers.One);
        Measures.CheckGradient(point => term.Evaluate(Light(point), Workers.One), adu, Light(slope), 0.02f);

        static float[] Light(float[] values) => Array.ConvertAll(values, value => (float)(value * Camera.Gain));
    }

    [TestMethod]
    public void PoissonTermIsTheKullbackLeiblerDivergence()
    {
        var term = new PoissonTerm([3, 0, float.NaN], [1, 1, 1]);
        float[] light = [1, 4, 9];
        Assert.AreEqual(3 * Math.Log(3 / 2.0) + 2 - 3 + 5, term.Evaluate(light, Workers.One), 1e-6);
        CollectionAssert.AreEqual(new[] { -0.5f, 1, 0 }, light);
    }

    [TestMethod]
    [DataRow(Boundary.Open)]
    [DataRow(Boundary.Periodic)]
    public void ObjectiveGradientMatchesFiniteDifferences(Boundary boundary)
    {
        PoissonProblem problem = Problem(boundary, peak: 200);
        var objective = new RootObjective(problem, new SimdPotential(TestModels.Bundled("science-deblur"), Workers.One), 1.7f, Workers.One);
        float[] z = Scenes.Uniform(problem.Start.Length, 4, 9, 11);
        Iterate at = Evaluated(z).At;
        float[] gradient = [.. z.Zip(at.Scene.Slope, (root, slope) => root * slope / 2)];
        Measures.CheckGradient(point => Evaluated(point).Objective, z, gradient, 0.01f);

        (Iterate At, double Objective) Evaluated(float[] roots)
        {
            var iterate = new Iterate(problem);
            roots.CopyTo(iterate.Scene.Values, 0);
            return (iterate, objective.Evaluate(iterate).Objective);
        }
    }

    [TestMethod]
    [DataRow(0.5, true)]
    [DataRow(200, true)]
    [DataRow(1e6, true)]
    [DataRow(200, false)]
    public void ObjectiveNeverRisesWhateverTheWeights(double peak, bool trained)
    {
        var prior = new SimdPotential(trained ? TestModels.Bundled("science-deblur") : TestModels.Random(TestModels.Family[0]), Workers.One);
        Solution solution = new FastBRed { Iterations = 150, Tolerance = 0 }.Solve(Problem(Boundary.Open, peak), prior, Workers.One);
        Measures.NeverRises(solution.Objective);
        Assert.IsTrue(Array.TrueForAll(solution.Scene, value => value >= 0 && float.IsFinite(value)));
    }

    [TestMethod]
    public void ThePreconditionerForDetailDescendsFaster()
    {
        var prior = new SimdPotential(TestModels.Bundled("science-deblur"), Workers.One);
        var plain = new FastBRed { Iterations = 10, Tolerance = 0 };
        double limit = Reached(plain with { Iterations = 300 });
        Assert.IsLessThan(0.8 * (Reached(plain) - limit), Reached(plain with { StiffInDetail = true }) - limit);

        double Reached(FastBRed solver) => solver.Solve(Problem(Boundary.Open, peak: 200), prior, Workers.One).Objective[^1];
    }

    [TestMethod]
    public void ReachesAStationaryPointEvenWithAHostilePreconditioner()
    {
        PoissonProblem problem = Problem(Boundary.Periodic, peak: 200);
        var solver = new FastBRed { Iterations = 3000, Tolerance = 0 };
        Solution fast = solver.Solve(problem, new Spring(), Workers.One);
        Solution fallback = solver.Solve(problem with { Operator = new Uphill(problem.Operator) }, new Spring(), Workers.One);
        Measures.NeverRises(fallback.Objective);
        Assert.AreEqual(fast.Objective[^1], fallback.Objective[^1], 1e-5 * fast.Objective[^1]);

        var end = new Iterate(problem);
        Array.ConvertAll(fast.Scene, u => 2 * MathF.Sqrt(u)).CopyTo(end.Scene.Values, 0);
        new RootObjective(problem, new Spring(), 1, Workers.One).Evaluate(end);
        Assert.IsLessThan(1e-2, end.Scene.Slope.Zip(fast.Scene, (g, u) => Math.Abs(g) * Math.Sqrt(u)).Max());
    }

    [TestMethod]
    [DataRow(1e4, 0, 0.2)]
    [DataRow(0.3, 0.9, 1)]
    public void TheHeadStartFitsBrightSourcesAndLeavesFaintOnes(double peak, double least, double most)
    {
        Blur blur = Blurring(Boundary.Periodic);
        float[] scene = new float[Size.Length], counts = new float[Size.Length], light = new float[Size.Length];
        scene[300] = (float)(10 * peak);
        blur.Apply(scene, counts);
        var problem = PoissonProblem.Deblurring(blur, new PoissonTerm(counts, new float[Size.Length]));
        float[] start = new HeadStart(problem, [.. light], [.. light], [.. light], [.. light]).Make(light, Workers.One);
        Assert.IsInRange(least, most, Misfit(start) / Misfit(problem.Start));

        double Misfit(float[] guess)
        {
            blur.Apply(guess, light);
            return problem.Data.Evaluate(light, Workers.One);
        }
    }

    [TestMethod]
    public void RichardsonLucyDescendsAndKeepsTheFlux()
    {
        float[] counts = Scenes.Cells(Size.Width, Size.Height, 500).Counted().ReadPlane(0);
        var problem = PoissonProblem.Deblurring(Blurring(Boundary.Periodic), new PoissonTerm(counts, new float[counts.Length]));
        Solution solution = new RichardsonLucy { Iterations = 40 }.Solve(problem, Workers.One);
        Measures.NeverRises(solution.Objective);
        Assert.AreEqual(1, solution.Scene.Total() / counts.Total(), 1e-3);
    }

    private static Blur Blurring(Boundary boundary) => new(Kernel.Sample(4, (x, y) => Scenes.Gaussian(x, y - 0.4, 1.3)), Size, boundary, Workers.One);

    private static PoissonProblem Problem(Boundary boundary, double peak)
    {
        float[] adu = Scenes.Cells(Size.Width, Size.Height, peak).Counted(1, Camera.Gain, Camera.Offset, Camera.ReadNoise).ReadPlane(0);
        (adu[40], adu[41]) = (float.NaN, (float)Camera.Offset - 2.5f);
        float[] background = [.. Enumerable.Repeat((float)Camera.DarkCount(), adu.Length)];
        return PoissonProblem.Deblurring(Blurring(boundary), new PoissonTerm(Camera.ToCounts(adu), background));
    }

    private sealed class Spring : IPotential
    {
        public double Evaluate(Shape shape, float[] image, float[] gradient)
        {
            for (int i = 0; i < image.Length; i++)
                gradient[i] = 0.1f * (image[i] - 20);
            return Measures.Dot(gradient, gradient) * 5;
        }
    }

    /// <summary>Turns every quasi-Newton direction uphill, which leaves only B-RED's own steps.</summary>
    private sealed class Uphill(ILinearOperator inner) : ILinearOperator
    {
        public Shape Scene => inner.Scene;

        public Shape Data => inner.Data;

        public void Apply(float[] scene, float[] data) => inner.Apply(scene, data);

        public void Adjoint(float[] data, float[] scene) => inner.Adjoint(data, scene);

        public void Precondition(float[] scene, float shift) => Array.Fill(scene, float.NaN);
    }
}
