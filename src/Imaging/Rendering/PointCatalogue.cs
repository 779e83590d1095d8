using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring;
using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Rendering;

/// <summary>--catalogue: a row for each point and channel, in the input's pixels and units.</summary>
internal sealed class PointCatalogue(Exposure exposure, TangentPlane? sky)
{
    private readonly SortedDictionary<int, List<Row>> planes = [];

    /// <summary>Forgets a plane's rows, since a plane that is read again is restored again.</summary>
    public void Begin(int plane) => planes[plane] = [];

    public void Add(int plane, PlanePoints points, Source found, double flux, Pose pose)
    {
        int pitch = points.Psf.Pitch;
        double width = pitch * points.Psf.Tables[points.Band].Fwhm * Math.Exp(pose[Pose.Width]), gain = exposure.CameraOf(plane).Gain;
        planes[plane].Add(new Row(
            pitch * pose[Pose.X], pitch * pose[Pose.Y], flux / gain, found.FluxError[points.Band] / gain, width, found.Flags, found.TotalFlux));
    }

    /// <summary>A volume's spots go under its first plane.</summary>
    public void Add(int plane, Spot spot)
    {
        double gain = exposure.CameraOf(plane).Gain;
        planes[plane].Add(new Row(spot.X, spot.Y, spot.Flux / gain, spot.FluxError / gain, spot.Fwhm, spot.Flags, spot.Flux) { Z = spot.Z });
    }

    /// <summary>Each plane's points come brightest first, in the same order in every band.</summary>
    public void Write(TextWriter text)
    {
        FrameInfo info = exposure.Frame.Info;
        text.WriteLine("x,y,z,channel,frame,flux,flux-error,fwhm,flags" + (sky is null ? "" : ",ra,dec"));
        foreach (var (plane, rows) in planes)
        {
            string axes = $"{plane % info.Channels},{plane / (info.Channels * info.Slices)}";
            foreach (Row row in rows.OrderByDescending(row => row.Rank))
            {
                string flags = row.Flags == PointFlags.None ? "ok"
                    : row.Flags.ToString().Replace(", ", "+", StringComparison.Ordinal).ToLowerInvariant();
                double z = Math.Round(row.Z ?? plane / info.Channels % info.Slices, 3);
                text.Write(FormattableString.Invariant($"{row.X:F3},{row.Y:F3},{z},{axes},{row.Flux:G7},{row.Error:G4},{row.Fwhm:F3},{flags}"));
                text.WriteLine(sky?.At(row.X, row.Y) is var (ra, dec) ? FormattableString.Invariant($",{ra:F8},{dec:F8}") : "");
            }
        }
    }

    private readonly record struct Row(double X, double Y, double Flux, double Error, double Fwhm, PointFlags Flags, double Rank)
    {
        /// <summary>Only in a volume.</summary>
        public double? Z { get; init; }
    }
}
