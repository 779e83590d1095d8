using Faint.Imaging.Cameras;

namespace Faint.Imaging.Measuring;

/// <summary>
/// Tells a circularly blurred simulation from an observed frame. In both, the first column differs from the last. In an observed
/// frame that is a jump, which a sixth difference across it sees about a fifth as well as a first difference does; after a circular
/// blur it is a smooth slope, which it does not see.
/// </summary>
internal static class PeriodicEdges
{
    private const int Block = 16, LargestSimulation = 4096 * 4096;
    private static readonly int[] Sixth = [1, -6, 15, -20, 15, -6, 1];

    /// <summary>Only a hint, since the edges of a well-calibrated sky can join by chance.</summary>
    public static void Hint(Exposure exposure, RunContext context)
    {
        var plane = new Shape(exposure.Frame.Info.Width, exposure.Frame.Info.Height);
        if (plane.Length <= LargestSimulation && Join(plane, exposure.Camera.ToCounts(exposure.Frame.ReadPlane(0))))
            context.Inform("the frame's opposite edges join; if it is a simulation that was blurred circularly, add --boundary periodic");
    }

    private static bool Join(Shape shape, float[] counts)
    {
        if (Math.Min(shape.Width, shape.Height) < 2 * Block)
            return false;
        var (sides, blocks) = (At(shape.Width, shape.Height), shape.Width / Block + shape.Height / Block);
        double chance = Math.Sqrt(2.0 * blocks);

        // A resampled frame is smoother than its noise model everywhere, which would hide a jump.
        double inside = Enumerable.Range(1, 4).Average(i => At(shape.Width * i / 5, shape.Height * i / 5).Sum(side => side.Jump));
        return inside > -0.6 * blocks && 0.2 * sides.Sum(side => side.Step) > sides.Sum(side => side.Jump) * 3 + 4 * chance
            && Array.TrueForAll(sides, side => side.Jump < 0.05 * side.Step + 3 * chance);

        (double Step, double Jump)[] At(int column, int row) =>
        [
            Measure(shape.Height, (along, across) => counts[along * shape.Width + (column + across) % shape.Width]),
            Measure(shape.Width, (along, across) => counts[(row + across) % shape.Height * shape.Width + along]),
        ];
    }

    // The chi-squares of both differences, less what noise gives them. They are NaN where a pixel is missing.
    private static (double Step, double Jump) Measure(int length, Func<int, int, float> count)
    {
        double step = 0, jump = 0;
        for (int first = 0; first + Block <= length; first += Block)
        {
            double[] sums = [.. Enumerable.Range(-3, 7).Select(across => Enumerable.Range(first, Block).Sum(along => (double)count(along, across)))];
            step += Math.Pow(sums[3] - sums[2], 2) / Math.Max(sums[3] + sums[2], 1) - 1;
            jump += Math.Pow(sums.Zip(Sixth, (sum, tap) => sum * tap).Sum(), 2) / sums.Zip(Sixth, (sum, tap) => Math.Max(sum, 1) * tap * tap)
                .Sum() - 1;
        }

        return (step, jump);
    }
}
