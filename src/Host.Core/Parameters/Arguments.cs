using System.Text.Json.Nodes;
using Faint.Host.Files;
using Faint.Host.Plugins;

namespace Faint.Host.Parameters;

/// <summary>The values that a user gave for a filter or command. Every caller passes through the checks here.</summary>
internal sealed class Arguments
{
    private readonly Dictionary<Parameter, object> values = [];
    private readonly JsonObject shown = [];

    public Arguments(Contribution target, IReadOnlyDictionary<string, Given> given, FrameFiles files)
        : this(target, given, files.LoadOnce, files)
    {
    }

    /// <summary>Without the files, no folder is known to be an image.</summary>
    public Arguments(Contribution target, IReadOnlyDictionary<string, Given> given, Func<string, Frame> read, FrameFiles? files = null)
    {
        (Target, Given) = (target, given);
        foreach (Parameter parameter in target.Parameters)
        {
            if (given.GetValueOrDefault(parameter.Name) is { } own)
                shown[parameter.Name] = Schema.ToJson(values[parameter] = Parse(parameter, own, read, files)) ?? own.Texts[0];
            else if (parameter.Required)
                throw new BadInputException($"{target.Name} needs {parameter.Flag}; give {Schema.Expected(parameter)}");
            else
                shown[parameter.Name] = Schema.ToJson(parameter.Default);
        }
    }

    public Contribution Target { get; }

    public IReadOnlyDictionary<string, Given> Given { get; }

    /// <summary>The files that the filter reads, which no output may replace.</summary>
    public IEnumerable<(Parameter Parameter, string Path)> Files =>
        from parameter in values.Keys
        where !parameter.Declared.IsOutput && Given[parameter.Name].Frame is null
        from path in Given[parameter.Name].Texts.Where(parameter.NamesFile)
        select (parameter, path);

    /// <summary>The paths given for output parameters, by name.</summary>
    public Dictionary<string, string> Outputs =>
        values.Where(pair => pair.Key.Declared.IsOutput).ToDictionary(pair => pair.Key.Name, pair => (string)pair.Value);

    /// <exception cref="BadInputException">The parameter cannot take this.</exception>
    public static object Parse(Parameter parameter, Given given, FrameFiles files) => Parse(parameter, given, files.LoadOnce, files);

    /// <exception cref="BadInputException">The parameter cannot take this.</exception>
    public static object Parse(Parameter parameter, Given given, Func<string, Frame> read, FrameFiles? files = null)
    {
        var (text, label) = (given.Texts is [string first, ..] ? first : "", given.Label ?? parameter.Flag);
        if (parameter.Kind == ParameterKind.Texts && given.Texts.Count > 0)
            return given.Texts;
        if (parameter.Kind is ParameterKind.Number or ParameterKind.FrameOrNumber && !parameter.IsPerChannel && text.Contains(',')
            && Words.Number(text.Replace(',', '.')) is not null)
            throw new BadInputException($"{label} cannot be '{text}'; write a decimal point, as in {text.Replace(',', '.')}");
        return Value(parameter, text, ReadNamed) ?? throw new BadInputException($"{label} cannot be '{text}'; give {Schema.Expected(parameter)}");

        bool IsMany(string path) => Directory.Exists(path) ? files?.IsImageFolder(path) != true : Inputs.IsPattern(path);

        Frame ReadNamed(string path) => given.Frame ?? (IsMany(path), parameter.Declared.TakesSeries) switch
        {
            (true, true) => read(path),
            (true, false) => throw new BadInputException($"{label}: {path} is a folder or a pattern; give {Schema.Expected(parameter)}"),
            _ when Path.Exists(InputName.Of(path).File) => read(path),
            _ => throw RealPath.EncodingFault(path) ?? new BadInputException($"{label}: there is no file {path}; give {Schema.Expected(parameter)}"),
        };
    }

    public static bool? Switch(string text) =>
        text.ToLowerInvariant() switch { "true" or "yes" or "on" => true, "false" or "no" or "off" => false, _ => null };

    /// <summary>A new instance that holds the values.</summary>
    public T Create<T>()
        where T : notnull
    {
        T instance = Target.Create<T>();
        foreach (var (parameter, value) in values)
            parameter.Set(instance, value);
        return instance;
    }

    /// <summary>Every parameter's value, defaults included, under its flag's name. A number for each channel is an array.</summary>
    public JsonObject ToJson() => shown.DeepClone().AsObject();

    private static object? Value(Parameter parameter, string text, Func<string, Frame> read)
    {
        return parameter.Kind switch
        {
            _ when parameter.IsChannelList(text) => Array.ConvertAll(text.Split(','), Number) is var numbers && !numbers.Contains(null)
                ? new ChannelValues(Array.ConvertAll(numbers, number => number!.Value))
                : null,
            ParameterKind.Switch => Switch(text),
            ParameterKind.Integer => Integer(text),
            ParameterKind.Number => parameter.Declared.Forms.Contains(text.ToLowerInvariant()) ? double.NaN : Number(text),
            ParameterKind.Choice => parameter.Choices.GetValueOrDefault(text.ToLowerInvariant()),
            ParameterKind.Integers => Array.ConvertAll(text.Split(','), Integer) is var items && !items.Contains(null)
                ? Array.ConvertAll(items, item => item!.Value)
                : null,
            _ when text.Length == 0 || text.Contains('\0') => null,
            ParameterKind.Frame => read(text),
            ParameterKind.FrameOrNumber when parameter.NamesFile(text) => new FrameOrNumber(read(text), double.NaN),
            ParameterKind.FrameOrNumber => Number(text) is double level ? new FrameOrNumber(null, level) : null,
            ParameterKind.FrameOrText => new FrameOrText(parameter.IsForm(text) ? null : read(text), text),
            _ => text,
        };

        double? Number(string item) =>
            Words.Number(item) is double value && double.IsFinite(value) && value >= parameter.Declared.Min && value <= parameter.Declared.Max
                ? value
                : null;

        int? Integer(string item) => Number(item) is double value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : null;
    }
}
