using Faint.Bregman.Numerics;

namespace Faint.Tests.Support;

/// <summary>Frames and arrays with known contents.</summary>
internal static class Scenes
{
    /// <summary>The width at half maximum of the Gaussian of σ 2 that blurs <see cref="Star"/>.</summary>
    public const string StarPsf = "gaussian:4.70964";

    public static Frame Draw(int width, int height, Func<int, int, double> value) =>
        Frame.Of(new FrameInfo(width, height), [.. Enumerable.Range(0, width * height).Select(i => (float)value(i % width, i / width))]);

    /// <summary>A stack in which each value tells its place.</summary>
    public static Frame Numbered(FrameInfo info) =>
        Frame.Lazy(info, plane => [.. Enumerable.Range(0, info.Width * info.Height).Select(i => (float)(plane * 100 + i))]);

    public static double Gaussian(double dx, double dy, double sigma = 2) =>
        Math.Exp(-(dx * dx + dy * dy) / (2 * sigma * sigma)) / (2 * Math.PI * sigma * sigma);

    /// <summary>A blurred star at (64, 64), without noise.</summary>
    public static Frame Star(double flux, double sky = 100, int side = 128) => Draw(side, side, (x, y) => sky + flux * Gaussian(x - 64, y - 64));

    /// <summary>Soft discs and ridges from 0 to the peak.</summary>
    public static Frame Cells(int width, int height, double peak) => Draw(width, height, (x, y) =>
        peak * (0.4 + 0.4 * Math.Tanh(6 * Math.Sin(x / 9.0) * Math.Cos(y / 7.0)) + 0.2 * Math.Pow(Math.Sin((x + 2 * y) / 13.0), 40)));

    public static Frame Counted(this Frame scene, int seed = 1, double gain = 1, double offset = 0, double read = 0) => scene.Map((plane, index) =>
    {
        Random random = Draws.Stream(seed, index);
        return Array.ConvertAll(plane, mean => (float)((random.Photons(mean) + read * random.Gaussian()) / gain + offset));
    });

    public static float[] Uniform(int length, int seed, double low, double high)
    {
        Random random = Draws.Stream(seed);
        return [.. Enumerable.Range(0, length).Select(_ => (float)random.Uniform(low, high))];
    }
}
