using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using Faint.Bregman.Simd;
using Faint.Bregman.Torch;
using Faint.Bregman.Torch.Training;

namespace Faint.Bench;

/// <summary>The network alone, against the processor's peak, TorchSharp, and the paper's setting.</summary>
internal static class EngineSpeed
{
    private const int PeakSteps = 10_000_000, Sums = 12;

    public static void Engine(Lab _, string[] options)
    {
        Model model = Lab.Bundled(options.FirstOrDefault("science-deblur"));
        Lab.LoadTorch();
        Table.Head("Bits", "Side", "Threads", "ms", "GFLOP/s", "FMA peak", "Share of the peak", "TorchSharp's time over ours");
        foreach (var (bits, side) in new[] { (RowKernels.BestBits, 256), (RowKernels.BestBits, 1024), (256, 1024) }.Distinct())
        {
            var shape = new Shape(side, side, model.Channels);
            float[] image = [.. Enumerable.Range(0, shape.Length).Select(i => 5 + MathF.Sin(i))], gradient = new float[shape.Length];
            double[] times = Timing.Medians(side == 256 ? 31 : 7, [.. new[] { 1, 2 }.SelectMany(threads =>
            {
                var (simd, torch) = (new SimdPotential(model, new Workers(threads), bits), new TorchPotential(model, new Workers(threads)));
                return new Action[]
                {
                    () => simd.Evaluate(shape, image, gradient), () => torch.Evaluate(shape, image, gradient),
                    () => Parallel.For(0, threads, _ => Peak(bits)),
                };
            })]);
            foreach (var (index, own) in times.Chunk(3).Index())
            {
                double ours = 4 * model.Header.Architecture.MultiplyAddsPerPixel() * side * side / own[0] / 1e9;
                double peak = (index + 1) * 2.0 * PeakSteps * Sums * bits / 32 / own[2] / 1e9;
                Table.Row($"{bits}", $"{side}", $"{index + 1}", $"{1000 * own[0]:F0}", $"{ours:F0}", $"{peak:F0}", $"{ours / peak:P0}",
                    $"{own[1] / own[0]:F2}");
            }
        }
    }

    /// <summary>One colour crop against 600 evaluations of the paper's network, whose time its weights do not change.</summary>
    public static void Crop(Lab lab, string[] options)
    {
        Lab.LoadTorch();
        ModelHeader header = TrainingOptions.For(Recipe.Drunet).Header(false, new Dictionary<string, string>());
        var random = new Random(1);
        var weights = header.Architecture.Tensors().ToDictionary(tensor => tensor.Name, tensor =>
            new TensorData(tensor.Shape,
                [.. Enumerable.Range(0, tensor.Shape.Aggregate((a, b) => a * b)).Select(_ => 0.01f * (random.NextSingle() - 0.5f))]));
        using var paper = new TorchPotential(new Model(header, weights), new Workers(Environment.ProcessorCount)) { Gamma = 50 };
        var shape = new Shape(256, 256, 3);
        float[] image = [.. Enumerable.Range(0, shape.Length).Select(_ => random.NextSingle())];
        PhotoCase[] crops = [.. PhotoCase.All(lab).Where(item => item.Number % 35 == 0)];
        double[] times = [.. crops.Concat(crops)
            .Select(crop => (double)crop.Restore(lab, 40, ["deblur", "--model", "photo", .. options]).Report["seconds"]!)];
        double ours = times[crops.Length..].Average(), theirs =
            600 * Timing.Medians(3, () => paper.Evaluate(shape, image, new float[image.Length]))[0];
        Table.Head("`deblur --model photo`, s", "The paper's setting, s", "Ratio");
        Table.Row($"{ours:F2}", $"{theirs:F0}", $"1/{theirs / ours:F0}");
    }

    /// <summary>The size and cost of each bundled model.</summary>
    public static void Models(Lab _, string[] __)
    {
        Table.Head("Model", "Cell", "Widths", "Weights", "Multiply-adds a pixel");
        foreach (string file in Directory.GetFiles(Path.Combine(Lab.Root, "models"), "*.safetensors", SearchOption.AllDirectories).Order())
        {
            string name = Path.ChangeExtension(Path.GetRelativePath(Path.Combine(Lab.Root, "models"), file), null);
            Model model = Lab.Bundled(name);
            Architecture network = model.Header.Architecture;
            Table.Row(
                name, $"{network.Cell}", string.Join(", ", network.Widths), $"{model.Tensors.Values.Sum(tensor => tensor.Values.Length):N0}",
                $"{network.MultiplyAddsPerPixel():N0}");
        }
    }

    private static float Peak(int bits) => bits == 512 ? Peak<Lanes512, Vector512<float>>(0.5f)[0] : Peak<Lanes256, Vector256<float>>(0.5f)[0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TVector Peak<T, TVector>(float seed)
        where T : ILanes<TVector>
        where TVector : struct
    {
        TVector x = T.All(seed), a = T.All(1), b = T.All(2), c = T.All(3), d = T.All(4), e = T.All(5), f = T.All(6);
        TVector g = T.All(7), h = T.All(8), i = T.All(9), j = T.All(10), k = T.All(11), l = T.All(12);
        for (int step = 0; step < PeakSteps; step++)
        {
            (a, b, c, d) = (T.MultiplyAdd(a, x, x), T.MultiplyAdd(b, x, x), T.MultiplyAdd(c, x, x), T.MultiplyAdd(d, x, x));
            (e, f, g, h) = (T.MultiplyAdd(e, x, x), T.MultiplyAdd(f, x, x), T.MultiplyAdd(g, x, x), T.MultiplyAdd(h, x, x));
            (i, j, k, l) = (T.MultiplyAdd(i, x, x), T.MultiplyAdd(j, x, x), T.MultiplyAdd(k, x, x), T.MultiplyAdd(l, x, x));
        }

        return T.Add(T.Add(T.Add(T.Add(a, b), T.Add(c, d)), T.Add(T.Add(e, f), T.Add(g, h))), T.Add(T.Add(i, j), T.Add(k, l)));
    }
}
