using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Imaging.Psfs;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>Draws the microscopy samples: a confocal z-stack, beads under the same optics, and a movie. All light is in photons.</summary>
internal static class SampleCells
{
    private const double Aperture = 1.4, Oil = 1.518, Water = 1.33, Pinhole = 1, Pixel = 0.075, Spacing = 0.2;
    private const double Gain = 0.5, Offset = 100, ReadNoise = 1, Background = 2;
    private static readonly Shape Volume = new(48, 48, 12), Film = new(80, 80, 10);
    private static readonly Dye Green = new(0.52, 0.488), Red = new(0.61, 0.561);

    public static void Write()
    {
        FrameInfo stack = StackInfo(Green, Red) with
        {
            ChannelNames = ["Filaments", "Vesicle"],
            ChannelDetails = [new() { Colour = new Rgb(0, 255, 0) }, new() { Colour = new Rgb(255, 0, 255) }],
        };
        var microscope = new Instrument(Microscope.Confocal, new Objective(Aperture, Oil, Water, 0, IsVectorial: true), Pixel, Spacing)
        {
            Pinhole = Pinhole,
        };
        Kernel[] psfs = microscope.Psfs([Green, Red], stack, Workers.One);

        float[][] filaments = Record(Volume, Specimen.Blurred(Volume, Specimen.Filaments(Volume, count: 9, seed: 3), psfs[0]), peak: 80, seed: 1);
        float[][] vesicle = Record(Volume, Specimen.Blurred(Volume, Vesicle(), psfs[1]), peak: 70, seed: 2);
        SampleFiles.Write("cells.ome.tif", Frame.Of(stack, [.. filaments.Zip(vesicle).SelectMany(slice => new[] { slice.First, slice.Second })]));

        SampleFiles.Write("beads.ome.tif", Frame.Of(StackInfo(Green), Record(Volume, Specimen.Blurred(Volume, Beads(), psfs[0]), 2000, seed: 3)));

        var movie = new FrameInfo(Film.Width, Film.Height) { Frames = Film.Channels, PixelSize = new PixelSize(0.1, 0.1, "um") { Interval = 0.5 } };
        SampleFiles.Write("movie.tif", Frame.Of(movie, Record(Film, Drifting(), peak: 20, seed: 4)));
    }

    private static FrameInfo StackInfo(params Dye[] dyes) => new(Volume.Width, Volume.Height)
    {
        Channels = dyes.Length,
        Slices = Volume.Channels,
        PixelSize = new PixelSize(Pixel, Pixel, "um") { Z = Spacing },
        Optics = new Optics
        {
            Aperture = Aperture,
            ImmersionIndex = Oil,
            IsConfocal = true,
            Mode = "LaserScanningConfocalMicroscopy",
            Pinhole = Pinhole,
            Wavelengths = [.. dyes.Select(dye => Math.Round(1000 * dye.Emission))],
            Excitations = [.. dyes.Select(dye => Math.Round(1000 * dye.Excitation))],
        },
    };

    // A hollow sphere, 9 pixels in radius, in the middle of the stack.
    private static float[] Vesicle() => Specimen.Draw(Volume, (x, y, z) =>
    {
        double across = double.Hypot(x - Volume.Width / 2, y - Volume.Height / 2);
        double radius = double.Hypot(across, (z - Volume.Channels / 2) * Spacing / Pixel);
        return Math.Exp(-Math.Pow(radius - 9, 2) / 2);
    });

    // Four single voxels, far enough apart that each counts as a lone bead.
    private static float[] Beads() => Specimen.Draw(Volume, (x, y, z) => x % 22 == 13 && y % 22 == 13 && z == Volume.Channels / 2 ? 1 : 0);

    // Filaments seen from above, through a window that moves by a pixel in every frame.
    private static float[] Drifting()
    {
        var field = new Shape(Film.Width + Film.Channels, Film.Height, 10);
        float[] filaments = Specimen.Filaments(field, count: 28, seed: 5);
        var flat = new Shape(field.Width, field.Height);
        float[] projection = Specimen.Draw(flat, (x, y, _) =>
            Enumerable.Range(0, field.Channels).Sum(z => filaments[(z * field.Height + y) * field.Width + x]));
        float[] blurred = Specimen.Blurred(flat, projection, PsfProfile.Sample("gaussian:2"));
        return Specimen.Draw(Film, (x, y, frame) => blurred[y * field.Width + x + frame]);
    }

    /// <summary>The planes that the camera gives, in ADU, when the brightest pixel has the peak.</summary>
    private static float[][] Record(Shape shape, float[] light, double peak, int seed)
    {
        Random random = Draws.Stream(seed);
        IEnumerable<float> values = Specimen.Scaled(light, peak / light.Max(), Background)
            .Select(mean => (float)(Offset + (random.Photons(mean) + ReadNoise * random.Gaussian()) / Gain));
        return [.. values.Chunk(shape.Width * shape.Height)];
    }
}
