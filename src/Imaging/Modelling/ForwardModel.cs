using System.Numerics.Tensors;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Measuring;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Modelling;

/// <summary>A tile's problem, with its operator and its points as the types that can draw a result.</summary>
internal sealed record TileProblem(Tile Tile, IFrameOperator Operator, PoissonProblem Problem)
{
    public PointLayer? Points { get; init; }

    public SpotLayer? Spots { get; init; }

    /// <summary>Multiplies a solver's scene, where the operator has only a part of the PSF.</summary>
    public float Gain { get; init; } = 1;

    /// <summary>The part of the scene that is fixed under bright sources, to which a solver's scene adds.</summary>
    public float[]? Pedestal { get; init; }
}

/// <summary>The third step: how a scene and its points give the counts, as a problem for each tile.</summary>
internal sealed class ForwardModel(FramePsf psf, int bands, Boundary boundary, VolumeModel? volume, Workers workers)
{
    // What b-red-fast holds for each value of the scene and of the FFT's grid, and for each kernel of a PSF that varies.
    private const int SceneBytes = 92, GridBytes = 13, KernelBytes = 8;

    // Under starlight of so many times the noise, the scene starts as its surroundings are. What the PSF misses there would start it
    // with a ring, which the prior takes dozens of iterations to fill.
    private const float Glare = 6;
    private readonly IReadOnlyList<Kernel> kernels = psf.Kernels;
    private readonly PsfBasis?[] bases =
        [.. psf.Kernels.Select((_, channel) => psf.Varies(channel) ? new PsfBasis(psf.Field(channel), channel % bands) : null)];

    /// <summary>Points that are not free stay as the search found them, in the background.</summary>
    public TileProblem Pose(Measurement measured, Tile tile, bool pointsAreFree = true)
    {
        if (volume is not null)
            return volume.Pose(measured, tile, pointsAreFree);
        IFrameOperator blur = Operator(measured.Seen, tile);
        if (measured.Points is not { Sources.Count: > 0 } points)
            return new TileProblem(tile, blur, PoissonProblem.Of(blur, measured.Term(tile)));

        float[] sky = measured.Sky.Under(tile, measured.Seen.Shape), starlight = Starlight.On(tile, points, workers);
        float[] missed = Starlight.Missed(tile, points), clear = missed;
        PoissonTerm data = measured.Term(tile);
        for (int i = 0; i < starlight.Length; i++)
        {
            float misfit = PsfMisfit.Least * starlight[i] + missed[i];
            data.Background[i] += Math.Max(starlight[i], 0);
            data.Weights[i] /= 1 + data.Weights[i] * misfit * misfit / data.Background[i];
            clear[i] = starlight[i] * starlight[i] < Glare * Glare * (sky[i] + 1) ? data.Weights[i] : 0;
        }

        float[] pedestal = blur.Extend(Starlight.Pedestal(tile, points, measured.Sky)), floor = blur.Extend(sky), light = starlight;
        blur.Apply(pedestal, light);
        TensorPrimitives.Add(floor, pedestal, floor);
        AddToBackground(data, light, 1, sky);
        var posed = new TileProblem(tile, blur, PoissonProblem.Of(blur, data, floor, clear)) { Pedestal = pedestal };
        Source[] free = [.. points.Sources.Where(point => pointsAreFree && PointSearch.Owns(tile.Whole, measured.Seen.Shape, point))];
        if (free.Length == 0)
            return posed;

        // What the layer will add is taken out of the background again, which leaves the far wings there.
        var layer = new PointLayer(points, free, tile, data, sky, workers);
        Array.Clear(light);
        layer.AddLight(new float[layer.Length], light);
        AddToBackground(data, light, -1, sky);
        return posed with { Problem = posed.Problem with { Points = layer }, Points = layer };
    }

    /// <summary>The problem as the science prior needs it at few photons if it is to be tempered, and under the noise's own spectrum.</summary>
    public PoissonProblem ForSolver(PoissonProblem problem, Observation seen, bool tempered)
    {
        Shape shape = problem.Operator.Data;
        PoissonTerm data = tempered ? FewPhotons.Temper(problem.Data, shape, problem.Psf, problem.Worth) : problem.Data;
        WhiteningTerm? whitening = seen.Spectrum is null ? null : Whitening.Term(seen.Spectrum, shape, data, workers);
        return problem with { Data = data, Whitening = whitening };
    }

    /// <summary>What the tiles need, given the bytes held for each value of the whole, and those that a solver adds for each of a tile.</summary>
    public Tiling Tiling(Shape whole, int heldBytes, int extraBytes)
    {
        if (volume is not null)
            return volume.Tiling(heldBytes, SceneBytes + extraBytes, GridBytes);
        int reach = kernels.Max(kernel => kernel.Reach(0.99)), margin = 2 * Math.Min(reach, Blur.WidestMargin);
        int side = kernels.Max(kernel => Math.Max(kernel.Width, kernel.Height));
        int sceneBytes = SceneBytes + extraBytes + bases.Max(basis => basis is null ? 0 : KernelBytes * (basis.Kernels.Count + 1));
        return new Tiling(whole, 48 + 3 * reach, heldBytes, Bytes) { Periodic = boundary == Boundary.Periodic };

        double Bytes(Shape tile) => tile.Channels
            * ((double)sceneBytes * (tile.Width + margin) * (tile.Height + margin) + (double)GridBytes * (tile.Width + side) * (tile.Height + side));
    }

    // Rounding must not take it under the sky.
    private static void AddToBackground(PoissonTerm data, float[] light, float factor, float[] sky)
    {
        TensorPrimitives.MultiplyAdd(light, factor, data.Background, data.Background);
        TensorPrimitives.Max(data.Background, sky, data.Background);
        TensorPrimitives.Max(data.Background, PoissonTerm.LeastBackground, data.Background);
    }

    private IFrameOperator Operator(Observation seen, Tile tile)
    {
        Boundary own = tile.Covers(seen.Shape) ? boundary : Boundary.Open;
        if (bases[seen.Group.Planes[0] % kernels.Count] is not { Kernels.Count: > 1 } basis)
            return new Blur(Array.ConvertAll(seen.Group.Planes, plane => kernels[plane % kernels.Count]), tile.Shape, own, workers);
        return new VaryingBlur(basis.Kernels, Shares, tile.Shape, own, workers);

        void Shares(int kernel, int left, int row, Span<float> into) => basis.Shares(kernel, tile.X.Start + left, tile.Y.Start + row, into);
    }
}
