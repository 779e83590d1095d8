namespace Faint.Bregman;

/// <summary>The size of an array of pixels, stored channel by channel and row by row.</summary>
/// <param name="Width">Pixels in a row.</param>
/// <param name="Height">Rows in a channel.</param>
/// <param name="Channels">Channels that are restored together.</param>
public readonly record struct Shape(int Width, int Height, int Channels = 1)
{
    /// <summary>The number of values.</summary>
    public int Length => checked(Width * Height * Channels);
}
