namespace Faint.Instruments.Lif;

/// <summary>The images of a LIF: one for each series, or for each tile of one.</summary>
internal static class LifImage
{
    public static IReadOnlyList<StoredImage> All(ImageSource source)
    {
        List<StoredImage> images = [];
        foreach (LifSeries series in LifFile.Read(source))
        {
            var layout = new LifLayout(series);
            FrameInfo size = layout.Size();
            double count = LifLayout.Product(layout.Others);
            if (images.Count + count > Limits.Planes)
                throw new BadInputException($"its images pass the limit of {Limits.Planes}; split it");
            images.AddRange(Enumerable.Range(0, (int)count).Select(image =>
            {
                string title = string.Join(' ', LifLayout.Unfold(layout.Others, image).Select(Label).Prepend(series.Name));
                return new StoredImage(title, size, () => Open(source, series, layout, image, size with { Title = title }));
            }));
        }

        return images.Count > 0
            ? images
            : throw new BadInputException("it holds no image, or only the photon lists of FLIM or FCS; export the images from LAS X");
    }

    private static string Label((Dimension Dimension, int Index) step) =>
        $"{step.Dimension.Axis switch { LifAxis.Tile => "tile", LifAxis.Rotation => "rotation", _ => "loop" }} {step.Index}";

    private static Frame Open(ImageSource source, LifSeries series, LifLayout layout, int image, FrameInfo size)
    {
        Limits.CheckSize(size.Width, size.Height, size.Planes);
        long start = series.Start ?? throw Faults.Damaged($"it ends before the pixels of {series.Name}");
        if (Math.Max(layout.Extent, layout.SampleBytes) > series.Length)
            throw Faults.Damaged($"{series.Name} has {series.Length} bytes, too few for its size");
        Raster[] rasters = [.. Enumerable.Range(0, size.Channels).Select(channel => RasterOf(layout, layout.Split(channel).Detector.Samples, size))];
        if (layout.PlannedFrames is int planned)
            source.Warn($"its acquisition was stopped after {size.Frames} of {planned} time points");
        if (layout.Rows?.Axis is LifAxis.Z or LifAxis.Time)
            source.Inform($"its rows run along {(layout.Rows.Axis == LifAxis.Z ? "z" : "time")}, so --psf optics does not suit it");
        return LazyFrame.Of(
            LifMetadata.Describe(series, layout, image, size),
            rasters.Select(raster => raster.Samples),
            (plane, band) => rasters[plane % size.Channels].Read(source.Stream, start + layout.Offset(image, size.Place(plane)), band));
    }

    private static Raster RasterOf(LifLayout layout, Samples samples, FrameInfo size)
    {
        long stride = layout.Columns?.Stride ?? samples.Bytes;
        return stride is > 0 and <= int.MaxValue && stride % samples.Bytes == 0
            ? new Raster(samples, size.Width, size.Height, (int)stride, layout.Rows?.Stride ?? 0)
            : throw Faults.Damaged("the distance between its pixels does not fit their type");
    }
}
