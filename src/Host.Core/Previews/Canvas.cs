namespace Faint.Host.Previews;

internal readonly record struct Colour(float Red, float Green, float Blue)
{
    public static Colour Paper => new(24, 26, 30);

    public static Colour Ink => new(215, 218, 224);

    public static Colour Faded => new(140, 145, 155);

    public static Colour Rule => new(80, 84, 92);

    public static Colour Accent => new(255, 176, 64);
}

/// <summary>An 8-bit RGB picture to draw on.</summary>
internal sealed class Canvas
{
    private const int TextScale = 2;
    private readonly int width, height;
    private readonly byte[][] planes;

    public Canvas(int width, int height)
    {
        (this.width, this.height) = (width, height);
        planes = [new byte[width * height], new byte[width * height], new byte[width * height]];
        Fill(0, 0, width, height, Colour.Paper);
    }

    public static int TextWidth(string text) => text.Length * (Glyphs.Width + 1) * TextScale;

    public Frame ToFrame() => Frame.Lazy(
        new FrameInfo(width, height) { Channels = 3, IsColour = true, IntegerBits = 8 },
        channel => Array.ConvertAll(planes[channel], level => (float)level));

    public void Fill(int left, int top, int columns, int rows, Colour colour)
    {
        var levels = ((byte)MathF.Round(colour.Red), (byte)MathF.Round(colour.Green), (byte)MathF.Round(colour.Blue));
        for (int y = Math.Max(top, 0); y < Math.Min(top + rows, height); y++)
        {
            for (int x = Math.Max(left, 0); x < Math.Min(left + columns, width); x++)
                (planes[0][y * width + x], planes[1][y * width + x], planes[2][y * width + x]) = levels;
        }
    }

    public void Line((double X, double Y) from, (double X, double Y) to, Colour colour)
    {
        int steps = 1 + (int)double.Hypot(to.X - from.X, to.Y - from.Y);
        for (double step = 0; step <= steps; step++)
            Fill((int)(from.X + (to.X - from.X) * step / steps), (int)(from.Y + (to.Y - from.Y) * step / steps), 2, 2, colour);
    }

    public void Text(int left, int top, string text, Colour? colour = null)
    {
        foreach (var (place, letter) in text.Index())
        {
            foreach (var (x, y) in Glyphs.Dots(letter))
                Fill(left + (place * (Glyphs.Width + 1) + x) * TextScale, top + y * TextScale, TextScale, TextScale, colour ?? Colour.Ink);
        }
    }
}
