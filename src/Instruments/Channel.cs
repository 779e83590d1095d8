namespace Faint.Instruments;

/// <summary>What a file says of one channel. Programs write 0 or -1 for a number that they do not know.</summary>
internal sealed record Channel(string? Name)
{
    public Rgb? Colour { get; init; }

    public IReadOnlyList<Rgb> Table { get; init; } = [];

    public DisplayRange? Range { get; init; }

    /// <summary>In seconds.</summary>
    public double? Exposure { get; init; }

    /// <summary>In nanometres.</summary>
    public double? Emission { get; init; }

    /// <summary>In nanometres.</summary>
    public double? Excitation { get; init; }

    /// <summary>The three channels that a colour camera's one becomes.</summary>
    public Channel[] AsRgb() => [Primary("red", new(255, 0, 0)), Primary("green", new(0, 255, 0)), Primary("blue", new(0, 0, 255))];

    private Channel Primary(string name, Rgb colour) => this with { Name = $"{Name} {name}".Trim(), Colour = colour };
}
