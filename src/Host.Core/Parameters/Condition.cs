namespace Faint.Host.Parameters;

/// <summary>An <see cref="AppliesWhenAttribute"/>, with its parameter found and its values spelt as users type them.</summary>
internal sealed record Condition(Parameter On, IReadOnlyList<string> Values)
{
    /// <summary>Null if there is no such parameter.</summary>
    public static Condition? Of(AppliesWhenAttribute declared, IEnumerable<Parameter> all) =>
        all.FirstOrDefault(parameter => parameter.Name == Parameter.Hyphenate(declared.Parameter)) is { } on
            ? new Condition(on, [.. declared.Values.Select(value => Schema.ToJson(value) is { } json ? Json.Plain(json) : $"{value}")])
            : null;

    public bool Holds(IReadOnlyDictionary<string, Given> given)
    {
        string? text = given.GetValueOrDefault(On.Name)?.Texts is [string first, ..] ? first : null;
        if (Values.Count == 0)
            return text is not null;
        text ??= Schema.ToJson(On.Default) is { } usual ? Json.Plain(usual) : "";
        if (On.Kind == ParameterKind.Switch && Arguments.Switch(text) is bool isOn)
            text = isOn ? "true" : "false";
        return Values.Any(value => value == AppliesWhenAttribute.AnyFile ? On.NamesFile(text)
            : value.Split(':')[0].Equals(text.Split(':')[0], StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>As it reads after "with", such as "--method b-red or b-pnp".</summary>
    public override string ToString() => Describe(word => word);

    /// <summary>The same, with each keyword passed through a function that marks it.</summary>
    public string Describe(Func<string, string> code) =>
        Values.Count == 0 ? code(On.Flag) : Words.Or([code($"{On.Flag} {Values[0]}"), .. Values.Skip(1).Select(code)]);
}
