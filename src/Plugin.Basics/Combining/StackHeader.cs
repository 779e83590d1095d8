using System.Globalization;

namespace Faint.Basics.Combining;

/// <summary>The description of a stack: its first frame's, with the camera that its lower noise amounts to.</summary>
internal static class StackHeader
{
    private static readonly string[] CountCards = ["NCOMBINE", "STACKCNT", "NSTACK", "SNAPSHOT"];
    private static readonly string[] MustAgree = ["EXPTIME", "EXPOSURE", "FILTER", "IMAGETYP", "GAIN", "BAYERPAT"];

    public static FrameInfo Of(IReadOnlyList<FrameInfo> frames, StackMethod method, FilterContext context)
    {
        foreach (string key in MustAgree)
            WarnOfMixture(frames, key, context);
        double count = frames.Sum(frame => CountCards.Select(key => Number(frame.Find(key))).FirstOrDefault(own => own >= 1) ?? 1);
        double inefficiency = method == StackMethod.Median ? MedianInefficiency(frames.Count) : 1;
        FrameInfo first = frames[0];
        return first with
        {
            IntegerBits = null,
            Noise = null,
            ChannelNoise = frames.All(frame => frame.Noise is not null)
                ? [.. Enumerable.Range(0, first.Channels).Select(channel =>
                    Camera([.. frames.Select(frame => frame.NoiseOf(channel)!)], inefficiency))]
                : [],
            Metadata = [.. first.Metadata.Where(entry => !CountCards.Contains(entry.Key)),
                new("NCOMBINE", count.ToString(CultureInfo.InvariantCulture))],
        };
    }

    // The variance of the mean is Σ (signal / gain + (read noise / gain)²) / N², which is that of one camera with these values.
    private static NoiseModel Camera(NoiseModel[] cameras, double inefficiency)
    {
        double share = inefficiency / cameras.Length / cameras.Length;
        double gain = 1 / (share * cameras.Sum(camera => 1 / camera.Gain));
        double readVariance = share * cameras.Sum(camera => Math.Pow(camera.ReadNoise / camera.Gain, 2));
        return new NoiseModel(gain, cameras.Average(camera => camera.Offset), gain * Math.Sqrt(readVariance));
    }

    // A median's variance over the mean's, for Gaussian noise. It tends to π/2, and an even count averages its two middle values.
    private static double MedianInefficiency(int count) => count <= 2 ? 1 : Math.PI / 2 * count / (count + (count % 2 == 1 ? 0.5 : 1.3));

    private static void WarnOfMixture(IReadOnlyList<FrameInfo> frames, string key, FilterContext context)
    {
        // Shutters and clocks differ by a little.
        const double Tolerance = 0.02;
        string[] values = [.. frames.Select(frame => frame.Find(key)).OfType<string>()];
        if (Array.Find(values, value => !Agree(value, values[0])) is string other)
            context.Warn($"the frames differ in {key} ({values[0]} and {other}), and the result has the first one's; "
                + "check that they belong together");

        static bool Agree(string one, string other) => (Number(one), Number(other)) is (double a, double b)
            ? Math.Abs(a - b) <= Tolerance * Math.Abs(b)
            : one.Equals(other, StringComparison.OrdinalIgnoreCase);
    }

    private static double? Number(string? text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : null;
}
