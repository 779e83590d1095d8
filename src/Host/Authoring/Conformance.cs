using System.Diagnostics;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.Authoring;

/// <summary>faint plugin check: what the host, its window and its batches take for granted. Each check gives a fault, or null.</summary>
internal sealed class Conformance(Contribution item, IReadOnlyDictionary<string, Given> given, Func<string, Frame> read)
{
    private static readonly FrameInfo Usual = new(48, 40);
    private static readonly FrameInfo[] Shapes =
    [
        Usual, new(1, 1), new(37, 1), new(7, 5), Usual with { Channels = 3, IsColour = true }, Usual with { Channels = 2, Slices = 3, Frames = 2 },
    ];

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60), Grace = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, Given> values = WithStockPsf(item, given);

    public IEnumerable<(string Check, string? Fault)> Run()
    {
        yield return ("schema", Guarded(Declarations));
        if (item.Kind == ContributionKind.Format)
            yield return ("round trip", Guarded(RoundTrip));
        if (item.Kind != ContributionKind.Filter)
            yield break;
        if (item.Parameters.FirstOrDefault(parameter => parameter.Required && !values.ContainsKey(parameter.Name)) is { } needed)
        {
            yield return ("parameters", $"it cannot be run without {needed.Flag}; add --set {needed.Name}=VALUE");
            yield break;
        }

        yield return ("shapes", Guarded(TakesEveryShape));
        yield return ("NaN", Guarded(KeepsHolesSmall));
        yield return ("repeatability",
            Guarded(() => Pixels(Scene(Usual)).SequenceEqual(Pixels(Scene(Usual))) ? null : "two runs gave different pixels"));
        yield return ("cancellation", Guarded(Stops));
    }

    // It is an image, so that it suits a plugin's own parameter as well as Deconvolution's, and as wide as the stars of Scene.
    private static Dictionary<string, Given> WithStockPsf(Contribution item, IReadOnlyDictionary<string, Given> given)
    {
        const int Radius = 7, Side = 2 * Radius + 1;
        double[] star = [.. Enumerable.Range(0, Side * Side).Select(i => Star(i % Side - Radius, i / Side - Radius))];
        double total = star.Sum();
        float[] light = Array.ConvertAll(star, value => (float)(value / total));
        Dictionary<string, Given> values = new(given);
        if (item.Parameters.Any(parameter => parameter is { Name: "psf", Required: true, TakesFrames: true }))
            values.TryAdd("psf", new Given("stock") { Frame = Frame.Of(new FrameInfo(Side, Side), light) });
        return values;
    }

    private static double Star(int x, int y) => Math.Exp(-(x * x + y * y) / 6.0);

    private static string? Guarded(Func<string?> check)
    {
        try
        {
            Task<string?> run = Task.Factory.StartNew(check, TaskCreationOptions.LongRunning);
            return run.Wait(Patience) ? run.Result : $"it did not end within {Patience.TotalSeconds} s";
        }
        catch (AggregateException fault)
        {
            return fault.InnerException is BadInputException ? Failure.Describe(fault).Message
                : $"it threw {fault.InnerException!.GetType().Name} ({fault.InnerException.Message.TrimEnd('.')})";
        }
    }

    // A few stars on a sky, with noise.
    private static Frame Scene(FrameInfo info) => Frame.Lazy(info with { Noise = new NoiseModel(1, 0, 0) }, plane =>
    {
        var random = new Random(plane);
        return [.. Enumerable.Range(0, info.Width * info.Height)
            .Select(i => 50 + 150 * Star(i % info.Width % 48 - 24, i / info.Width % 40 - 20))
            .Select(mean => (float)Math.Round(mean + Math.Sqrt(12 * mean) * (random.NextDouble() - 0.5)))];
    });

    private string? Declarations() => item.Description.Trim().Length == 0 ? "it has no description" : item.Parameters.Select(parameter =>
    {
        if (parameter.Declared.Description.Trim().Length == 0 || parameter.Declared.Min > parameter.Declared.Max)
            return $"{parameter.Flag} has no description, or no value in its range";
        if (parameter.UnknownInConditions.FirstOrDefault() is string unknown)
            return $"{parameter.Flag} is said to depend on {unknown}, which is no parameter";
        if (parameter.Kind is ParameterKind.Number or ParameterKind.Integer or ParameterKind.Integers
            && Schema.ToJson(parameter.Default) is { } usual)
            Arguments.Parse(parameter, new Given(Json.Plain(usual)) { Label = $"the default of {parameter.Flag}" }, read);
        return null;
    }).FirstOrDefault(fault => fault is not null);

    private string? RoundTrip()
    {
        var format = item.Create<Format>();
        using var stream = new MemoryStream();
        format.Write(Scene(Usual), stream, new WriteOptions { Extension = format.Extensions[0] });
        stream.Position = 0;
        Frame back = format.Read(stream).InRowOrder(Usual.RowOrder);
        return !format.Recognises(stream.ToArray().AsSpan(0, (int)Math.Min(512, stream.Length))) ? "it does not recognise its own file"
            : (back.Info.Width, back.Info.Height) != (Usual.Width, Usual.Height) ? "the frame came back in another size"
            : format.KeepsFloats && !back.ReadPlane(0).SequenceEqual(Scene(Usual).ReadPlane(0)) ? "it says that it keeps floats, and changed them"
            : null;
    }

    // A filter may refuse a shape, with the reason, but not all of them.
    private string? TakesEveryShape()
    {
        List<string> refusals = [];
        foreach (FrameInfo shape in Shapes)
        {
            try
            {
                if (!Array.Exists(Pixels(Scene(shape)), float.IsFinite))
                    return $"a frame of {shape.Width} x {shape.Height} x {shape.Planes} gave nothing but NaN";
            }
            catch (BadInputException refusal)
            {
                refusals.Add(refusal.Message);
            }
        }

        return refusals.Count == Shapes.Length ? $"it refused every frame ({refusals[0]})" : null;
    }

    private string? KeepsHolesSmall()
    {
        try
        {
            float[] result = Pixels(Scene(Usual).Map((plane, _) => [.. plane.Select((value, i) => i == 5 * Usual.Width + 5 ? float.NaN : value)]));
            return result.Count(value => !float.IsFinite(value)) is var lost && lost > result.Length / 100.0 ? $"one missing pixel spread to {lost}"
                : null;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private string? Stops()
    {
        var clock = Stopwatch.StartNew();
        try
        {
            Pixels(Scene(new FrameInfo(1024, 1024)), new CancellationToken(canceled: true));
        }
        catch (Exception fault) when (fault is OperationCanceledException or BadInputException
            or AggregateException { InnerException: OperationCanceledException })
        {
            // Either is a way to stop.
        }

        return clock.Elapsed < Grace ? null : $"it ran on for {clock.Elapsed.TotalSeconds:F0} s; look at context.Cancellation at least once a second";
    }

    private float[] Pixels(Frame input, CancellationToken cancellation = default)
    {
        Frame result = new Arguments(item, values, read).Create<Filter>().Apply(input, new PlainContext(cancellation));
        return [.. Enumerable.Range(0, result.Info.Planes).SelectMany(result.ReadPlane)];
    }
}
