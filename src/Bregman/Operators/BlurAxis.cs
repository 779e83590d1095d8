using Faint.Bregman.Numerics;

namespace Faint.Bregman.Operators;

/// <summary>One axis of a blur's FFT grid: the scene pixel behind each position, and the positions outside the scene.</summary>
internal sealed record BlurAxis(int Margin, int SceneStart, int[] Source, int[] Outside)
{
    /// <summary>For a kernel that reaches so far behind and ahead of a pixel.</summary>
    public static BlurAxis Of(int data, int margin, int behind, int ahead, Boundary boundary)
    {
        bool wraps = boundary == Boundary.Periodic, exact = wraps && Fft.IsFast(data);
        int before = exact ? 0 : Math.Max(behind, margin), after = exact ? 0 : Math.Max(ahead, margin);
        int start = before - margin, scene = data + 2 * margin;
        int[] positions = [.. Enumerable.Range(0, Fft.NextFast(before + data + after))];
        return new BlurAxis(
            margin,
            start,
            Array.ConvertAll(positions, i => wraps ? Kernel.Modulo(i - start, scene) : Math.Clamp(i - start, 0, scene - 1)),
            Array.FindAll(positions, i => i < start || i >= start + scene));
    }
}
