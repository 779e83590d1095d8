namespace Faint.Imaging.Cameras;

/// <summary>For data that comes with its variance. A camera is fitted to the map, and weights carry what the fit leaves over.</summary>
internal static class VarianceMap
{
    // A map that does not grow with the light describes Gaussian noise, which is photon noise on a sky of very many photons.
    private const double MostSky = 1e5;

    public static Frame Of(Frame map) => map.Info.Find("EXTNAME")?.ToUpperInvariant() switch
    {
        "ERR" or "ERROR" or "SIGMA" or "UNCERT" or "RMS" => map.Map((plane, _) => Array.ConvertAll(plane, sigma => sigma * sigma)),
        "WHT" or "WEIGHT" or "IVAR" or "INVVAR" => map.Map((plane, _) => Array.ConvertAll(plane, weight => 1 / weight)),
        _ => map,
    };

    /// <summary>The camera, and the count of a typical pixel.</summary>
    public static (NoiseModel Camera, double Typical) Fit(CameraOptions options, Frame frame, Frame variance, FilterContext context)
    {
        if (options.Gain is not null || options.Offset is not null || options.ReadNoise is not null)
            throw new BadInputException("a variance map takes the place of --gain, --offset and --read-noise; give it or them");
        context.Ignore("beside a variance map, which holds all the noise", "excess-noise");
        int plane = frame.Info.Planes / 2;
        (double Value, double Variance)[] pixels =
            [.. frame.ReadPlane(plane).Zip(variance.ReadPlane(plane), (value, own) => ((double)value, (double)own))
            .Where(pixel => pixel.Item2 > 0 && double.IsFinite(pixel.Item1 + pixel.Item2)).OrderBy(pixel => pixel.Item1)];
        if (pixels.Length == 0)
            throw new BadInputException("the variance map has no positive value under the frame's pixels; check that it is a variance");

        // A line through the typical pixel and the brightest thousandth.
        var (low, high) = (Medians(pixels), Medians(pixels[^Math.Max(pixels.Length / 1000, 1)..]));
        double slope = high.Value > low.Value ? (high.Variance - low.Variance) / (high.Value - low.Value) : 0;
        double gain = 1 / Math.Max(slope, Math.Sqrt(low.Variance / MostSky)), offset = low.Value - gain * low.Variance;
        context.Resolve("gain", gain, "variance map");
        context.Resolve("offset", offset, "variance map");
        context.Resolve("read-noise", 0, "counted in the offset");
        return (new NoiseModel(gain, offset, 0), gain * gain * low.Variance);

        static (double Value, double Variance) Medians((double Value, double Variance)[] sorted) =>
            (sorted[sorted.Length / 2].Value, sorted.Select(pixel => pixel.Variance).Order().ElementAt(sorted.Length / 2));
    }
}
