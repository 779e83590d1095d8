using System.Numerics.Tensors;
using Faint.Bregman.Numerics;
using Faint.Bregman.Solvers;

namespace Faint.Bregman.Torch.Training;

/// <summary>The Hessian H of <see cref="RootObjective"/> at a solution z: the data's part exactly, and the prior's by differences.</summary>
internal sealed class Sensitivity
{
    // The damping keeps a nearly flat direction, as where a minimum is about to split, from deciding a whole step.
    private const float Damping = 0.01f, Reach = 0.05f;
    private const int Steps = 12;
    private readonly PoissonProblem problem;
    private readonly IPotential prior;
    private readonly float strength;
    private readonly float[] z, priorSlope, curvature, dataSlope;

    public Sensitivity(PoissonProblem problem, IPotential prior, float[] z, float strength = 1)
    {
        this.strength = strength;
        (this.problem, this.prior, this.z, curvature, dataSlope) = (problem, prior, z, new float[problem.Operator.Data.Length], new float[z.Length]);
        priorSlope = PriorSlope(z);
        var light = new float[curvature.Length];
        problem.Operator.Apply(Array.ConvertAll(z, root => root * root / 4), light);
        for (int i = 0; i < light.Length; i++)
            curvature[i] = problem.Data.Weights[i] / (Math.Max(light[i], 0) + problem.Data.Background[i]);
        problem.Data.Evaluate(light, Workers.One);
        problem.Operator.Adjoint(light, dataSlope);
    }

    /// <summary>A few steps of conjugate gradients towards H⁻¹ target, which end early where H curves downwards.</summary>
    public float[] Solve(float[] target)
    {
        var objective = new RootObjective(problem, prior, strength, Workers.One);
        float[] solution = new float[z.Length], residual = [.. target], direction = new float[z.Length];
        double previous = double.PositiveInfinity, first = 0;
        for (int step = 0; step < Steps; step++)
        {
            float[] guess = [.. residual];
            objective.Precondition(z, guess);
            double progress = Workers.One.Dot(residual, guess);
            if (!(progress > 0.003 * (first = Math.Max(first, progress))))
                break;
            TensorPrimitives.MultiplyAdd(direction, (float)(progress / previous), guess, direction);
            float[] image = Multiply(direction);
            double bend = Workers.One.Dot(direction, image);
            if (!(bend > 0.5 * Damping * strength * Workers.One.Dot(direction, direction)))
                break;
            float length = (float)((previous = progress) / bend);
            TensorPrimitives.MultiplyAdd(direction, length, solution, solution);
            TensorPrimitives.MultiplyAdd(image, -length, residual, residual);
        }

        return solution;
    }

    private float[] Multiply(float[] vector)
    {
        float step = Reach / MathF.Sqrt(strength) / Math.Abs(TensorPrimitives.MaxMagnitude(vector));
        float[] image = new float[z.Length], light = new float[curvature.Length];
        TensorPrimitives.MultiplyAdd(vector, step, z, image);
        float[] ahead = PriorSlope(image);
        TensorPrimitives.Multiply(z, vector, image);
        problem.Operator.Apply(image, light);
        TensorPrimitives.Multiply(light, curvature, light);
        problem.Operator.Adjoint(light, image);
        for (int i = 0; i < image.Length; i++)
            image[i] = image[i] * z[i] / 4 + (dataSlope[i] / 2 + Damping * strength) * vector[i] + (ahead[i] - priorSlope[i]) / step;
        return image;
    }

    private float[] PriorSlope(float[] point)
    {
        float[] t = new float[point.Length], slope = new float[point.Length];
        for (int i = 0; i < t.Length; i++)
            t[i] = MathF.Sqrt(point[i] * point[i] + 4 * problem.Floor[i]);
        prior.Evaluate(problem.Operator.Scene, t, slope);
        for (int i = 0; i < t.Length; i++)
            slope[i] *= strength * point[i] / t[i];
        return slope;
    }
}
