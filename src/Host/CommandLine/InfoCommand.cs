using System.CommandLine;
using System.Text.Json.Nodes;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class InfoCommand
{
    public static System.CommandLine.Command Create(HostOptions host, Session session)
    {
        var path = new Argument<string>("FILE") { Description = "An image file, or a folder that is one image." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new System.CommandLine.Command("info", "Shows a file's size, range, metadata and images.")
        {
            path, json, host.Axes, host.Memory,
        };
        command.SetAction(parsed =>
        {
            var run = new CommandRun("info", host.Apply(parsed, session));
            JsonObject facts = run.Use(parsed.GetRequiredValue(path), (frame, file) =>
            {
                MemoryBudget.RequirePlane(run, frame.Info);
                JsonObject described = Describe(frame, file.Format, session.Cancellation);
                RecordedFacts.Add(described, frame.Info, Images(file, run), parsed.GetValue(json));
                return described;
            });
            TextWriter results = session.Terminal.Results;
            foreach (string line in parsed.GetValue(json) ? [Json.Text(facts)] : Lines(facts, "").Select(Words.OneLine))
                results.WriteLine(line);
        });
        return command;
    }

    private static IReadOnlyList<ImageEntry> Images(OpenFrame file, CommandRun run)
    {
        try
        {
            return file.ListImages() is { Count: > 1 } images ? images : [];
        }
        catch (BadInputException fault)
        {
            run.Warn($"any other images cannot be listed: {fault.Message}");
            return [];
        }
    }

    private static JsonObject Describe(Frame frame, string format, CancellationToken cancellation)
    {
        FrameInfo info = frame.Info;
        double min = double.PositiveInfinity, max = double.NegativeInfinity, sum = 0;
        long present = 0;
        for (int index = 0; index < info.Planes; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            Add(frame.ReadPlane(index));
        }

        return new JsonObject
        {
            ["format"] = format,
            ["width"] = info.Width,
            ["height"] = info.Height,
            ["channels"] = info.Channels,
            ["slices"] = info.Slices,
            ["frames"] = info.Frames,
            ["planes"] = info.Planes,
            ["min"] = Json.Number(min),
            ["max"] = Json.Number(max),
            ["mean"] = Json.Number(sum / present),
            ["nan"] = (long)info.Width * info.Height * info.Planes - present,
            ["row-order"] = Parameter.Hyphenate(info.RowOrder.ToString()),
            ["pixel-size"] = info.PixelSize is { } size
                ? new JsonObject { ["x"] = size.X, ["y"] = size.Y, ["z"] = size.Z, ["unit"] = size.Unit, ["interval"] = size.Interval }
                : null,
            ["channel-names"] = Json.Array(info.ChannelNames),
            ["optics"] = info.Optics is { } optics
                ? new JsonObject
                {
                    ["aperture"] = optics.Aperture,
                    ["immersion-index"] = optics.ImmersionIndex,
                    ["wavelengths"] = Json.Array(optics.Wavelengths),
                    ["confocal"] = optics.IsConfocal,
                    ["excitations"] = Json.Array(optics.Excitations),
                    ["mode"] = optics.Mode,
                    ["objective"] = optics.Objective,
                    ["magnification"] = optics.Magnification,
                    ["sample-index"] = optics.SampleIndex,
                    ["pinhole"] = optics.Pinhole,
                    ["pinhole-spacing"] = optics.PinholeSpacing,
                    ["sheet-thickness"] = optics.SheetThickness,
                    ["sheet-aperture"] = optics.SheetAperture,
                }
                : null,
            ["noise"] = info.Noise is { } noise ? Describe(noise) : null,
            ["channel-noise"] = new JsonArray([.. info.ChannelNoise.Select(Describe)]),
            ["metadata"] = new JsonObject(info.Metadata.Where(entry => entry.Key.Length > 0).GroupBy(entry => entry.Key).Select(group =>
                KeyValuePair.Create(group.Key, (JsonNode?)string.Join('\n', group.Select(entry => entry.Value))))),
            ["history"] = Json.Array(info.History),
        };

        void Add(float[] plane)
        {
            foreach (float value in plane)
            {
                if (float.IsFinite(value))
                    (min, max, sum, present) = (Math.Min(min, value), Math.Max(max, value), sum + value, present + 1);
            }
        }
    }

    private static JsonObject Describe(NoiseModel noise) =>
        new() { ["gain"] = noise.Gain, ["offset"] = noise.Offset, ["read-noise"] = noise.ReadNoise };

    private static IEnumerable<string> Lines(JsonObject facts, string indent) => facts.SelectMany(fact => fact.Value switch
    {
        null or JsonObject { Count: 0 } => [],
        JsonObject inner => Lines(inner, indent + "  ").Prepend(fact.Key),
        JsonArray objects when objects.FirstOrDefault() is JsonObject =>
            objects.SelectMany((item, i) => Lines(item!.AsObject(), indent + "  ").Prepend($"{fact.Key} {i}")),
        JsonArray items => items.Select(item => $"{indent}{fact.Key,-10} {item}"),
        var value => value.ToString().Split('\n').Select(line => $"{indent}{fact.Key,-10} {line}"),
    });
}
