using System.Runtime.CompilerServices;

namespace Faint.Imaging.Numerics;

/// <summary>
/// H x = g for a small least-squares problem, by Cholesky's factor. A frame's stars take millions of these, too many for a
/// library that allocates for each.
/// </summary>
internal sealed class NormalEquations(int size)
{
    // Keeps a direction that nothing constrains from dividing by zero.
    private const double LeastPivot = 1e-9;
    private readonly double[] matrix = new double[size * size], right = new double[size];
    private double[]? factor;

    public int Size => size;

    /// <summary>Adds to H, which is symmetric, so each pair is given once.</summary>
    public void Add(int i, int j, double value) => matrix[Math.Max(i, j) * size + Math.Min(i, j)] += value;

    /// <summary>Adds the equations of other data on the same unknowns.</summary>
    public void Add(NormalEquations other)
    {
        System.Numerics.Tensors.TensorPrimitives.Add(matrix, other.matrix, matrix);
        System.Numerics.Tensors.TensorPrimitives.Add(right, other.right, right);
    }

    public void Pull(int i, double value) => right[i] += value;

    /// <summary>Adds a Gaussian prior on an unknown that is this far from its mean. Returns its chi-square.</summary>
    public double AddPrior(int i, double offset, double deviation)
    {
        double precision = 1 / (deviation * deviation);
        Add(i, i, precision);
        Pull(i, -offset * precision);
        return offset * offset * precision;
    }

    /// <summary>Adds one weighted measurement of a linear combination of the unknowns.</summary>
    public void AddRow(ReadOnlySpan<double> terms, double value, double weight)
    {
        for (int i = 0; i < size; i++)
        {
            Pull(i, weight * terms[i] * value);
            for (int j = 0; j <= i; j++)
                Add(i, j, weight * terms[i] * terms[j]);
        }
    }

    /// <summary>x, with the diagonal raised by Marquardt's share.</summary>
    public double[] Solve(double damping = 0)
    {
        double[] x = [.. right], lower = damping == 0 ? factor ??= Factor(0) : Factor(damping);
        Forward(lower, x);
        Backward(lower, x);
        return x;
    }

    /// <summary>The fall in chi-square that this step should bring.</summary>
    public double Gain(double[] step)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
            sum += step[i] * right[i];
        return sum;
    }

    /// <summary>The variance of a linear combination of the unknowns.</summary>
    public double Variance(ReadOnlySpan<double> terms)
    {
        Span<double> x = stackalloc double[size];
        terms.CopyTo(x);
        Forward(factor ??= Factor(0), x);
        double sum = 0;
        foreach (double value in x)
            sum += value * value;
        return sum;
    }

    /// <summary>One unknown's covariance with each.</summary>
    public double[] Covariances(int i)
    {
        var column = new double[size];
        column[i] = 1;
        Forward(factor ??= Factor(0), column);
        Backward(factor, column);
        return column;
    }

    /// <summary>The standard error of one unknown.</summary>
    public double Error(int i)
    {
        Span<double> unit = stackalloc double[size];
        unit[i] = 1;
        return Math.Sqrt(Variance(unit));
    }

    /// <summary>The columns of W, one after another, such that WᵀHW is the identity: steps of one standard error, uncorrelated.</summary>
    public double[] Whitening()
    {
        var columns = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            columns[i * size + i] = 1;
            Backward(factor ??= Factor(0), columns.AsSpan(i * size, size));
        }

        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Factor(double damping)
    {
        var lower = new double[matrix.Length];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double entry = matrix[i * size + j], sum = i == j ? entry * (1 + damping) : entry;
                for (int k = 0; k < j; k++)
                    sum -= lower[i * size + k] * lower[j * size + k];
                lower[i * size + j] = i == j ? Math.Sqrt(Math.Max(sum, LeastPivot * entry + 1e-60)) : sum / lower[j * size + j];
            }
        }

        return lower;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(double[] lower, Span<double> x)
    {
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k < i; k++)
                x[i] -= lower[i * size + k] * x[k];
            x[i] /= lower[i * size + i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(double[] lower, Span<double> x)
    {
        for (int i = size - 1; i >= 0; i--)
        {
            x[i] /= lower[i * size + i];
            for (int k = 0; k < i; k++)
                x[k] -= lower[i * size + k] * x[i];
        }
    }
}
