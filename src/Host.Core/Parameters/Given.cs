namespace Faint.Host.Parameters;

/// <summary>What a user gave for one parameter: one text, or several for a list.</summary>
internal sealed record Given(params IReadOnlyList<string> Texts)
{
    /// <summary>What messages call it, where that is not its flag.</summary>
    public string? Label { get; init; }

    /// <summary>A frame in memory that the text stands for.</summary>
    public Frame? Frame { get; init; }
}
