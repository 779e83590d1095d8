namespace Faint.Basics;

[Contribution("crop", "Cuts out a rectangle, and updates the WCS and the Bayer pattern.",
    Keywords = ["trim", "region", "roi"], Example = "frame.fits --x 100 --y 50 --width 256 --height 256 -o part.fits", Category = Categories.Prepare)]
internal sealed class Crop : Filter
{
    [Parameter("The first column, counted from 0.", Unit = "pixels", Min = 0)]
    [Region(RegionPart.X)]
    public int X { get; set; }

    [Parameter("The first row, counted from 0 as the file stores it. Most FITS files count from the bottom.",
        Unit = "pixels", Min = 0)]
    [Region(RegionPart.Y)]
    public int Y { get; set; }

    [Parameter("The number of columns. By default, all the rest.", Unit = "pixels", Min = 1)]
    [Region(RegionPart.Width)]
    public int? Width { get; set; }

    [Parameter("The number of rows. By default, all the rest.", Unit = "pixels", Min = 1)]
    [Region(RegionPart.Height)]
    public int? Height { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        FrameInfo info = input.Info;
        int width = Width ?? Math.Max(info.Width - X, 1), height = Height ?? Math.Max(info.Height - Y, 1);
        if (width > info.Width - X || height > info.Height - Y)
            throw new BadInputException(
                $"{width} x {height} from ({X}, {Y}) reaches past the frame's {info.Width} x {info.Height}; choose a rectangle inside it");
        FrameInfo cropped = info with { Width = width, Height = height, Metadata = new Regridding(X, Y, height, 1).Apply(info, context) };
        var source = new RowSource(input, cropped, context);
        return Frame.Lazy(cropped, index => Rows(index, 0, height)).WithRows(input.HasRows ? Rows : null);

        float[] Rows(int index, int first, int count)
        {
            var part = new float[width * count];
            source.Each(index, Y + first, count, (row, y) => row.Slice(X, width).CopyTo(part.AsSpan(y * width)));
            return part;
        }
    }
}
