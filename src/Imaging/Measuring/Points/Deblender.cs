namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// Chooses what best explains a source's light: nothing, a point, a few points, or something of another shape. Each explanation
/// costs its chi-square and a price for what it adds. The source's close companions are fitted with it.
/// </summary>
internal sealed class Deblender(Patch patch, double excess)
{
    // A lone point has passed the matched filter already. One beside another has to earn its place, and a free shape likewise.
    private const double LonePrice = 4, CompanionPrice = 11, ShapePrice = 12;

    // A point is no wider or longer than the PSF by more than so many times the stars' scatter and its own error. Nor is it far narrower.
    private const double Scatters = 2.5, NarrowTolerance = 0.35;

    // In PSF widths: points any closer are one, and those within the second distance are companions.
    private const double Closest = 0.35, Close = 1.3;

    // A source any wider than this, as a logarithm, is no blend of a few stars.
    private const double WidestBlend = 0.65;

    // A reduced chi-square over the first leaves room for more parts. A point on something wider is the second many times as high.
    private const double PoorFit = 1.3, OverHost = 1.5;
    private const int MostParts = 4;

    /// <summary>Whether a source may turn out to be several points.</summary>
    public bool Splits { get; init; } = true;

    /// <summary>What takes the place of the group, whose first member is the one in question. None of it is drawn on the patch.</summary>
    public Source[] Explain(Source[] group, int backgroundOrder)
    {
        var fit = new GroupFit(patch, group, backgroundOrder);
        Source source = group[0];
        Fitted free = fit.Fit([source.Copy(extended: true), .. group[1..]]);
        Source[] companions = free.Sources[1..];
        Fitted point = fit.Fit([AsPoint(source.IsExtended ? free.Sources[0] : source), .. companions]);
        double scale = Math.Max(excess * excess, Math.Min(free.ChiSquare, point.ChiSquare) / fit.Freedom);

        // A free shape that comes out as the PSF's has only fitted the background better.
        List<Fitted> choices = IsLikeThePsf(free.Sources[0].Pose, 0) && IsSound(point, scale) ? [point] : [free, point];
        if (free.Sources[0].TotalFlux < 0 || point.Sources[0].TotalFlux < 10 * Math.Sqrt(scale) * point.FluxError(0, 0) * patch.Bands.Length)
            choices.Add(fit.Fit(companions));
        if (Array.FindAll(companions, other => IsClose(other, source)) is { Length: > 0 } close)
            choices.Add(fit.Fit([Merged([free.Sources[0], .. close]), .. companions.Except(close)]));
        if (Splits && Best() is { Sources: [{ IsExtended: true } wide, ..] } blend && blend.Sources.Length == group.Length)
        {
            choices.AddRange(Split(fit, wide, blend.Sources[1..], Price(blend), Price));
            if (blend.ChiSquare > PoorFit * excess * excess * fit.Freedom && OnAHost(fit, wide, blend.Sources[1..]) is Fitted hosted)
                choices.Add(hosted);
        }
        else if (Splits && !choices.Contains(free) && point.ChiSquare > PoorFit * excess * excess * fit.Freedom)
        {
            // A bright pair can be nearly as narrow as one star. So can a star under a poor PSF, but two points fit that no better.
            choices.AddRange(Split(fit, free.Sources[0], companions, 0, Price)
                .Where(pair => pair.ChiSquare < PoorFit * excess * excess * fit.Freedom));
        }

        return Best()?.Sources ?? companions;

        Fitted? Best() => choices.Where(choice => IsSound(choice, scale)).MinBy(Price);

        double Price(Fitted choice)
        {
            double price = choice.ChiSquare / scale + choice.Cost - choice.ChiSquare;
            foreach (var (i, one) in choice.Sources.Index())
                price += (choice.Sources.Take(i).Any(other => IsClose(one, other)) ? CompanionPrice : LonePrice) + (one.IsExtended ? ShapePrice : 0);
            return price;
        }
    }

