namespace Faint.Fixture;

[Contribution("scale", "Multiplies every pixel.")]
internal sealed class Scale : Filter
{
    [Parameter("The factor.", Unit = "times", Min = 0, Max = 10)]
    public double ByFactor { get; set; } = 2;

    public override Frame Apply(Frame input, FilterContext context) =>
        input.Map((plane, _) => Array.ConvertAll(plane, value => (float)(value * ByFactor)));
}

[Contribution("throw", "Fails at the last plane.")]
internal sealed class Throw : Filter
{
    public override Frame Apply(Frame input, FilterContext context) =>
        input.Map((plane, index) => index + 1 < input.Info.Planes ? plane : throw new InvalidOperationException("A fault\nof two lines."));
}

[Contribution("hang", "Stops at the last plane, when the output is half written, until it is interrupted.")]
internal sealed class Hang : Filter
{
    public override Frame Apply(Frame input, FilterContext context) => input.Map((plane, index) =>
    {
        if (index + 1 < input.Info.Planes)
            return plane;
        context.Warn("hanging");
        context.Cancellation.WaitHandle.WaitOne();
        throw new OperationCanceledException();
    });
}

[Contribution("gate", "Waits for as long as a file exists, and says that it has got there.")]
internal sealed class Gate : Filter
{
    [Parameter("The file.", IsPath = true)]
    public string File { get; set; } = "";

    public override Frame Apply(Frame input, FilterContext context)
    {
        for (; Path.Exists(File); Thread.Sleep(50))
            System.IO.File.WriteAllText(File + ".reached", "");
        return input;
    }
}

[Contribution("smear", "Subtracts the mean, which one missing pixel spoils.")]
internal sealed class Smear : Filter
{
    [Parameter("A default out of its own range.", Min = 1)]
    public int Count { get; set; }

    public override Frame Apply(Frame input, FilterContext context) =>
        input.Map((plane, _) => plane.Average() is var mean ? Array.ConvertAll(plane, value => value - mean) : plane);
}

internal enum Flavour
{
    Plain,
    ExtraSweet,
}

[Contribution("everything", "Has a parameter of every type, and makes a row of what it was given.")]
internal sealed class Everything : Filter
{
    [Parameter("A switch.")]
    public bool Switch { get; set; }

    [Parameter("A whole number.", Min = 0, Max = 9, Unit = "things")]
    public int Whole { get; set; } = 1;

    [Parameter("A number, estimated when absent.", Forms = ["auto"])]
    public double? Number { get; set; }

    [Parameter("Text.")]
    public string Text { get; set; } = "";

    [Parameter("A choice.")]
    public Flavour Choice { get; set; }

    [Parameter("Whole numbers.")]
    public IReadOnlyList<int> Wholes { get; set; } = [1];

    [Parameter("Texts.", Advanced = true)]
    public IReadOnlyList<string> Texts { get; set; } = [];

    [Parameter("A frame.", Advanced = true)]
    public Frame? Frame { get; set; }

    [Parameter("A frame or a number.", Advanced = true)]
    public FrameOrNumber? Level { get; set; }

    [Parameter("A frame or a form.", Forms = ["disc:RADIUS"], Advanced = true)]
    public FrameOrText? Shape { get; set; }

    [Parameter("A copy of the input.", IsOutput = true, Advanced = true)]
    public string? Copy { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        if (Number is null)
            context.Resolve("number", 42, "estimated");
        context.Attach("copy", input);
        double[] given =
        [
            Switch ? 1 : 0, Whole, Number ?? 42, Text.Length, (int)Choice, Wholes.Sum(), Texts.Count, Frame?.Info.Width ?? 0, Level?.Number ?? 0,
            Shape?.Text.Length ?? 0,
        ];
        return Frame.Of(new FrameInfo(given.Length, 1), Array.ConvertAll(given, value => (float)value));
    }
}

[Contribution("electrons", "Turns each channel into electrons with a camera of its own, and records that camera.")]
internal sealed class Electrons : Filter
{
    [Parameter("The gain. When absent, the channel's number, from 1.", Min = 0.001, Max = 100, PerChannel = nameof(Gains))]
    public double? Gain { get; set; }

    public IReadOnlyList<double> Gains { get; set; } = [];

    [Parameter("The offset.", PerChannel = nameof(Offsets))]
    public FrameOrNumber? Offset { get; set; }

    public IReadOnlyList<double> Offsets { get; set; } = [];

    public override Frame Apply(Frame input, FilterContext context)
    {
        int channels = input.Info.Channels;
        double[] gains = Each(Gains, channel => Gain ?? channel + 1), offsets = Each(Offsets, _ => Offset?.Number ?? 0);
        if (Gain is null)
            context.Resolve("gain", gains, [.. gains.Select((_, channel) => channel == 0 ? "header" : "estimated")]);
        return input.With(input.Info with { ChannelNoise = [.. gains.Zip(offsets, (gain, offset) => new NoiseModel(gain, offset, 0))] })
            .Map((plane, index) => Array.ConvertAll(plane, value => (float)((value - offsets[index % channels]) * gains[index % channels])));

        double[] Each(IReadOnlyList<double> given, Func<int, double> usual) =>
            given.Count == 0 ? [.. Enumerable.Range(0, channels).Select(usual)]
            : given.Count == channels ? [.. given]
            : throw new BadInputException($"{given.Count} values do not fit {channels} channels; give one for each");
    }
}

[Contribution("judge", "Reports the first three pixels of each plane as the figures of its verdict.")]
internal sealed class Judge : Filter
{
    private static readonly string[] Figures = ["chi-square", "flux-ratio", "psf-fwhm"];

    public override Frame Apply(Frame input, FilterContext context) => input.Map((plane, index) =>
    {
        context.Record(new PlaneReport(index) { Figures = Figures.Zip(plane).ToDictionary(pair => pair.First, pair => (double)pair.Second) });
        return plane;
    });
}
