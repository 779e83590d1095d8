using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Faint.Bregman.Solvers;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Modelling;

/// <summary>
/// A tile's points in one band, as unknowns of the solve. Each has the root of its flux, its pose, and a halo: the logarithm
/// of its wings over the PSF's, which is least well known there. They are measured from the search's values, along the axes of the
/// point's Fisher information and in its standard errors. Its light is never negative, since the Poisson term would not feel that.
/// </summary>
internal sealed class PointLayer : IPointLayer
{
    // The places of the parts. The pose's lie between these, in the order of a star image's slopes.
    private const int Root = 0, Halo = StarImage.Terms, Each = Halo + 1;

    // A point moves the pixels where its light is over this share of the noise, and at least those within so many widths.
    private const double Felt = 0.1, LeastWidths = 2;

    // How far its place may stray from the search's, in widths: alone, and where other bands have helped to fix it.
    private const double PlaceScatter = 0.25, SharedPlaceScatter = 0.05;

    // Past so many widths from there, the prior rises as the sixth power. A point that left its window could have any flux.
    private const double Tether = 0.4;

    // The halo has half of its effect at so many widths.
    private const double HaloWidths = 3;

    // Its prior is Huber's, with this standard deviation up to the knee. A freer halo trades light with the smooth layer and settles
    // slowly, but a PSF that was guessed can be far off.
    private const double HaloScatter = 0.05, HaloKnee = 0.02;

    // The search's fit, on a stiff local background, counts this many times as much as the point's pixels do in the solve. Without it a point
    // and the smooth layer under it trade light for a hundred iterations, and end no nearer the truth.
    private const double Anchor = 3;

    private readonly Workers workers;
    private readonly PlanePoints points;
    private readonly Shape shape;
    private readonly (double X, double Y) origin;
    private readonly Unknown[] unknowns;

    /// <summary>The data hold all the starlight in their background.</summary>
    public PointLayer(PlanePoints points, IReadOnlyList<Source> free, Tile tile, PoissonTerm data, float[] sky, Workers workers)
    {
        (this.points, this.workers) = (points, workers);
        shape = tile.Shape;
        origin = points.OriginOf(tile);
        unknowns = new Unknown[free.Count];
        workers.Each(free.Count, i => unknowns[i] = Prepare(free[i], data, sky));
    }

    public int Length => Each * unknowns.Length;

    public bool IsInScene => false;

    /// <summary>The parameters of the last gradient, which after an iteration are those that it reached.</summary>
    public float[] Latest { get; private set; } = [];

    private PsfTable Table => points.Psf.Tables[points.Band];

    /// <summary>Each point as the search found it, with its whole flux and its pose at these parameters.</summary>
    public IEnumerable<(Source Source, double Flux, Pose Pose)> Solved(float[] parameters) => unknowns.Select((unknown, i) =>
    {
        Pose pose = State(i, parameters).Pose;

        // Coma moves a star's light much as a shift does, so the place is the likeliest at the PSF's own coma.
        foreach (var (place, coma) in (ReadOnlySpan<(int, int)>)[(Pose.X, Pose.ComaX), (Pose.Y, Pose.ComaY)])
            pose[place] -= unknown.Covariance(1 + place, 1 + coma) / unknown.Covariance(1 + coma, 1 + coma) * (pose[coma] - unknown.Usual[coma]);
        return (unknown.Source, Flux(i, parameters), pose);
    });

    public void AddLight(float[] parameters, float[] light) => workers.Split(shape.Height, (_, top, bottom) =>
    {
        for (int i = 0; i < unknowns.Length; i++)
        {
            var (from, to) = unknowns[i].Window.Rows(bottom);
            if (to > Math.Max(from, top))
                AddLight(i, parameters, light, Math.Max(from, top), to);
        }
    });

    public double Gradient(float[] parameters, float[] slope, float[] gradient)
    {
        Latest = parameters;
        var costs = new double[unknowns.Length];
        workers.Each(unknowns.Length, i => costs[i] = Gradient(i, parameters, slope, gradient.AsSpan(i * Each, Each)));
        return costs.Sum();
    }

    // As with a pixel of the scene, a share of the flux counts as uncertain beside its photons.
    public double Movement(float[] from, float[] to) => unknowns.Select((unknown, i) =>
        (Flux(i, to) - Flux(i, from)) / Math.Max(unknown.Source.FluxError[points.Band], IDescentSpace.Uncertainty * Flux(i, to)))
        .Average(change => change * change);

