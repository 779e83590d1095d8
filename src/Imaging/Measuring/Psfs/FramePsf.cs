using Faint.Bregman.Operators;
using Faint.Imaging.Cameras;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Measuring.Stars;

namespace Faint.Imaging.Psfs;

/// <summary>
/// A frame's PSF in both the forms that are needed: a kernel for each channel to blur with, and a function of the place to draw
/// points with. A mosaic's channels are its four sites.
/// </summary>
internal sealed class FramePsf
{
    private const int SureStars = 6;
    private readonly FieldPsf?[] fields;
    private readonly IReadOnlyList<Kernel> given = [];
    private readonly Exposure exposure;

    /// <summary>From a kernel for each of the input's channels, which holds everywhere.</summary>
    public FramePsf(IReadOnlyList<Kernel> kernels, Exposure exposure)
        : this(exposure)
    {
        given = kernels;
        Kernels = exposure.IsMosaic ? [.. Enumerable.Repeat(KernelShapes.EveryOther(kernels[0]), exposure.Bands)] : kernels;
    }

    /// <summary>From the stars of the middle time point. Without an order, the field has the one that suits them best.</summary>
    public FramePsf(Exposure exposure, int? order, FilterContext context)
        : this(exposure)
    {
        FrameInfo info = exposure.Frame.Info;
        var observer = new Observer(exposure, PlaneGroups.Apart(info));
        var workers = new Workers(context.Threads, context.Cancellation);
        Measured = [.. fields.Select((_, set) =>
        {
            IEnumerable<int> planes = Enumerable.Range(info.Frames / 2 * info.Channels + set * exposure.Bands, exposure.Bands);
            Observation[] bands = [.. planes.Select(plane => observer.Observe(observer.Groups.Holding(plane)))];
            return new PsfBuilder(bands, exposure.IsMosaic, workers).Build()
                ?? throw new BadInputException(
                    "the frame has no lone, unsaturated stars or beads that are over a pixel wide and agree on a shape, "
                    + $"and at least {StellarLocus.FewestStars} are needed; "
                    + "give --psf an image of a star, a profile such as moffat:3.5,3, or optics");
        })];
        foreach (var (set, stars) in Measured.Index())
        {
            fields[set] = order is int wanted ? stars.OfOrder(wanted) : stars.Psf;
            Tell(stars, fields[set]!, order, context);
        }

        PsfStars.Show(context, Measured.Index().SelectMany(set => set.Item.Stars.Select(star => new PsfStar(
            exposure.Pitch * star.Pose[Pose.X], exposure.Pitch * star.Pose[Pose.Y], 0, Measured.Count > 1 ? set.Index : null,
            exposure.Pitch * set.Item.Psf.FwhmOf(star.Pose)))));
        Kernels = [.. Enumerable.Range(0, info.Channels).Select(channel => Field(channel).KernelOf(channel % exposure.Bands, Field(channel).Middle))];
    }

    private FramePsf(Exposure exposure)
    {
        this.exposure = exposure;
        fields = new FieldPsf?[exposure.Frame.Info.Channels / exposure.Bands];
        Kernels = [];
    }

    /// <summary>For each channel, in the middle of the field.</summary>
    public IReadOnlyList<Kernel> Kernels { get; }

    /// <summary>For each set of bands that see the same stars; none where the PSF was given.</summary>
    public IReadOnlyList<StarPsf> Measured { get; } = [];

    /// <summary>For each channel, where the field is at its sharpest.</summary>
    public IReadOnlyList<Kernel> Sharpest => [.. Kernels.Select((middle, channel) => !Varies(channel) ? KernelShapes.WithoutHaze(middle)
        : Field(channel).KernelOf(channel % exposure.Bands, Field(channel).Grid(5).MinBy(pose => pose[Pose.Width] - pose.Elongation)))];

    public bool Varies(int channel) => fields[channel / exposure.Bands]?.Field.Order > 0;

    /// <summary>That of the bands which this channel is among.</summary>
    public FieldPsf Field(int channel) => fields[channel / exposure.Bands] ??= Tabulate(channel / exposure.Bands);

    /// <summary>One of the input's own channels at a place in the plane, on the input's own grid. A mosaic's is that of a green site.</summary>
    public Kernel InputKernel(int channel, Func<FieldPsf, Pose> place) =>
        Field(channel).KernelOf(exposure.IsMosaic ? 1 : channel % exposure.Bands, place(Field(channel)), Field(channel).Pitch);

    /// <summary>One of the input's own channels, in the middle of the field.</summary>
    public Kernel InMiddle(int channel) => given.Count > 0 ? given[channel] : InputKernel(channel, field => field.Middle);

    /// <summary>What a report says of the PSF.</summary>
    public Dictionary<string, double> Figures(int channel) => Measured.Count == 0
        ? new() { ["psf-fwhm"] = KernelShapes.Fwhm(given[exposure.IsMosaic ? 0 : channel]) }
        : MeasuredFigures(channel);

    private Dictionary<string, double> MeasuredFigures(int channel) => new()
    {
        ["psf-stars"] = Measured[channel / exposure.Bands].Stars.Count,
        ["psf-fwhm"] = Field(channel).Pitch * Field(channel).Fwhm,
        ["psf-elongation"] = Math.Exp(2 * Field(channel).Middle.Elongation),
        ["psf-angle"] = double.RadiansToDegrees(Math.Atan2(Field(channel).Middle[Pose.Shear], Field(channel).Middle[Pose.Stretch]) / 2),
        ["psf-order"] = Field(channel).Field.Order,
    };

    private static void Tell(StarPsf stars, FieldPsf used, int? order, FilterContext context)
    {
        string variation = used.Field.Order == 0 ? "" : $" in the middle; it varies over the field, to order {used.Field.Order}";
        context.Inform($"the PSF, from {stars.Stars.Count} stars or beads, is {used.Pitch * used.Fwhm:F2} pixels wide at half maximum, "
            + $"with an elongation of {Math.Exp(2 * used.Middle.Elongation):F2}{variation}");
        if (stars.Stars.Max(star => star.Source.Significance) < StarPsf.FaintStar)
            context.Warn("the stars are faint, so the PSF is little more than a fitted profile; a longer exposure would give a better one");
        else if (stars.Stars.Count < SureStars)
            context.Warn($"the PSF rests on only {stars.Stars.Count} sources, which could be small galaxies; check its width with faint psf");
        if (order > used.Field.Order)
            context.Warn($"{stars.Stars.Count} stars are too few for --psf-order {order}, so the PSF has order {used.Field.Order}");
        if (used.Field.Order < stars.Psf.Field.Order)
            PsfCheck.Compare(stars.Stars, stars.Psf.Field, used, "deblur follows that with --psf stars and no --psf-order", context);
    }

    private FieldPsf Tabulate(int set)
    {
        FrameInfo info = exposure.Frame.Info;
        Kernel[] own = [.. Enumerable.Range(set * exposure.Bands, exposure.Bands).Select(channel => given[exposure.IsMosaic ? 0 : channel])];
        var tables = own.Distinct().ToDictionary(kernel => kernel, kernel => KernelTable.Of(kernel, exposure.Pitch));
        var constant = new ShapeField(new Shape(info.Width, info.Height), 0);
        return new FieldPsf(Array.ConvertAll(own, kernel => tables[kernel]), constant, exposure.IsMosaic);
    }
}
