namespace Faint.Formats;

/// <summary>The noise model and the history as keys and values, for formats that hold free text.</summary>
internal static class Notes
{
    public const string Prefix = "faint.";
    private const string Gain = Prefix + "gain", Offset = Prefix + "offset", Read = Prefix + "read-noise", History = Prefix + "history.";

    public static IEnumerable<(string Key, string Value)> Of(FrameInfo info)
    {
        (string, string)[] noise = info.Noise is { } camera
            ? [(Gain, Text.Of(camera.Gain)), (Offset, Text.Of(camera.Offset)), (Read, Text.Of(camera.ReadNoise))]
            : [];
        return noise.Concat(info.History.Select((step, i) => (History + i, Text.Escape(step))));
    }

    public static FrameInfo Apply(FrameInfo info, Func<string, string?> find) => info with
    {
        Noise = Noise(find(Gain), find(Offset), find(Read)),
        History = [.. Enumerable.Range(0, 10_000).Select(i => find(History + i)).TakeWhile(step => step is not null).Select(step => Text.Unescape(step!))],
    };

    public static NoiseModel? Noise(string? gain, string? offset, string? read) =>
        (Text.Number(gain), Text.Number(offset), Text.Number(read)) is ( > 0 and var g, double o, >= 0 and var r) ? new NoiseModel(g, o, r) : null;
}
