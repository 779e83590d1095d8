using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Measuring;
using Faint.Imaging.Numerics;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Modelling;

/// <summary>
/// A tile's spots, as unknowns of the solve. Each is drawn into the scene between its voxels, so the blur gives it the whole PSF. It has
/// the root of its flux, a place, and a spread across and in depth: the share by which its variance is over the PSF's. They are
/// measured from the search's values, in about their standard errors.
/// </summary>
internal sealed class SpotLayer : IPointLayer
{
    private const int Root = 0, Place = 1, SpreadAcross = 4, SpreadDeep = 5, Each = 6, Axes = 3;

    // How far a place may stray from the search's, in the PSF's standard deviations, and the scatter of the spreads.
    private const double PlaceScatter = 0.6, SpreadScatter = 0.08;

    // An iteration is costly in a volume, so a flux that moves counts for only this share of what it would in a plane.
    private const double MovementShare = 0.02;

    private readonly Spot[] spots;
    private readonly double[][] starts, scales;
    private readonly double[] sigmas;
    private readonly int[] lengths, origins;
    private readonly bool wraps;
    private readonly float share;

    /// <summary>The blur's PSF has this share of a spot's light, and is off by the misfit.</summary>
    public SpotLayer(Spot[] spots, Tile tile, Blur blur, float share, PoissonTerm data, float misfit)
    {
        (this.spots, this.share) = (spots, share);
        Kernel psf = blur.Kernels[0];
        sigmas = Array.ConvertAll(KernelShapes.Widths(psf), width => width / GaussianFilter.FwhmPerSigma);
        lengths = [blur.Scene.Width, blur.Scene.Height, blur.Scene.Channels];
        origins = [tile.X.Start - blur.Margin, tile.Y.Start - blur.Margin, tile.Z.Start - (blur.Scene.Channels - blur.Data.Channels) / 2];
        wraps = blur.Scene == blur.Data;
        starts = Array.ConvertAll(spots, spot => new[] { Math.Sqrt(share * spot.Flux), spot.X, spot.Y, spot.Z, 0, 0 });
        scales = Array.ConvertAll(spots, spot => Errors(spot, tile, psf, data, misfit));
    }

    public int Length => Each * spots.Length;

    public bool IsInScene => true;

    /// <summary>The parameters of the last gradient, which after an iteration are those that it reached.</summary>
    public float[] Latest { get; private set; } = [];

    /// <summary>Each spot as the search found it, and as it is at these parameters.</summary>
    public IEnumerable<(Spot Found, Spot Solved)> Solved(float[] parameters) => spots.Select((spot, i) => State(i, parameters) is var state
        ? (spot, spot with
        {
            Flux = state[Root] * state[Root] / share,
            X = state[Place],
            Y = state[Place + 1],
            Z = state[Place + 2],
            Fwhm = spot.Fwhm * Math.Sqrt(Math.Max(1 + state[SpreadAcross], 0)),
        })
        : default);

    public void AddLight(float[] parameters, float[] light)
    {
        for (int i = 0; i < spots.Length; i++)
        {
            double[] state = State(i, parameters);
            var (xs, ys, zs) = (Taps(0, state), Taps(1, state), Taps(2, state));
            foreach (Tap z in zs)
            {
                foreach (Tap y in ys)
                {
                    foreach (Tap x in xs)
                        light[(z.At * lengths[1] + y.At) * lengths[0] + x.At] += (float)(state[Root] * state[Root] * z.Share * y.Share * x.Share);
                }
            }
        }
    }

    public double Gradient(float[] parameters, float[] slope, float[] gradient)
    {
        Latest = parameters;
        double cost = 0;
        for (int i = 0; i < spots.Length; i++)
        {
            double[] state = State(i, parameters), pulls = Pulls(state, slope);
            gradient[i * Each + Root] = (float)(2 * state[Root] * pulls[Root] * scales[i][Root]);
            for (int part = Place; part < Each; part++)
            {
                double off = (state[part] - starts[i][part]) / Scatter(part);
                gradient[i * Each + part] = (float)((state[Root] * state[Root] * pulls[part] + off / Scatter(part)) * scales[i][part]);
                cost += off * off / 2;
            }
        }

        return cost;
    }

    public double Movement(float[] from, float[] to) => MovementShare * spots.Select((spot, i) =>
    {
        double before = Math.Pow(State(i, from)[Root], 2), after = Math.Pow(State(i, to)[Root], 2);
        return Math.Pow((after - before) / Math.Max(share * spot.FluxError, IDescentSpace.Uncertainty * after), 2);
    }).Max();

    private double Scatter(int part) => part < SpreadAcross ? PlaceScatter * sigmas[part - Place] : SpreadScatter;

    private double[] State(int index, float[] parameters) =>
        [.. starts[index].Select((start, part) => start + scales[index][part] * parameters[index * Each + part])];

