namespace Faint.Host.Parameters;

/// <summary>The host's own values, which a flag or a chain may give. The label is what a message calls the value.</summary>
internal static class HostValues
{
    public static int Whole(string label, string text, int most) => int.TryParse(text, out int count) && count >= 1 && count <= most
        ? count
        : throw new BadInputException($"{label} cannot be '{text}'; give a whole number from 1 to {most}");

    public static int? Depth(string label, string? text) => text switch
    {
        null => null,
        "8" => 8,
        "16" => 16,
        _ => throw new BadInputException($"{label} cannot be '{text}'; give 8 or 16, or leave it out for float32"),
    };

    public static (string Name, string Value) Assignment(string text) => text.Split('=', 2) is [string name, string value]
        ? (name, value)
        : throw new BadInputException($"--set cannot be '{text}'; give NAME=VALUE");

    public static long Bytes(string label, string size)
    {
        string text = size.Trim().ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = text.Length > 0 ? "KMGT".IndexOf(text[^1], StringComparison.Ordinal) + 1 : 0;
        return power > 0 && Words.Number(text[..^1]) is > 0 and < 1e6 and double value
            ? (long)(value * Math.Pow(1024, power))
            : throw new BadInputException($"{label} cannot be '{size}'; give a size with its unit, such as 500MB or 4GB");
    }
}
