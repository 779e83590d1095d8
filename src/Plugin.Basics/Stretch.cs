namespace Faint.Basics;

internal enum Curve
{
    Asinh,
    Linear,
    Log,
}

[Contribution("stretch", "Makes a picture for display, with values from 0 to 255. The result is no longer fit for measuring or restoring.",
    Keywords = ["contrast", "brightness", "levels"], Example = "sharp.fits -o sharp.png", Category = Categories.Inspect)]
internal sealed class Stretch : Filter
{
    private const int MostSamples = 2_000_000;

    [Parameter("The curve from black to white. `asinh` and `log` lift faint light.")]
    public Curve Curve { get; set; }

    [Parameter("The value that becomes black. By default 0.2% of the pixels are below it.")]
    public double? Black { get; set; }

    [Parameter("The value that becomes white. By default 0.05% of the pixels are above it.")]
    public double? White { get; set; }

    [Parameter("How strongly `asinh` and `log` bend. By default it is enough to make the median a dark grey.", Min = 0.01, Max = 1e9)]
    public double? Bend { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        // One stretch serves every plane, so colours keep their balance and a series does not flicker.
        FrameInfo info = input.Info;
        int planes = Math.Min(info.Planes, 12), stride = (int)((long)planes * info.Width * info.Height / MostSamples) | 1;
        int each = (info.Width * info.Height + stride - 1) / stride;
        context.Require(info.PlaneBytes() + (double)planes * each * sizeof(float), info);
        List<float> sorted = new(planes * each);
        for (int i = 0; i < planes; i++)
            Sample(input.ReadPlane((int)((long)i * info.Planes / planes)), stride, sorted);
        sorted.Sort();
        double black = context.Settle("black", Black, At(0.002)),
            white = context.Settle("white", White, At(0.9995) > black ? At(0.9995) : Math.Max(At(1), black + 1));
        if (white <= black)
            throw new BadInputException($"white, {white:G6}, is not above black, {black:G6}; correct --black or --white");
        double bend = Bend ?? 0.1;
        while (Bend is null && Curve != Curve.Linear && bend < 1000 && Level(At(0.5)) < 0.15 && Level(At(0.9)) < 0.45)
            bend = Math.Round(bend * 1.25, 3);
        context.Settle("bend", Bend, bend);
        FrameInfo stretched = info with
        {
            Noise = null,
            IntegerBits = 8,
            ChannelDetails = [.. info.ChannelDetails.Select(channel => channel with { Range = null })],
            Metadata = [.. info.Metadata.Where(entry => entry.Key != "BUNIT")],
        };
        return input.With(stretched)
            .Map((plane, _) =>
            {
                foreach (ref float value in plane.AsSpan())
                    value = float.IsNaN(value) ? 0 : (float)(255 * Level(value));
                return plane;
            });

        double At(double share) => sorted.Count == 0 ? 0 : sorted[(int)(share * (sorted.Count - 1))];

        double Level(double value) => (Curve, Math.Clamp((value - black) / (white - black), 0, 1)) switch
        {
            (Curve.Asinh, var x) => Math.Asinh(bend * x) / Math.Asinh(bend),
            (Curve.Log, var x) => double.LogP1(bend * x) / double.LogP1(bend),
            (_, var x) => x,
        };
    }

    private static void Sample(float[] plane, int stride, List<float> samples)
    {
        for (int i = 0; i < plane.Length; i += stride)
        {
            if (float.IsFinite(plane[i]))
                samples.Add(plane[i]);
        }
    }
}
