namespace Faint.Host.Files;

/// <summary>--axes: what the planes of a stack are, where its file says nothing or is wrong.</summary>
internal static class Axes
{
    /// <summary>
    /// The letters c, z and t name the axes in the order stored, fastest first, each with an optional length as in "c2z". One
    /// axis takes what the others leave. Where several have no length, the file's own axes supply them in order.
    /// </summary>
    public static Frame Apply(Frame frame, string? text)
    {
        if (text is null)
            return frame;
        FrameInfo info = frame.Info;
        List<(char Letter, int? Length)> axes = Parse("--axes", text);
        int[] own = [.. new[] { info.Channels, info.Slices, info.Frames }.Where(length => length > 1)];
        if (axes.Count(axis => axis.Length is null) > 1 && own.Length == axes.Count)
            axes = [.. axes.Select((axis, i) => (axis.Letter, (int?)(axis.Length ?? own[i])))];
        if (axes.Count(axis => axis.Length is null) > 1)
            throw new BadInputException($"--axes {text} does not say how {info.Planes} planes divide; add a length, as in {text[0]}2{text[1..]}");

        double known = axes.Aggregate(1.0, (product, axis) => product * (axis.Length ?? 1));
        if (axes.TrueForAll(axis => axis.Length is not null) ? known != info.Planes : info.Planes % known != 0)
            throw new BadInputException($"--axes {text} does not fit {info.Planes} planes; correct its lengths");

        var layout = new Dictionary<char, (int Length, int Stride)> { ['c'] = (1, 0), ['z'] = (1, 0), ['t'] = (1, 0) };
        int stride = 1;
        foreach (var (letter, length) in axes)
        {
            layout[letter] = (length ?? info.Planes / (int)known, stride);
            stride *= layout[letter].Length;
        }

        var (c, z, t) = (layout['c'], layout['z'], layout['t']);

        // Where the channels had cameras of their own, no camera is known for channels that are made of other planes.
        bool keepsChannels = c.Length == info.Channels && (c.Stride == 1 || c.Length == 1);
        return Frame.Lazy(
            info with
            {
                Channels = c.Length,
                Slices = z.Length,
                Frames = t.Length,
                StatedAxes = string.Concat(axes.Select(axis => axis.Letter)),
                IsColour = info.IsColour && c == (3, 1),
                Noise = info.ChannelNoise.Count > 0 && !keepsChannels ? null : info.Noise,
                ChannelNames = keepsChannels ? info.ChannelNames : [],
                ChannelDetails = keepsChannels ? info.ChannelDetails : [],
                Optics = keepsChannels || info.Channels == 1 || info.Optics is null ? info.Optics
                    : info.Optics with { Wavelengths = [], Excitations = [] },
                PlaneDetails = [.. info.PlaneDetails.Select((_, index) => info.PlaneDetails[Stored(index)])],
            },
            index => frame.ReadPlane(Stored(index)));

        int Stored(int index) => index % c.Length * c.Stride + index / c.Length % z.Length * z.Stride + index / c.Length / z.Length * t.Stride;
    }

    public static List<(char Letter, int? Length)> Parse(string label, string text)
    {
        List<(char Letter, int? Length)> axes = [];
        bool valid = text.Length > 0;
        for (string rest = text.ToLowerInvariant(); valid && rest.Length > 0;)
        {
            int digits = rest.Skip(1).TakeWhile(char.IsAsciiDigit).Count();
            int? length = int.TryParse(rest.AsSpan(1, digits), out int value) && value > 0 ? value : null;
            valid = rest[0] is 'c' or 'z' or 't' && !axes.Exists(axis => axis.Letter == rest[0]) && (digits == 0 || length is not null);
            axes.Add((rest[0], length));
            rest = rest[(1 + digits)..];
        }

        return valid ? axes : throw new BadInputException($"{label} cannot be '{text}'; give each of c, z and t at most once, as in t, cz or c2z");
    }
}
