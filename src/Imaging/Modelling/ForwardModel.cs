using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Measuring;

namespace Faint.Imaging.Modelling;

/// <summary>The third step: how a scene gives the counts, as a problem for each tile.</summary>
internal sealed class ForwardModel(IReadOnlyList<Kernel> kernels, Boundary boundary, Workers workers)
{
    // What b-red-fast holds for each value of the scene and of the FFT's grid. The other solvers hold less.
    private const int SceneBytes = 92, GridBytes = 13;

    private bool IsVolume => kernels[0].Depth > 1;

    public TileProblem Pose(Measurement measured, Tile tile)
    {
        Kernel[] own = Array.ConvertAll(measured.Seen.Group.Planes, plane => kernels[plane % kernels.Count]);
        var blur = new Blur(own, tile.Shape, tile.Covers(measured.Seen.Shape) ? boundary : Boundary.Open, workers);
        return new TileProblem(tile, blur, PoissonProblem.Of(blur, measured.Term(tile)));
    }

    /// <summary>What the tiles need, given the bytes held for each value of the whole, and those that a solver adds for each of a tile.</summary>
    public Tiling Tiling(Shape whole, int heldBytes, int extraBytes)
    {
        int reach = kernels.Max(kernel => kernel.Reach(0.99)), margin = 2 * Math.Min(reach, Blur.WidestMargin);
        int side = kernels.Max(kernel => Math.Max(kernel.Width, kernel.Height)), depth = kernels.Max(kernel => kernel.Depth);
        return new Tiling(whole, IsVolume ? 24 + reach : 48 + 3 * reach, heldBytes, Bytes)
        {
            OverlapInDepth = IsVolume ? 6 + 2 * kernels.Max(kernel => kernel.ReachInDepth(0.9)) : null,
            Periodic = boundary == Boundary.Periodic,
        };

        double Bytes(Shape tile)
        {
            double scene = (double)(tile.Width + margin) * (tile.Height + margin) * (tile.Channels + (IsVolume ? 2 * Blur.DeepestMargin : 0));
            double grid = (double)(tile.Width + side) * (tile.Height + side) * (tile.Channels + depth - 1);
            return (SceneBytes + extraBytes) * scene + GridBytes * grid;
        }
    }
}

/// <summary>A tile's problem, with its operator as one that knows which part of the scene lies under the tile.</summary>
internal sealed record TileProblem(Tile Tile, IFrameOperator Operator, PoissonProblem Problem);
