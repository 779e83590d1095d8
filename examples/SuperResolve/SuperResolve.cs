using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Bregman.Operators;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Imaging.Cameras;

namespace Faint.SuperResolve;

/// <summary>A plugin with an operator of its own. The camera, the Poisson term, the prior and the solver are faint's.</summary>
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
        NoiseModel camera = Camera.Expose(input, context).Camera;
        var workers = new Workers(context.Threads, context.Cancellation);
        using FileStream file = File.OpenRead(Path.Combine(Path.GetDirectoryName(typeof(SuperResolve).Assembly.Location)!, "prior.safetensors"));
        var prior = new SimdPotential(Model.Read(file), workers);
        var fine = new Shape(2 * input.Info.Width, 2 * input.Info.Height);
        var psf = Kernel.Sample((int)Math.Ceiling(4 * Fwhm), (x, y) => Math.Pow(2, -(x * x + y * y) / (Fwhm * Fwhm)));
        var blur = new Blur(psf, fine, Boundary.Open, workers);
        var sensor = new Sensor(blur);

        // The old header's coordinates would be wrong on the new grid, so the result starts without them.
        FrameInfo info = input.Info with
        {
            Width = fine.Width,
            Height = fine.Height,
            PixelSize = input.Info.PixelSize is { } size ? size with { X = size.X / 2, Y = size.Y / 2 } : null,
            Metadata = [],
            Source = null,
        };
        return Frame.Lazy(info, plane =>
        {
            float[] counts = camera.ToCounts(input.ReadPlane(plane)), filled = Holes.Fill(sensor.Data, counts);
            float[] start = blur.Extend([.. Enumerable.Range(0, fine.Length).Select(i => Math.Max(filled[sensor.Pixel(i)] / 4, 0.1f))]);
            float dark = (float)camera.DarkCount();
            var problem = new PoissonProblem(
                sensor, new PoissonTerm(counts, [.. counts.Select(_ => dark)]), [.. start.Select(_ => dark / 4 + 0.01f)], start);
            Solution solution = new FastBRed { Strength = (float)Strength }
                .Solve(problem, prior, workers, (done, _, _) => context.Progress((plane + done) / info.Planes));
            context.Record(new PlaneReport(plane) { Objective = solution.Objective, Stop = solution.Stop.ToString().ToLowerInvariant() });

            // A fine pixel has a quarter of the photons, and the result keeps the input's levels.
            return camera.ToValues(Array.ConvertAll(blur.Crop(solution.Scene), count => 4 * count + dark));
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
