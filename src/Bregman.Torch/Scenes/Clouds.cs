using Faint.Bregman.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Texture at every scale and with no edges, as in a nebula or in cytoplasm. A prior that never sees it draws terraces.</summary>
internal static class Clouds
{
    /// <summary>The exponential of a periodic Gaussian field whose power falls with frequency, with a peak of 1.</summary>
    public static float[] Draw(Random random, int side)
    {
        double steepness = random.Uniform(1, 2), finest = random.LogUniform(0.08, 0.5), contrast = random.LogUniform(0.3, 1.2);
        double stretch = random.Chance(0.3) ? random.LogUniform(1, 2) : 1;
        var (sin, cos) = Math.SinCos(random.Uniform(0, Math.PI));
        Complex32[][] rows = [.. Enumerable.Range(0, side).Select(y => Transformed(x =>
        {
            double u = Frequency(x), v = Frequency(y), frequency = double.Hypot((cos * u + sin * v) * stretch, (cos * v - sin * u) / stretch);
            float amplitude = frequency == 0 ? 0 : (float)(Math.Pow(frequency, -steepness) * Math.Exp(-Math.Pow(frequency / finest, 2)));
            return new Complex32((float)random.Gaussian(), (float)random.Gaussian()) * amplitude;
        }))];
        float[] field = [.. Enumerable.Range(0, side).SelectMany(x => Transformed(y => rows[y][x]).Select(value => value.Real))];
        double spread = Math.Sqrt(field.Average(value => value * value)), top = field.Max();
        return Array.ConvertAll(field, value => (float)Math.Exp(contrast * (value - top) / spread));

        double Frequency(int index) => (double)(index <= side / 2 ? index : index - side) / side;

        Complex32[] Transformed(Func<int, Complex32> value)
        {
            Complex32[] line = [.. Enumerable.Range(0, side).Select(value)];
            Fourier.Forward(line);
            return line;
        }
    }
}
