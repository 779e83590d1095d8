namespace Faint.Bench;

/// <summary>Makes the pictures of docs/astronomy.md and docs/microscopy.md, with the commands that those pages give.</summary>
internal sealed class GuidePictures(Lab lab)
{
    private const int Gap = 8;
    private const float Paper = 255;
    private static readonly string[] ResidualStretch = ["--curve", "linear", "--black", "-5", "--white", "5"];

    public void Astronomy()
    {
        string stack = lab.At("stack.fits");
        lab.Run("calibrate", SampleFiles.Place("night/lights"), "-o", lab.At("calibrated/"), "--dark", SampleFiles.Place("night/darks"),
            "--flat", SampleFiles.Place("night/flats"), "--flat-dark", "500");
        lab.Run("combine", lab.At("calibrated"), "-o", stack);
        Save("astronomy-stack", zoom: 2,
            Stretched(SampleFiles.Place("night/lights/light-3.fits")),
            Stretched(SampleFiles.Place("night/flats/flat-1.fits"), "--curve", "linear"),
            Stretched(stack));

        lab.Run("deblur", stack, "--psf", "stars", "-o", lab.At("nebula.fits"), "--residual", lab.At("residual.fits"),
            "--preview", lab.At("preview.png"));

        // The history names the darks and flats by their full paths, which must not reach the repository.
        Frame preview = lab.Read("preview.png");
        lab.Write(Picture("astronomy-preview"), preview.With(preview.Info with { History = [] }));

        lab.Run("deblur", stack, "--psf", "gaussian:5", "-o", lab.At("wrong.fits"), "--residual", lab.At("wrong-residual.fits"));
        Save("astronomy-residual", zoom: 2,
            Stretched(lab.At("residual.fits"), ResidualStretch),
            Stretched(lab.At("wrong-residual.fits"), ResidualStretch));
    }

    public void Microscopy()
    {
        string cells = SampleFiles.Place("cells.ome.tif");
        lab.Run("deblur", cells, "--psf", "optics", "-o", lab.At("cells.ome.tif"), "--residual", lab.At("residual.ome.tif"));
        Save("microscopy-stack", zoom: 5,
            Sections(Stretched(cells, "--curve", "linear"), 0, 1),
            Sections(Stretched(lab.At("cells.ome.tif"), "--curve", "linear"), 0, 1),
            Sections(Stretched(lab.At("residual.ome.tif"), ResidualStretch), 0, 0));

        string movie = SampleFiles.Place("movie.tif");
        string[] oneStretch = ["--curve", "linear", "--black", "100", "--white", "140"];
        lab.Run("denoise", movie, "-o", lab.At("alone.tif"), "--neighbours", "0");
        lab.Run("denoise", movie, "-o", lab.At("clean.tif"));
        Save("microscopy-movie", zoom: 3, [.. new[] { movie, lab.At("alone.tif"), lab.At("clean.tif") }.Select(path => Stretched(path, oneStretch))]);
    }

    private static string Picture(string name) => Path.Combine(Lab.Root, "docs", name + ".png");

    /// <summary>A stack's middle slice above its middle xz section, with one channel in green and one in magenta.</summary>
    private static Frame Sections(Frame stack, int green, int magenta)
    {
        FrameInfo info = stack.Info;
        int rowsPerSlice = (int)Math.Round(info.PixelSize!.Z!.Value / info.PixelSize.X);
        var picture = new FrameInfo(info.Width, info.Height + 1 + rowsPerSlice * info.Slices) { Channels = 3, IsColour = true };
        return Frame.Of(picture, Of(magenta), Of(green), Of(magenta));

        float[] Of(int channel) =>
        [
            .. stack.ReadPlane(info.Slices / 2 * info.Channels + channel),
            .. Enumerable.Repeat(Paper, info.Width),
            .. Enumerable.Range(0, rowsPerSlice * info.Slices)
                .SelectMany(row => stack.ReadRows(row / rowsPerSlice * info.Channels + channel, info.Height / 2, 1)),
        ];
    }

    private Frame Stretched(string path, params string[] options)
    {
        lab.Run(["stretch", path, "-o", lab.At("stretched.tif"), "--overwrite", .. options]);
        return lab.Read("stretched.tif").InRowOrder(RowOrder.TopDown);
    }

    /// <summary>Lays panels of one size side by side. A movie shows its middle frame.</summary>
    private void Save(string name, int zoom, params Frame[] panels)
    {
        FrameInfo panel = panels[0].Info;
        int pitch = zoom * panel.Width + Gap;
        var info = new FrameInfo(panels.Length * pitch - Gap, zoom * panel.Height)
        {
            Channels = panel.Channels,
            IsColour = panel.IsColour,
            IntegerBits = 8,
        };
        lab.Write(Picture(name), Frame.Lazy(info, channel =>
        {
            float[][] planes = Array.ConvertAll(panels, frame => frame.ReadPlane(panel.Frames / 2 * panel.Channels + channel));
            return [.. from y in Enumerable.Range(0, info.Height)
                       from x in Enumerable.Range(0, info.Width)
                       let column = x % pitch / zoom
                       select column < panel.Width ? planes[x / pitch][y / zoom * panel.Width + column] : Paper];
        }));
    }
}
