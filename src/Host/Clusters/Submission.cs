using System.Text.Json;
using Faint.Host.Files;

namespace Faint.Host.Clusters;

/// <summary>A batch as it was given to Slurm. Every task reads it from the output folder, so no file's name is ever part of a script.</summary>
internal sealed record Submission(
    IReadOnlyList<string> Arguments, string Directory, IReadOnlyList<string> Inputs, int Tasks, IReadOnlyList<string> Options, string? Threads)
{
    private const int Newest = 1;

    private static readonly JsonSerializerOptions Style = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public int Version { get; init; } = Newest;

    /// <summary>The arrays that were submitted for it, the first one first, each as a <see cref="SlurmJob"/> writes itself.</summary>
    public IReadOnlyList<string> Jobs { get; init; } = [];

    /// <summary>Where a batch with this output folder keeps its state and its logs.</summary>
    public static string Place(string output) => Path.GetFullPath(Path.Combine(output, ".slurm"));

    public static bool Exists(string place) => File.Exists(Path.Combine(place, "batch.json"));

    public static Submission Read(string place)
    {
        string path = Path.Combine(place, "batch.json");
        if (!Exists(place))
            throw new BadInputException($"nothing was submitted for {Path.GetDirectoryName(place)}; name the output folder of a run with --slurm");
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllBytes(path));
            return json.RootElement.GetProperty("version").GetInt32() > Newest
                ? throw new BadInputException($"{path} was written by a newer faint; use that one")
                : json.Deserialize<Submission>(Style)!;
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or IOException)
        {
            throw new BadInputException($"{path} is damaged; remove it and submit the batch again, which skips what is done", fault);
        }
    }

    public void Write(string place) => OutputFile.WriteText(Path.Combine(place, "batch.json"), true, JsonSerializer.Serialize(this, Style));
}
