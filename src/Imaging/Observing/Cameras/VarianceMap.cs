namespace Faint.Imaging.Cameras;

/// <summary>For data that comes with its variance. A camera is fitted to the map, and weights carry what the fit leaves over.</summary>
internal static class VarianceMap
{
    // A map that does not grow with the light describes Gaussian noise, which is photon noise on a sky of very many photons.
    private const double MostSky = 1e5;
    private const int Samples = 20_000;

    // A pixel less the mean of its four neighbours has 1.25 times its variance, and the median of a normal square is 0.455.
    private const double MedianSquare = 1.25 * 0.455;
    private static readonly Kind Variance = new("a variance", 1), Error = new("an error", 2), Weight = new("a weight", -1);
    private static readonly Kind OverError = new("one over an error", -2);
    private static readonly Kind[] Kinds = [Variance, Error, Weight, OverError];

    /// <summary>The map as variances. It is read as its header says, unless the frame's noise shows it to be of another kind or scale.</summary>
    public static Frame Read(Frame map, FrameInfo header, Frame frame, NoiseCurve noise, RunContext context)
    {
        Kind? named = Named(header);
        Kind kind = named ?? Variance;
        List<Pixel> pixels = noise.IsMeasurable ? Sample(frame, map, noise.Spectrum) : [];
        if (pixels.Count < 100)
            return kind.Apply(map, 1);

        // No variance falls as the light grows.
        double brightest = pixels.OrderBy(pixel => pixel.Value).TakeLast(1 + pixels.Count / 400).Average(pixel => pixel.Stated);
        Kind[] possible = [.. Kinds.Prepend(kind).Where(each => each.Power * Math.Log(brightest / pixels[pixels.Count / 2].Stated) > -0.2)];

        // Under correlated noise a map may state a pixel's own variance, which is less than the camera's.
        double most = CameraCheck.Tolerance / (noise.Spectrum?.PixelVariance ?? 1) * (noise.IsTextured ? 4 : 1);
        Kind? fitting = Array.Find(possible, each => Ratio(pixels, each) is var ratio && ratio > 1 / CameraCheck.Tolerance && ratio < most);
        if (fitting is not null)
        {
            if (fitting != kind)
                (named is null ? context.Inform : (Action<string>)context.Warn)(
                    $"by the frame's noise, the map is {fitting.Name} and not {kind.Name}, so it is read as that");
            return fitting.Apply(map, noise.Spectrum is null || noise.IsTextured ? 1 : Ratio(pixels, fitting));
        }

        // The right kind makes the noise most even over the frame.
        kind = possible.Where(each => each != OverError).MinBy(each => Unevenness(pixels, each) - (each == kind ? 0.15 : 0))!;
        double scale = Ratio(pixels, kind);
        context.Warn($"the map does not fit the frame's noise, so it is read as {kind.Name} on another scale, with the variance multiplied by "
            + $"{scale:G3}; check that it belongs to this frame");
        return kind.Apply(map, scale);
    }

    /// <summary>The camera, and the count of a typical pixel. Null where the map has no positive value under the frame's pixels.</summary>
    public static (CameraValues Camera, double Typical)? Fit(Frame frame, Frame variance)
    {
        int plane = frame.Info.Planes / 2;
        (double Value, double Variance)[] pixels =
            [.. frame.ReadPlane(plane).Zip(variance.ReadPlane(plane), (value, own) => ((double)value, (double)own))
            .Where(pixel => pixel.Item2 > 0 && double.IsFinite(pixel.Item1 + pixel.Item2)).OrderBy(pixel => pixel.Item1)];
        if (pixels.Length == 0)
            return null;

        // A line through the typical pixel and the brightest thousandth.
        var (low, high) = (Medians(pixels), Medians(pixels[^Math.Max(pixels.Length / 1000, 1)..]));
        double slope = high.Value > low.Value ? (high.Variance - low.Variance) / (high.Value - low.Value) : 0;
        double gain = 1 / Math.Max(slope, Math.Sqrt(low.Variance / MostSky)), offset = low.Value - gain * low.Variance;
        var camera = new CameraValues(new Known(gain, "variance map"), new Known(offset, "variance map"), new Known(0, "counted in the offset"));
        return (camera, gain * gain * low.Variance);

        static (double Value, double Variance) Medians((double Value, double Variance)[] sorted) =>
            (sorted[sorted.Length / 2].Value, sorted.Select(pixel => pixel.Variance).Order().ElementAt(sorted.Length / 2));
    }

    // Astropy names the kind in UTYPE, whatever the extension is called.
    private static Kind? Named(FrameInfo map) => (map.Find("UTYPE") ?? map.Find("EXTNAME"))?.Trim().ToUpperInvariant() switch
    {
        "VAR" or "VARIANCE" or "STAT" or "VARIANCEUNCERTAINTY" => Variance,
        "ERR" or "ERROR" or "SIGMA" or "UNCERT" or "RMS" or "STDDEVUNCERTAINTY" => Error,
        "WHT" or "WGT" or "WEIGHT" or "IVAR" or "INVVAR" or "INVERSEVARIANCE" => Weight,
        _ => null,
    };

    // Each square is that of a pixel less the mean of its neighbours, scaled so that the median is the camera's variance.
    private static List<Pixel> Sample(Frame frame, Frame map, NoiseSpectrum? spectrum)
    {
        double passed = spectrum is null ? 1 : NoiseSpectrum.Mean((x, y) =>
            spectrum.At(x, y) * Math.Pow(1 - (Math.Cos(Math.Tau * x) + Math.Cos(Math.Tau * y)) / 2, 2)) / 1.25;
        int width = frame.Info.Width;
        float[] values = frame.ReadPlane(frame.Info.Planes / 2), stated = map.ReadPlane(frame.Info.Planes / 2);
        List<Pixel> pixels = [];
        for (int i = width; i < values.Length - width; i += (values.Length / Samples) | 1)
        {
            double step = values[i] - ((double)values[i - 1] + values[i + 1] + values[i - width] + values[i + width]) / 4;
            if (double.IsFinite(step + stated[i]) && stated[i] > 0)
                pixels.Add(new Pixel(values[i], step * step / (passed * MedianSquare), stated[i]));
        }

        pixels.Sort((a, b) => a.Stated.CompareTo(b.Stated));
        return pixels.Count(pixel => pixel.Square == 0) > pixels.Count / 4 ? [] : pixels;
    }

    private static double Ratio(List<Pixel> pixels, Kind kind) =>
        pixels.Select(pixel => pixel.Square / Math.Pow(pixel.Stated, kind.Power)).Order().ElementAt(pixels.Count / 2);

    private static double Unevenness(List<Pixel> rising, Kind kind) =>
        Math.Abs(Math.Log(Ratio(rising[..(rising.Count / 5)], kind) / Ratio(rising[^(rising.Count / 5)..], kind)));

    private readonly record struct Pixel(double Value, double Square, double Stated);

    /// <summary>The variance is this power of the map.</summary>
    private sealed record Kind(string Name, int Power)
    {
        public Frame Apply(Frame map, double scale) => Power == 1 && scale == 1 ? map
            : map.Map((plane, _) => Array.ConvertAll(plane, value => value > 0 ? (float)(scale * Math.Pow(value, Power)) : float.NaN));
    }
}
