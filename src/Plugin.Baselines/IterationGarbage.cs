using Faint.Bregman;
using Faint.Bregman.Solvers;

namespace Faint.Baselines;

/// <summary>For solvers that make new arrays in each iteration, which would otherwise pile up past --memory.</summary>
internal static class IterationGarbage
{
    /// <summary>What such a solver's iteration allocates for each value, beyond what b-red-fast holds. It was measured.</summary>
    public const int BytesPerValue = 60;

    /// <summary>The same watcher, which also frees each iteration's arrays if they are large beside the memory.</summary>
    public static Watcher Freed(Watcher watcher, Shape scene, RunContext context) => (done, reached, current) =>
    {
        watcher(done, reached, current);
        if (scene.Length > context.Memory / 2000)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    };
}
