using System.Runtime.ExceptionServices;

namespace Faint.Bregman;

/// <summary>The threads that a computation may use, and the token that stops it. No result depends on the count.</summary>
/// <param name="Count">The most threads to use at once.</param>
/// <param name="Cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
public sealed record Workers(int Count, CancellationToken Cancellation = default)
{
    // Fixed, so that sums are rounded alike on any number of threads; small enough for scratch space on the stack.
    internal const int ChunkLength = 4096;

    // Below this many values, waking a thread costs more than it saves.
    private const int ParallelLength = 16 * ChunkLength;

    /// <summary>The calling thread alone.</summary>
    public static Workers One { get; } = new(1);

    /// <summary>Splits [0, count) into one run for each thread, and calls the body with (thread, start, end).</summary>
    internal void Split(int count, Action<int, int, int> body)
    {
        Cancellation.ThrowIfCancellationRequested();
        int parts = Math.Min(Count, count);
        if (parts <= 1)
        {
            body(0, 0, count);
            return;
        }

        try
        {
            Parallel.For(0, parts, part => body(part, (int)((long)count * part / parts), (int)((long)count * (part + 1) / parts)));
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>Calls the body for each of some jobs of uneven size. A thread takes the next one when it is free.</summary>
    internal void Each(int count, Action<int> body)
    {
        int next = -1;
        Split(count, (_, _, _) =>
        {
            for (int job; (job = Interlocked.Increment(ref next)) < count;)
            {
                Cancellation.ThrowIfCancellationRequested();
                body(job);
            }
        });
    }

    /// <summary>These workers, or only the caller where that many values are too few to share.</summary>
    internal Workers For(int length) => length >= ParallelLength ? this : this with { Count = 1 };

    /// <summary>Calls the body with (start, length) for each chunk of an array.</summary>
    internal void EachChunk(int length, Action<int, int> body) =>
        For(length).Split(Chunks(length), (_, first, last) =>
        {
            for (int chunk = first; chunk < last; chunk++)
                body(chunk * ChunkLength, Math.Min(ChunkLength, length - chunk * ChunkLength));
        });

    /// <summary>Adds up the body's value for each chunk, in order and in double precision.</summary>
    internal double Sum(int length, Func<int, int, double> body)
    {
        var sums = new double[Chunks(length)];
        EachChunk(length, (start, count) => sums[start / ChunkLength] = body(start, count));
        return sums.Sum();
    }

    /// <summary>The same for several sums, which the body writes for each chunk.</summary>
    internal double[] Sums(int length, int count, Action<int, int, Span<double>> body)
    {
        double[] parts = new double[Chunks(length) * count], sums = new double[count];
        EachChunk(length, (start, values) => body(start, values, parts.AsSpan(start / ChunkLength * count, count)));
        for (int i = 0; i < parts.Length; i++)
            sums[i % count] += parts[i];
        return sums;
    }

    private static int Chunks(int length) => (length + ChunkLength - 1) / ChunkLength;
}
