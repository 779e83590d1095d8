using Faint.Imaging.Measuring;
using Faint.Imaging.Modelling;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Neighbours;

/// <summary>Denoises counts under white, even noise: those of one plane, or of three neighbours.</summary>
internal delegate float[] CountDenoiser(Shape shape, float[] counts);

/// <summary>Estimates the mean counts of a frame's planes, each with the help of its neighbours if it has a reach.</summary>
internal sealed class StackDenoiser
{
    private readonly Observer observer;
    private readonly TileLoop tiles;
    private readonly FilterContext context;
    private readonly Workers workers;
    private readonly CountDenoiser denoise;
    private readonly Guides? guides;
    private readonly Pooling? pooling;

    public StackDenoiser(Observer observer, Reach? reach, TileLoop tiles, CountDenoiser denoise, FilterContext context)
    {
        (this.observer, this.tiles, this.denoise, this.context) = (observer, tiles, denoise, context);
        workers = new Workers(context.Threads, context.Cancellation);
        guides = reach is null ? null : new Guides(reach, Observe, Guide);
        pooling = reach is { PooledSteps: > 0 } ? new Pooling(reach, guides!, observer.Groups.Shape, workers) : null;
    }

    /// <summary>Changes each plane as it is observed.</summary>
    public Action<Observation>? Alter { get; init; }

    public Observation Seen(int plane) => guides?.Seen(plane) ?? Observe(plane);

    /// <summary>Null where no photons are pooled.</summary>
    public PooledPlane? Pool(int plane) => pooling?.Pool(plane);

    /// <summary>Does the work that is common to a plane's tiles, and returns how to get each one's means.</summary>
    public Func<Tile, float[]> Means(Observation seen)
    {
        int plane = seen.Group.Planes[0];
        if (guides is null)
            return tile => Denoise([seen], tile);
        guides.KeepAround(plane);
        if (Pool(plane) is not { } pooled)
            return tile => [.. tile.Cut(guides.Of(plane), seen.Shape)];
        return tile => pooled.Denoise(tile, seen.Shape, (shape, counts) => Even(seen, shape, counts));
    }

    private Observation Observe(int plane)
    {
        Observation seen = observer.ObserveClean(observer.Groups.Holding(plane), null, context);
        Alter?.Invoke(seen);
        return seen;
    }

    private float[] Guide(Observation[] planes)
    {
        Shape whole = planes[0].Shape with { Channels = planes.Length };
        float[]? means = null;
        foreach (Tile tile in tiles.Tiles)
            (tile with { Z = Stretch.Of(0, planes.Length) }).Gather(Denoise(planes, tile), ref means, whole);
        return means!;
    }

    private float[] Denoise(Observation[] planes, Tile tile)
    {
        Shape shape = tile.Shape with { Channels = planes.Length };
        float[] counts = Joined(planes, seen => Inpainting.Fill(tile.Shape, seen.Recorded(tile)));
        return !planes.Any(seen => seen.IsWeighted) ? Even(planes[0], shape, counts)
            : Whitening.Denoise(
                Joined(planes, seen => seen.Weights(tile, withSaturated: true)), shape, counts, (own, even) => Even(planes[0], own, even));
    }

    private static float[] Joined(Observation[] planes, Func<Observation, float[]> values) =>
        planes is [Observation only] ? values(only) : [.. values(planes[0]), .. values(planes[1]), .. values(planes[2])];

    private float[] Even(Observation seen, Shape shape, float[] counts) =>
        seen.Spectrum is null ? White(shape, counts) : Whitening.Denoise(seen.Spectrum, shape, counts, White, workers);

    private float[] White(Shape shape, float[] counts) => SharedNoise.Denoise(shape, counts, denoise.Invoke);
}
