using Faint.Imaging.Cameras;

namespace Faint.Imaging.Rendering;

/// <summary>A reference frame in counts, to score iterates against.</summary>
internal sealed class ReferenceScene
{
    private readonly Frame reference;
    private readonly Func<NoiseModel, float, float> toCount;
    private readonly Func<int, NoiseModel> cameraOf;
    private readonly float dark;

    public ReferenceScene(Frame reference, Frame input, Func<int, NoiseModel> cameraOf, RunContext context)
    {
        NoiseModel camera = cameraOf(0);
        (this.reference, this.cameraOf, dark) = (reference, cameraOf, (float)camera.DarkCount());
        double light = camera.ToCount(Values(input).Average()) - dark, mean = Values(reference).DefaultIfEmpty().Average();
        bool sameUnits = Math.Abs(camera.ToCount(mean) - dark - light) <= 0.05 * light;
        if (!sameUnits)
            context.Inform("the reference is in other units, and was scaled to the frame's total light");
        toCount = sameUnits ? (own, value) => (float)own.ToCount(value)
            : (own, value) => (float)(value * light / mean * (own.Gain / camera.Gain) + own.DarkCount());
        Peak = toCount(camera, reference.Info.IntegerBits == 8 ? 255 : Values(reference).DefaultIfEmpty().Max()) - dark;
        if (!(Peak > 0 && double.IsFinite(Peak)))
            throw new BadInputException("the reference holds no light; give the true scene, or leave out --reference");
    }

    /// <summary>The peak of the PSNR, in counts.</summary>
    public double Peak { get; }

    public float[] Counts(int plane)
    {
        NoiseModel camera = cameraOf(plane);
        return Array.ConvertAll(reference.ReadPlane(plane), value => toCount(camera, value));
    }

    /// <summary>Over a tile's core, with the estimate clipped to the range from dark to the peak.</summary>
    public double SquaredError(float[] estimate, Tile tile, float[] answer, Shape whole)
    {
        double sum = 0;
        foreach (var (from, to, length) in tile.CoreRows(whole))
        {
            for (int i = 0; i < length; i++)
                sum += Math.Clamp(estimate[from + i], dark, dark + Peak) - answer[to + i] is var error && double.IsFinite(error) ? error * error : 0;
        }

        return sum;
    }

    private static IEnumerable<float> Values(Frame frame) => Enumerable.Range(0, frame.Info.Planes).SelectMany(frame.ReadPlane).Where(float.IsFinite);
}