    // The objective's slope by the flux, and by the other parts for each unit of flux.
    private double[] Pulls(double[] state, float[] slope)
    {
        var (xs, ys, zs) = (Taps(0, state), Taps(1, state), Taps(2, state));
        var pulls = new double[Each];
        foreach (Tap z in zs)
        {
            foreach (Tap y in ys)
            {
                double light = 0, byPlace = 0, bySpread = 0;
                foreach (Tap x in xs)
                {
                    float own = slope[(z.At * lengths[1] + y.At) * lengths[0] + x.At];
                    light += own * x.Share;
                    byPlace += own * x.ByPlace;
                    bySpread += own * x.BySpread;
                }

                pulls[Root] += z.Share * y.Share * light;
                pulls[Place] += z.Share * y.Share * byPlace;
                pulls[Place + 1] += z.Share * y.ByPlace * light;
                pulls[Place + 2] += z.ByPlace * y.Share * light;
                pulls[SpreadAcross] += z.Share * (y.Share * bySpread + y.BySpread * light);
                pulls[SpreadDeep] += z.BySpread * y.Share * light;
            }
        }

        return pulls;
    }

    // Catmull and Rom's cubic keeps the light, the centre and the width. A second difference over about one sigma then adds the spread.
    private Tap[] Taps(int axis, double[] state)
    {
        double place = state[Place + axis] - origins[axis], t = place - Math.Floor(place), spread = state[axis < 2 ? SpreadAcross : SpreadDeep];
        ReadOnlySpan<double> cubic = [t * (t * (2 - t) - 1) / 2, 1 + t * t * (3 * t - 5) / 2, t * (1 + t * (4 - 3 * t)) / 2, t * t * (t - 1) / 2];
        ReadOnlySpan<double> slopes = [(t * (4 - 3 * t) - 1) / 2, t * (9 * t - 10) / 2, (1 + t * (8 - 9 * t)) / 2, t * (3 * t - 2) / 2];
        int pitch = Math.Max((int)Math.Round(sigmas[axis]), 1), first = (int)Math.Floor(place) - 1 - pitch;
        double side = sigmas[axis] * sigmas[axis] / (2 * pitch * pitch);
        var taps = new Tap[cubic.Length + 2 * pitch];
        for (int k = 0; k < cubic.Length; k++)
        {
            for (int step = 0; step < 3; step++)
            {
                double second = step == 1 ? -2 * side : side, weight = (step == 1 ? 1 : 0) + spread * second;
                ref Tap tap = ref taps[k + step * pitch];
                tap.Share += cubic[k] * weight;
                tap.ByPlace += slopes[k] * weight;
                tap.BySpread += cubic[k] * second;
            }
        }

        // The outermost voxels of an open scene stand for everything beyond, and so take no part of a spot.
        for (int k = 0; k < taps.Length; k++)
            taps[k].At = wraps ? Kernel.Modulo(first + k, lengths[axis]) : Math.Max(Math.Min(first + k, lengths[axis] - 2), 1) % lengths[axis];
        return taps;
    }

    // From the diagonal of the Fisher information in the PSF's core, with the slopes of a Gaussian.
    private double[] Errors(Spot spot, Tile tile, Kernel psf, PoissonTerm data, float misfit)
    {
        double[] information = [1 / (share * spot.Flux), .. Enumerable.Range(Place, Each - Place).Select(part => Math.Pow(Scatter(part), -2))];
        int[] reach = Array.ConvertAll(sigmas, sigma => (int)Math.Ceiling(3 * sigma));
        Shape shape = tile.Shape;
        var (left, top, front) = (spot.Column - tile.X.Start, spot.Row - tile.Y.Start, spot.Slice - tile.Z.Start);
        for (int z = Math.Max(front - reach[2], 0); z <= Math.Min(front + reach[2], shape.Channels - 1); z++)
        {
            for (int y = Math.Max(top - reach[1], 0); y <= Math.Min(top + reach[1], shape.Height - 1); y++)
            {
                for (int x = Math.Max(left - reach[0], 0); x <= Math.Min(left + reach[0], shape.Width - 1); x++)
                {
                    int i = (z * shape.Height + y) * shape.Width + x;
                    double light = share * spot.Flux * psf[x - left, y - top, z - front];
                    double variance = Math.Max(data.Counts[i], data.Background[i] + light) + data.Weights[i] * Math.Pow(misfit * light, 2);
                    double weight = data.Weights[i] * light * light / variance;
                    ReadOnlySpan<double> away = [(x - left) / sigmas[0], (y - top) / sigmas[1], (z - front) / sigmas[2]];
                    information[Root] += weight * 4 / (share * spot.Flux);
                    for (int axis = 0; axis < Axes; axis++)
                        information[Place + axis] += weight * Math.Pow(away[axis] / sigmas[axis], 2);
                    information[SpreadAcross] += weight * Math.Pow((away[0] * away[0] + away[1] * away[1]) / 2 - 1, 2);
                    information[SpreadDeep] += weight * Math.Pow((away[2] * away[2] - 1) / 2, 2);
                }
            }
        }

        return Array.ConvertAll(information, value => 1 / Math.Sqrt(value));
    }

    /// <summary>A voxel along one axis, its share of a spot, and that share's slopes.</summary>
    private struct Tap
    {
        public int At;
        public double Share, ByPlace, BySpread;
    }
}
