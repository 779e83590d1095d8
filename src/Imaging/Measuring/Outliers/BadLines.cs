using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Imaging.Measuring;

/// <summary>
/// Finds rows and columns that are weak or warm, by too little to show in a single pixel. Such a line follows the grid exactly
/// and has no blur: the pixels beside it are level with those beyond.
/// </summary>
internal sealed class BadLines
{
    // Lines are averaged in segments of so many pixels, and a bad part has at least so many segments.
    private const int Segment = 16, FewestSegments = 3, WidestLine = 3;

    // So many lines on each side show how rough the scene is.
    private const int Witnesses = 5;

    // In standard deviations: of one segment that counts as bad, and of a whole line. The line must also stand out in a single pixel.
    private const float SegmentSigmas = 3.5f, LineSigmas = 7, PixelSigmas = 0.5f;

    // The slope beside a bad line is less than this share of its height.
    private const float LevelShare = 0.2f;

    // More lines than this share are the sensor's pattern, or the scene's.
    private const double MostShare = 0.03;
    private readonly int lines, segments, shortest;
    private readonly float[] means, deviations;
    private readonly ReadOnlyMemory<float> plane;

    // From a pixel to the next line, and to the next pixel of its own.
    private readonly int across, along;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BadLines(ReadOnlyMemory<float> counts, int width, bool columns, float variance, bool onlyLong)
    {
        (lines, segments) = columns ? (width, counts.Length / width / Segment) : (counts.Length / width, width / Segment);
        shortest = onlyLong ? Math.Max(segments / 2, FewestSegments) : FewestSegments;
        plane = counts;
        (across, along) = columns ? (1, width) : (width, 1);
        means = Average(counts.Span, width, columns);
        deviations = new float[means.Length];
        for (int i = 0; i < means.Length; i += Vectors.Lanes)
            deviations.Put(i, Vector.SquareRoot(variance / Segment * (Vector.Max(means.At(i), default) + Vector<float>.One)));
    }

    /// <summary>The places of their pixels in a plane.</summary>
    /// <param name="counts">The plane.</param>
    /// <param name="width">Its width.</param>
    /// <param name="variance">A pixel's variance over its count.</param>
    /// <param name="onlyLong">Whether a line must cross half the plane, as where no PSF says that the scene has none so sharp.</param>
    public static List<int> Find(ReadOnlyMemory<float> counts, int width, float variance, bool onlyLong)
    {
        int height = counts.Length / width;
        return
        [
            .. new BadLines(counts, width, true, variance, onlyLong).Find(height).Select(at => at.Along * width + at.Line),
            .. new BadLines(counts, width, false, variance, onlyLong).Find(width).Select(at => at.Line * width + at.Along),
        ];
    }

    private static float Median(IEnumerable<float> values)
    {
        float[] sorted = [.. values.Where(float.IsFinite)];
        Array.Sort(sorted);
        return sorted.Length > 0 ? sorted[sorted.Length / 2] : float.NaN;
    }

    // Segment after segment, each with all the lines.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Average(ReadOnlySpan<float> counts, int width, bool columns)
    {
        var sums = new float[lines * segments];
        for (int y = 0; y < (columns ? segments * Segment : lines); y++)
        {
            ReadOnlySpan<float> row = counts.Slice(y * width, width);
            Span<float> band = columns ? sums.AsSpan(y / Segment * lines, lines) : [];
            for (int x = 0; x < band.Length; x++)
                band[x] += row[x] / Segment;
            for (int segment = 0; !columns && segment < segments; segment++)
            {
                float sum = 0;
                foreach (float count in row.Slice(segment * Segment, Segment))
                    sum += count;
                sums[segment * lines + y] = sum / Segment;
            }
        }

        return sums;
    }

    private IEnumerable<(int Line, int Along)> Find(int length)
    {
        List<(int Line, int From, int To)> found = [];
        for (int width = 1; width <= WidestLine && segments >= FewestSegments && lines > 4 * width; width++)
        {
            var (totals, strong) = Scan(width);
            float scatter = Math.Max(1.4826f * Median(totals[2..^(width + 1)].Select(Math.Abs)), 1);
            for (int line = 2; line < lines - width - 1; line++)
            {
                bool isWhole = Math.Abs(totals[line]) > LineSigmas * scatter;
                foreach (var (from, to) in isWhole || strong[line] >= shortest ? BadParts(line, width, isWhole) : [])
                    found.AddRange(Enumerable.Range(line, width).Select(own => (own, from, to)));
            }
        }

        // A part may begin anywhere in the segment before it.
        return found.DistinctBy(part => part.Line).Count() > 2 + MostShare * lines ? []
            : from part in found
              let start = Math.Max(part.From - 1, 0) * Segment
              let end = part.To + 1 >= segments ? length : (part.To + 1) * Segment
              from place in Enumerable.Range(start, end - start)
              select (part.Line, place);
    }