    // Two points along the long axis, and then one more at a time where most light is left, for as long as that helps.
    private IEnumerable<Fitted> Split(GroupFit fit, Source wide, Source[] companions, double toBeat, Func<Fitted, double> price)
    {
        Pose usual = patch.Psf.Field.At(wide.Pose);
        double wider = wide.Pose[Pose.Width] - usual[Pose.Width], longer = wide.Pose.EllipticityFrom(usual);
        if (wider is < 0 or > WidestBlend || longer < 0.15 * wider)
            yield break;
        double angle = Math.Atan2(wide.Pose[Pose.Shear] - usual[Pose.Shear], wide.Pose[Pose.Stretch] - usual[Pose.Stretch]) / 2;
        double half = 0.45 * patch.Psf.FwhmOf(usual) * Math.Sqrt(Math.Exp(2 * (wider + longer)) - 1);
        Fitted parts = fit.Fit([Part(half, 0.55), Part(-half, 0.45), .. companions]);
        yield return parts;
        for (int count = 3; count <= MostParts && price(parts) > toBeat && toBeat > PoorFit * fit.Freedom; count++)
        {
            var (x, y) = fit.Brightest(parts);
            yield return parts = fit.Fit([new Source(patch.Psf.Field.At(x, y), wide.Copy(false, 0.1).Flux, false), .. parts.Sources]);
        }

        Source Part(double along, double share)
        {
            Source part = wide.Copy(extended: false, share);
            part.Pose = patch.Psf.Field.At(wide.Pose[Pose.X] + along * Math.Cos(angle), wide.Pose[Pose.Y] + along * Math.Sin(angle));
            return part;
        }
    }

    // A star on a knot or a galaxy's core, which no polynomial describes.
    private Fitted? OnAHost(GroupFit fit, Source wide, Source[] companions)
    {
        Source point = wide.Copy(extended: false, 0.4), host = wide.Copy(extended: true, 0.6);
        point.Pose = patch.Psf.Field.At(wide.Pose);
        if (wide.Pose[Pose.Width] - point.Pose[Pose.Width] is < 0 or > WidestBlend)
            return null;
        host.Pose[Pose.Width] = point.Pose[Pose.Width] + WidestBlend;
        Fitted fitted = fit.Fit([point, host, .. companions]);
        return Height(fitted.Sources[0]) > OverHost * Height(fitted.Sources[1]) ? fitted : null;

        static double Height(Source source) => source.TotalFlux * Math.Exp(-2 * source.Pose[Pose.Width]);
    }

    private bool IsSound(Fitted choice, double scale)
    {
        foreach (var (i, source) in choice.Sources.Index())
        {
            if (!(source.TotalFlux > 0 && double.IsFinite(choice.Cost)))
                return false;
            if (source.IsExtended)
                continue;
            if (!IsLikeThePsf(source.Pose, Math.Sqrt(scale) * choice.PoseError(i)[Pose.Width]))
                return false;
            if (choice.Sources.Take(i).Any(other => other.Pose.DistanceTo(source.Pose) < Closest * patch.Psf.FwhmOf(source.Pose)))
                return false;
        }

        return true;
    }

    private bool IsLikeThePsf(in Pose pose, double error)
    {
        Pose usual = patch.Psf.Field.At(pose);
        double scatter = patch.Psf.Scatter[Pose.Width], slack = Scatters * (scatter + Math.Min(error, scatter));
        double wider = pose[Pose.Width] - usual[Pose.Width];
        return wider < slack && wider > -NarrowTolerance && pose.EllipticityFrom(usual) < slack;
    }

    private bool IsClose(Source one, Source other) => one.Pose.DistanceTo(other.Pose) < Close * patch.Psf.FwhmOf(patch.Psf.Field.At(one.Pose));

    private Source AsPoint(Source source)
    {
        Source point = source.Copy(extended: false);
        if (source.IsExtended)
            point.Pose = patch.Psf.Field.At(source.Pose);
        return point;
    }

    private static Source Merged(Source[] parts)
    {
        Source merged = parts.MaxBy(part => part.TotalFlux)!.Copy(extended: true);
        for (int band = 0; band < merged.Flux.Length; band++)
            merged.Flux[band] = parts.Sum(part => part.Flux[band]);
        return merged;
    }
}
