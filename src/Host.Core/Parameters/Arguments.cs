using System.Globalization;
using System.Text.Json.Nodes;
using Faint.Host.Files;
using Faint.Host.Plugins;

namespace Faint.Host.Parameters;

/// <summary>The values that a user gave for a filter or command. Every caller passes through the checks here.</summary>
internal sealed class Arguments
{
    private readonly Dictionary<Parameter, object> values = [];
    private readonly JsonObject shown = [];

    public Arguments(Contribution target, IReadOnlyDictionary<string, IReadOnlyList<string>> given, Func<string, Frame> read)
    {
        Target = target;
        foreach (Parameter parameter in target.Parameters)
        {
            string label = parameter.Declared.Positional ? parameter.Name.ToUpperInvariant() : "--" + parameter.Name;
            if (given.GetValueOrDefault(parameter.Name) is not [string text, ..] texts)
            {
                shown[parameter.Name] = parameter.Required
                    ? throw new BadInputException($"{target.Name} needs {label}; give {Schema.Expected(parameter)}")
                    : Schema.ToJson(parameter.Default);
                continue;
            }

            object value = parameter.Kind == ParameterKind.Texts ? texts : Parse(parameter, text, ReadNamed)
                ?? throw new BadInputException($"{label} cannot be '{text}'; give {Schema.Expected(parameter)}");
            values[parameter] = value;
            shown[parameter.Name] = Schema.ToJson(value) ?? text;

            Frame ReadNamed(string path)
            {
                if (!Path.Exists(InputName.Of(path).File) && parameter.Kind != ParameterKind.Frame)
                    throw new BadInputException($"{label}: there is no file {path}; give {Schema.Expected(parameter)}");
                return read(path);
            }
        }
    }

    public Contribution Target { get; }

    /// <summary>The files that the values name, which no output may replace.</summary>
    public IEnumerable<string> Files => values
        .Where(pair => pair.Key.Declared.IsPath || pair.Value is Frame or FrameOrText { Frame: not null } or FrameOrNumber { Frame: not null })
        .Select(pair => shown[pair.Key.Name]!.ToString());

    /// <summary>The paths given for output parameters, by name.</summary>
    public Dictionary<string, string> Outputs =>
        values.Where(pair => pair.Key.Declared.IsOutput).ToDictionary(pair => pair.Key.Name, pair => (string)pair.Value);

    /// <summary>A new instance that holds the values.</summary>
    public T Create<T>()
        where T : notnull
    {
        T instance = Target.Create<T>();
        foreach (var (parameter, value) in values)
            parameter.Set(instance, value);
        return instance;
    }

    /// <summary>Every parameter's value, defaults included, under its flag's name.</summary>
    public JsonObject ToJson() => shown.DeepClone().AsObject();

    private static object? Parse(Parameter parameter, string text, Func<string, Frame> read)
    {
        ParameterAttribute declared = parameter.Declared;
        return parameter.Kind switch
        {
            ParameterKind.Switch => bool.TryParse(text, out bool on) ? on : null,
            ParameterKind.Integer => Integer(text),
            ParameterKind.Number => declared.Forms.Contains(text.ToLowerInvariant()) ? double.NaN : Number(text),
            ParameterKind.Choice => parameter.Choices.GetValueOrDefault(text.ToLowerInvariant()),
            ParameterKind.Integers => Array.ConvertAll(text.Split(','), Integer) is var items && !items.Contains(null)
                ? Array.ConvertAll(items, item => item!.Value)
                : null,
            _ when text.Length == 0 => null,
            ParameterKind.Frame => read(text),
            ParameterKind.FrameOrNumber when IsNumber(text, out _) => Number(text) is double level ? new FrameOrNumber(null, level) : null,
            ParameterKind.FrameOrNumber => new FrameOrNumber(read(text), double.NaN),
            ParameterKind.FrameOrText => new FrameOrText(declared.Forms.Any(form => Keyword(form) == Keyword(text)) ? null : read(text), text),
            _ => text,
        };

        double? Number(string item) =>
            IsNumber(item, out double value) && double.IsFinite(value) && value >= declared.Min && value <= declared.Max ? value : null;

        int? Integer(string item) => Number(item) is double value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : null;

        static bool IsNumber(string item, out double value) => double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

        static string Keyword(string form) => form.Split(':')[0].ToLowerInvariant();
    }
}
