using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Torch.Training;

namespace Faint.Bench;

/// <summary>A colour crop with a white of 1, and one of the paper's four kernels.</summary>
internal sealed record PhotoCase(int Number, Frame Truth, Kernel Psf)
{
    public static IReadOnlyList<Frame> Crops(Lab lab) =>
        [.. Directory.GetFiles(Lab.Data("eval/cbsd68")).Order(StringComparer.Ordinal).Select(file => Middle(lab.Read(file), 256))];

    /// <summary>Every crop with every kernel.</summary>
    public static List<PhotoCase> All(Lab lab)
    {
        Kernel[] kernels = Kernels(lab, 1, 2);
        return [.. Crops(lab).SelectMany((crop, i) => kernels.Select((kernel, k) => new PhotoCase(4 * i + k, crop, kernel)))];
    }

    /// <summary>For tuning: pictures that no model was trained on, under other camera shakes.</summary>
    public static List<PhotoCase> HeldOut(Lab lab, int count, int side)
    {
        Kernel[] kernels = Kernels(lab, 3, 6);
        return [.. Validation.HoldOut(Directory.GetFiles(Lab.Data("train/natural")).Select(file => Path.GetFileName(file))).Take(count)
            .Select((name, i) => new PhotoCase(i, Middle(lab.Read(Lab.Data("train/natural/" + name)), side), kernels[i % 4]))];
    }

    public static double Psnr(Frame result, Frame truth, double white) => -10 * Math.Log10(Enumerable.Range(0, truth.Info.Planes).Average(plane =>
        result.ReadPlane(plane).Zip(truth.ReadPlane(plane), (value, clean) => Math.Pow(Math.Clamp(value / white, 0, 1) - clean, 2)).Average()));

    /// <summary>Blurs circularly, draws counts, and restores them with a filter that is told the camera, the kernel and the borders.</summary>
    public (double Psnr, System.Text.Json.Nodes.JsonNode Report) Restore(Lab lab, int peak, IEnumerable<string> command)
    {
        var blur = new Blur(Psf, new Shape(Truth.Info.Width, Truth.Info.Height), Boundary.Periodic, Workers.One);
        Frame counts = Truth.With(Truth.Info with { Noise = new NoiseModel(1, 0, 0) }).Map((plane, channel) =>
        {
            blur.Apply([.. plane], plane);
            Random random = Draws.Stream(peak, 3 * Number + channel);
            return Array.ConvertAll(plane, mean => (float)random.Photons(peak * mean));
        });
        string psf = lab.Write("psf.fits", Frame.Of(new FrameInfo(Psf.Width, Psf.Height), Psf.Values.ToArray()));
        var (result, report) = lab.Filter(
            command.First(), counts, ["--psf", psf, "--psf-centre", "middle", "--boundary", "periodic", .. command.Skip(1)]);
        return (Psnr(result, Truth, peak), report);
    }

    private static Kernel[] Kernels(Lab lab, params int[] shakes) =>
    [
        Kernel.Sample(4, (_, _) => 1), Kernel.Sample(12, (x, y) => Math.Exp(-(x * x + y * y) / (2 * 1.6 * 1.6))),
        .. shakes.Select(number => lab.Read(Lab.Data($"kernels/levin09-{number}.tif")))
            .Select(shake => new Kernel(shake.ReadPlane(0), shake.Info.Width, shake.Info.Height, shake.Info.Width / 2, shake.Info.Height / 2)),
    ];

    private static Frame Middle(Frame picture, int side)
    {
        int width = picture.Info.Width, corner = (picture.Info.Height - side) / 2 * width + (width - side) / 2;
        return Frame.Of(new FrameInfo(side, side) { Channels = 3, IsColour = true }, [.. Enumerable.Range(0, 3).Select(picture.ReadPlane)
            .Select(plane => Enumerable.Range(0, side * side).Select(i => plane[corner + i / side * width + i % side] / 255).ToArray())]);
    }
}