    // For each line, the significance of its segments together, of which none may count for much, and how many stand out alone.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (float[] Totals, float[] Strong) Scan(int width)
    {
        var (totals, strong) = (new float[lines], new float[lines]);
        float scale = 1 / MathF.Sqrt(1f / width + 0.5f), share = 1 / MathF.Sqrt(segments);
        for (int segment = 0; segment < segments; segment++)
        {
            for (int line = 2; line < lines - width - 1; line += Vectors.Lanes)
            {
                int at = segment * lines + line;
                Vector<float> step = -(means.At(at - 1) + means.At(at + width)) / 2;
                for (int k = 0; k < width; k++)
                    step += means.At(at + k) / width;
                Vector<float> score = scale * step / deviations.At(at - 1), most = Vectors.All(SegmentSigmas);
                score &= Vector.IsFinite(score);
                totals.Put(line, totals.At(line) + share * Vector.ClampNative(score, -most, most));
                strong.Put(line, strong.At(line) + (Vector.GreaterThan<float>(Vector.Abs(score), most) & Vector<float>.One));
            }
        }

        return (totals, strong);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Score(int at, int width)
    {
        float inner = 0;
        for (int k = 0; k < width; k++)
            inner += means[at + k];
        return (inner / width - (means[at - 1] + means[at + width]) / 2) / (deviations[at - 1] * MathF.Sqrt(1f / width + 0.5f));
    }

    private IEnumerable<(int From, int To)> BadParts(int line, int width, bool isWhole)
    {
        if (isWhole && Agreeing(line, width) > 0.8 * segments && IsBad(line, width, 0, segments, PixelSigmas * MathF.Sqrt(Segment)))
            return [(0, segments)];

        // A star on the line may hide a segment or two.
        List<(int From, int To, int Strong)> parts = [];
        foreach (int segment in Enumerable.Range(0, segments).Where(segment => Math.Abs(Score(segment * lines + line, width)) > SegmentSigmas))
        {
            if (parts is [.., var last] && segment <= last.To + 2)
                parts[^1] = (last.From, segment + 1, last.Strong + 1);
            else
                parts.Add((segment, segment + 1, 1));
        }

        return parts.Where(part => part.Strong >= shortest && IsBad(line, width, part.From, part.To, 1.5f * SegmentSigmas))
            .Select(part => (part.From, part.To));
    }

    private int Agreeing(int line, int width)
    {
        float[] scores = [.. Enumerable.Range(0, segments).Select(segment => Score(segment * lines + line, width))];
        float sign = Math.Sign(Median(scores));
        return scores.Count(score => !(sign * score <= 0));
    }

    private bool IsBad(int line, int width, int from, int to, float least)
    {
        float[] scatters = [.. Enumerable.Range(from, to - from).Select(segment => Scatter(segment, line, width))];
        float[] heights = [.. Enumerable.Range(0, width).Select(Over)];
        float height = heights.Average(), chance = 2 / MathF.Sqrt(to - from), room = LevelShare * Math.Abs(height) + chance;

        // A thin filament is bright and rounded. Only a single line can be told from one.
        bool isSharp = Math.Abs(Over(-2) + Over(width + 1)) / 2 < room && Math.Abs(Over(-1)) < 2 * room && (height < 0 || width == 1);
        return isSharp && Math.Abs(height) > Math.Max(least, 4 * chance)
            && Array.TrueForAll(heights, own => Math.Abs(own - height) < room) && IsEven(line, width, from, to);

        // How far a line stands over the two beside the bad ones, in standard deviations of a segment.
        float Over(int offset) => Median(Enumerable.Range(from, to - from).Select(segment => segment * lines + line)
            .Select((at, k) => (means[at + offset] - (means[at - 1] + means[at + width]) / 2) / scatters[k]));
    }

    // A line is off in most of its pixels. A row of sharp stars has the same mean from a few.
    private bool IsEven(int line, int width, int from, int to)
    {
        float[] steps = [.. Enumerable.Range(from * Segment, (to - from) * Segment).Select(place => line * across + place * along)
            .Select(i => plane.Span[i] - (plane.Span[i - across] + plane.Span[i + width * across]) / 2)];
        return Median(steps) / Median(steps.Chunk(Segment).Select(segment => segment.Average())) > 0.5;
    }

    // A segment's noise or, where the scene is rough, the roughness of the lines on either side.
    private float Scatter(int segment, int line, int width)
    {
        float squares = 0;
        int witnesses = 0;
        for (int other = Math.Max(line - 1 - Witnesses, 1); other <= Math.Min(line + width + Witnesses, lines - 2); other++)
        {
            int at = segment * lines + other;
            float bend = means[at] - (means[at - 1] + means[at + 1]) / 2;
            if (float.IsNaN(bend) || (other >= line - 1 && other <= line + width))
                continue;
            squares += bend * bend;
            witnesses++;
        }

        float noise = deviations[segment * lines + line - 1], rough = MathF.Sqrt(squares / (1.5f * Math.Max(witnesses, 1)));
        return Math.Max(noise, width * (rough - noise) + rough - noise / 2);
    }
}
