namespace Faint.Basics;

internal enum Combination
{
    Sum,
    Mean,
}

[Contribution("bin", "Joins squares of pixels into one, and updates the WCS, the pixel size and the noise model.",
    Keywords = ["downsample", "shrink", "resize"], Example = "frame.fits --factor 2 -o binned.fits", Category = Categories.Prepare)]
internal sealed class Bin : Filter
{
    [Parameter("The side of a square. Rows and columns that are left over are dropped.", Unit = "pixels", Min = 1, Max = 1024)]
    public int Factor { get; set; } = 2;

    [Parameter("`sum` keeps the flux, and `mean` keeps the level. A square with a missing pixel is missing.")]
    public Combination Mode { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        FrameInfo info = input.Info;
        if (Factor > Math.Min(info.Width, info.Height))
            throw new BadInputException($"a factor of {Factor} leaves nothing of {info.Width} x {info.Height} pixels; lower --factor");
        double area = Factor * Factor, scale = Mode == Combination.Sum ? 1 : 1 / area;
        FrameInfo binned = info with
        {
            Width = info.Width / Factor,
            Height = info.Height / Factor,
            IntegerBits = Mode == Combination.Mean ? info.IntegerBits : null,
            PixelSize = info.PixelSize is { } size ? size with { X = size.X * Factor, Y = size.Y * Factor } : null,
            ChannelNoise = [.. Enumerable.Range(0, info.Channels).Select(info.NoiseOf).OfType<NoiseModel>()
                .Select(noise => new NoiseModel(noise.Gain / scale, noise.Offset * area * scale, noise.ReadNoise * Factor))],
            ChannelDetails = [.. info.ChannelDetails.Select(channel => channel with
            {
                Range = channel.Range is var (low, high) ? new DisplayRange(low * area * scale, high * area * scale) : null,
            })],
            Metadata = new Regridding(0, 0, info.Height / Factor, Factor).Apply(info, context),
        };
        var source = new RowSource(input, binned, context);
        return Frame.Lazy(binned, index => Rows(index, 0, binned.Height)).WithRows(input.HasRows ? Rows : null);

        float[] Rows(int index, int first, int count)
        {
            var values = new float[binned.Width * count];
            var sums = new double[binned.Width];
            source.Each(index, first * Factor, count * Factor, (row, y) =>
            {
                for (int x = 0; x < sums.Length * Factor; x++)
                    sums[x / Factor] += row[x];
                if ((y + 1) % Factor > 0)
                    return;
                for (int x = 0; x < sums.Length; x++)
                    values[y / Factor * sums.Length + x] = (float)(sums[x] * scale);
                Array.Clear(sums);
            });
            return values;
        }
    }
}
