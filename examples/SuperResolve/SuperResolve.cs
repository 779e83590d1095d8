using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Bregman.Operators;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Imaging;
using Faint.Imaging.Cameras;

namespace Faint.SuperResolve;

/// <summary>A plugin with an operator of its own. The camera, the sky, the tiles, the prior and the solver are faint's.</summary>
[Contribution("super-resolve", "Restores an undersampled frame on a grid that is twice as fine.")]
internal sealed class SuperResolve : Filter
{
    [Parameter("The width of the optics' Gaussian PSF at half maximum.", Unit = "pixels of the input", Min = 0.2, Max = 20)]
    public double Fwhm { get; set; } = 1.5;

    [Parameter("Multiplies the prior's weight.", Min = 0.01, Max = 100)]
    public double Strength { get; set; } = 1;

    [ParameterGroup]
    public CameraOptions Camera { get; } = new();

    public override Frame Apply(Frame input, FilterContext context)
    {
        var workers = new Workers(context.Threads, context.Cancellation);
        using FileStream file = File.OpenRead(Path.Combine(Path.GetDirectoryName(typeof(SuperResolve).Assembly.Location)!, "prior.safetensors"));
        var prior = new SimdPotential(Model.Read(file), workers);
        var reconstruction = new Reconstruction { Zoom = 2, Overlap = 32 + (int)(4 * Fwhm) };
        return reconstruction.Apply(Camera.Expose(input, context), context, (shape, data, pitch, watcher) =>
        {
            double width = Fwhm / pitch;
            var psf = Kernel.Sample((int)Math.Ceiling(4 * width), (x, y) => Math.Pow(2, -(x * x + y * y) / (width * width)));
            var blur = new Blur(psf, new Shape(2 * shape.Width, 2 * shape.Height), Boundary.Open, workers);
            var sensor = new Sensor(blur);
            float[] light = Holes.Fill(shape, [.. data.Counts.Select((count, i) => data.Weights[i] > 0 ? count - data.Background[i] : float.NaN)]);
            var problem = new PoissonProblem(sensor, data, Fine(data.Background, least: 0.01f), Fine(light, least: 0.1f));
            Solution solution = new FastBRed { Strength = (float)Strength }.Solve(problem, prior, workers, watcher);

            // A fine pixel has a quarter of the photons, and the result keeps the input's levels.
            return solution with { Scene = Array.ConvertAll(blur.Crop(solution.Scene), count => 4 * count) };

            float[] Fine(float[] coarse, float least) =>
                blur.Extend([.. Enumerable.Range(0, blur.Data.Length).Select(i => Math.Max(coarse[sensor.Pixel(i)] / 4, least))]);
        });
    }
}

/// <summary>The optics blur the fine scene, and each pixel of the sensor gathers four of its pixels.</summary>
internal sealed class Sensor(Blur blur) : ILinearOperator
{
    private readonly float[] light = new float[blur.Data.Length];

    public Shape Scene => blur.Scene;

    public Shape Data { get; } = new(blur.Data.Width / 2, blur.Data.Height / 2);

    public int Pixel(int fine) => fine / blur.Data.Width / 2 * Data.Width + fine % blur.Data.Width / 2;

    public void Apply(float[] scene, float[] data)
    {
        blur.Apply(scene, light);
        Array.Clear(data);
        for (int i = 0; i < light.Length; i++)
            data[Pixel(i)] += light[i];
    }

    public void Adjoint(float[] data, float[] scene)
    {
        for (int i = 0; i < light.Length; i++)
            light[i] = data[Pixel(i)];
        blur.Adjoint(light, scene);
    }

    public void Precondition(float[] scene, float shift) => blur.Precondition(scene, shift);
}