    private double Flux(int index, float[] parameters) =>
        State(index, parameters) is var (root, _, halo) ? root * root * (1 + double.ExpM1(halo) * unknowns[index].HaloShare) : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLight(int index, float[] parameters, float[] light, int top, int bottom)
    {
        Unknown unknown = unknowns[index];
        var (root, pose, halo) = State(index, parameters);
        var image = new StarImage(Table, pose);
        double placeX = pose[Pose.X] - origin.X, placeY = pose[Pose.Y] - origin.Y;
        float flux = (float)(root * root), haloFlux = (float)(flux * double.ExpM1(halo));
        for (int y = top; y < bottom; y++)
        {
            for (var (x, end) = unknown.Window.Columns(y, shape.Width); x < end; x += Octet.Length)
            {
                Vector256<float> share = Vector256.MaxNative(image.At(Octet.From(x - placeX), Vector256.Create((float)(y - placeY))), default);
                Octet.Add(light, y * shape.Width + x, end - x, (Vector256.Create(flux) + haloFlux * unknown.InHalo(x, y)) * share);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gradient(int index, float[] parameters, float[] slope, Span<float> gradient)
    {
        Unknown unknown = unknowns[index];
        var (root, pose, halo) = State(index, parameters);
        var image = new StarImage(Table, pose);
        double placeX = pose[Pose.X] - origin.X, placeY = pose[Pose.Y] - origin.Y;
        Span<Vector256<float>> terms = stackalloc Vector256<float>[Halo], sums = stackalloc Vector256<float>[Each];
        float haloGain = (float)double.ExpM1(halo);
        for (var (y, bottom) = unknown.Window.Rows(shape.Height); y < bottom; y++)
        {
            for (var (x, end) = unknown.Window.Columns(y, shape.Width); x < end; x += Octet.Length)
            {
                image.WithSlopes(Octet.From(x - placeX), Vector256.Create((float)(y - placeY)), terms);
                Vector256<float> pull = Octet.Read(slope, y * shape.Width + x, end - x) & Vector256.GreaterThan(terms[Root], default);
                Vector256<float> inHalo = pull * unknown.InHalo(x, y);
                sums[Halo] += terms[Root] * inHalo;
                pull += haloGain * inHalo;
                for (int k = 0; k < terms.Length; k++)
                    sums[k] += terms[k] * pull;
            }
        }

        Span<double> plain = stackalloc double[Each];
        plain[Root] = 2 * root * Vector256.Sum(sums[Root]);
        double bend = double.Hypot(1, halo / HaloKnee), cost = Math.Pow(HaloKnee / HaloScatter, 2) * (bend - 1);
        plain[Halo] = root * root * Math.Exp(halo) * Vector256.Sum(sums[Halo]) + halo / (HaloScatter * HaloScatter * bend);
        for (int part = 0; part < Pose.Length; part++)
        {
            double scatter = Scatter(part, unknown.Usual), off = (pose[part] - unknown.Usual[part]) / scatter;
            plain[1 + part] = root * root * Vector256.Sum(sums[1 + part]) + off / scatter;
            cost += off * off / 2;
        }

        double tether = Tether * points.Psf.FwhmOf(unknown.Usual);
        foreach (int part in (ReadOnlySpan<int>)[Pose.X, Pose.Y])
        {
            double off = (pose[part] - unknown.Usual[part]) / tether, fifth = off * off * off * off * off;
            plain[1 + part] += fifth / tether;
            cost += fifth * off / 6;
        }

        for (int axis = 0; axis < Each; axis++)
        {
            double strayed = parameters[index * Each + axis], along = Anchor / (1 + Anchor) * strayed;
            cost += along * strayed / 2;
            for (int k = 0; k < Each; k++)
                along += unknown.Axes[axis * Each + k] * plain[k];
            gradient[axis] = (float)along;
        }

        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Root, Pose Pose, double Halo) State(int index, float[] parameters)
    {
        Unknown unknown = unknowns[index];
        double root = unknown.Root, halo = 0;
        Pose pose = unknown.Source.Pose;
        for (int axis = 0; axis < Each; axis++)
        {
            float along = parameters[index * Each + axis];
            root += along * unknown.Axes[axis * Each + Root];
            halo += along * unknown.Axes[axis * Each + Halo];
            for (int part = 0; part < Pose.Length; part++)
                pose[part] += along * unknown.Axes[axis * Each + 1 + part];
        }

        return (root, pose, halo);
    }

    private double Scatter(int part, in Pose usual) =>
        part >= Pose.Width ? points.Psf.Scatter[part] : (points.Psf.Bands > 1 ? SharedPlaceScatter : PlaceScatter) * points.Psf.FwhmOf(usual);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Unknown Prepare(Source source, PoissonTerm data, float[] sky)
    {
        double placeX = source.Pose[Pose.X] - origin.X, placeY = source.Pose[Pose.Y] - origin.Y;
        double flux = points.FluxOf(source), width = points.Psf.FwhmOf(source.Pose);
        float under = sky[Math.Clamp((int)placeY, 0, shape.Height - 1) * shape.Width + Math.Clamp((int)placeX, 0, shape.Width - 1)];
        double least = LeastWidths * width * Math.Exp(source.Pose.Elongation) + source.SaturatedRadius;
        var window = new Disc(placeX, placeY, Math.Max(points.Psf.Reach(points.Band, source.Pose, flux, Felt * Math.Sqrt(under + 1)), least));
        var unknown = new Unknown(source, Math.Sqrt(flux), points.Psf.Field.At(source.Pose), window, HaloWidths * width + source.SaturatedRadius);

        // A flux that is lost in its error still has to be able to move.
        float felt = (float)(flux + source.FluxError[points.Band]);
        var image = new StarImage(Table, source.Pose);
        Span<Vector256<float>> terms = stackalloc Vector256<float>[Each], information = stackalloc Vector256<float>[Each * Each];
        for (var (y, bottom) = window.Rows(shape.Height); y < bottom; y++)
        {
            for (var (x, end) = window.Columns(y, shape.Width); x < end; x += Octet.Length)
            {
                int i = y * shape.Width + x;
                image.WithSlopes(Octet.From(x - placeX), Vector256.Create((float)(y - placeY)), terms);
                terms[Halo] = (terms[Root] * unknown.InHalo(x, y)) & Vector256.LessThan(Octet.From(x), Vector256.Create((float)end));
                unknown.HaloShare += Vector256.Sum(terms[Halo]);
                Vector256<float> variance = Vector256.Max(Octet.Read(data.Background, i, end - x), Octet.Read(data.Counts, i, end - x));
                Vector256<float> weight = Octet.Read(data.Weights, i, end - x) / Vector256.Max(variance, Vector256.Create(1e-6f));
                for (int k = 0; k < Each; k++)
                {
                    for (int j = 0; j <= k; j++)
                        information[k * Each + j] += weight * terms[k] * terms[j];
                }
            }
        }

        var equations = new NormalEquations(Each);
        for (int k = 0; k < Each; k++)
        {
            equations.AddPrior(k, 0, k == Root ? Math.Sqrt(felt) : k == Halo ? HaloScatter : Scatter(k - 1, unknown.Usual));
            for (int j = 0; j <= k; j++)
                equations.Add(k, j, Factor(k) * Factor(j) * Vector256.Sum(information[k * Each + j]));
        }

        unknown.Axes = Array.ConvertAll(equations.Whitening(), step => step / Math.Sqrt(1 + Anchor));
        return unknown;

        double Factor(int part) => part == Root ? 2 * Math.Sqrt(felt) : felt;
    }

    private sealed class Unknown(Source source, double root, Pose usual, Disc window, double haloRadius)
    {
        private readonly float middleX = (float)window.X, middleY = (float)window.Y, haloFourth = (float)Math.Pow(haloRadius, 4);

        public Source Source => source;

        public double Root => root;

        /// <summary>The mean of the pose's prior.</summary>
        public Pose Usual => usual;

        public Disc Window => window;

        /// <summary>The step in the parts that each parameter stands for.</summary>
        public double[] Axes { get; set; } = [];

        /// <summary>The share of the point's light that its halo multiplies.</summary>
        public double HaloShare { get; set; }

        public double Covariance(int part, int other) => Enumerable.Range(0, Each).Sum(axis => Axes[axis * Each + part] * Axes[axis * Each + other]);

        /// <summary>For eight pixels from this one on.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<float> InHalo(int x, int y)
        {
            Vector256<float> dx = Octet.From(x - middleX), square = dx * dx + Vector256.Create((y - middleY) * (y - middleY));
            return square * square / (square * square + Vector256.Create(haloFourth));
        }
    }
}
