using System.Reflection;
using System.Runtime.CompilerServices;

namespace Faint.Host.Parameters;

internal enum ParameterKind
{
    Switch,
    Integer,
    Number,
    Text,
    Choice,
    Integers,
    Texts,
    Frame,
    FrameOrNumber,
    FrameOrText,
}

/// <summary>One declared parameter of a filter or command.</summary>
internal sealed class Parameter
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly PropertyInfo property;
    private readonly PropertyInfo? channelList;
    private readonly Func<object, object> owner;
    private readonly Type type;
    private readonly object untouched;
    private readonly List<Parameter> siblings;

    // The classes and groups that it is in, outermost first. Their attributes are read only when they are wanted, which starting does not.
    private readonly MemberInfo[] scopes;
    private RegionPart? region;

    private Parameter(
        PropertyInfo property, ParameterAttribute declared, Func<object, object> owner, object instance, MemberInfo[] scopes,
            List<Parameter> siblings)
    {
        this.scopes = scopes;
        this.siblings = siblings;
        (this.property, Declared, this.owner, Name) = (property, declared, owner, Hyphenate(property.Name));
        Type type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        Kind = type.IsEnum ? ParameterKind.Choice
            : type == typeof(bool) ? ParameterKind.Switch
            : type == typeof(int) ? ParameterKind.Integer
            : type == typeof(double) ? ParameterKind.Number
            : type == typeof(string) ? ParameterKind.Text
            : type == typeof(IReadOnlyList<int>) ? ParameterKind.Integers
            : type == typeof(IReadOnlyList<string>) ? ParameterKind.Texts
            : type == typeof(Frame) ? ParameterKind.Frame
            : type == typeof(FrameOrNumber) ? ParameterKind.FrameOrNumber
            : type == typeof(FrameOrText) ? ParameterKind.FrameOrText
            : throw new InvalidOperationException($"the parameter {Name} has the type {type.Name}, which the contract does not allow");
        if (!property.CanWrite)
            throw new InvalidOperationException($"the parameter {Name} has no setter");
        (this.type, untouched) = (type, instance);
        channelList = declared.PerChannel is string sibling ? FindChannelList(sibling) : null;
    }

    public string Name { get; }

    public ParameterAttribute Declared { get; }

    public ParameterKind Kind { get; }

    public IReadOnlyDictionary<string, object> Choices =>
        type.IsEnum ? Enum.GetNames(type).ToDictionary(Hyphenate, name => Enum.Parse(type, name)) : [];

    public bool TakesFrames => Kind is ParameterKind.Frame or ParameterKind.FrameOrNumber or ParameterKind.FrameOrText;

    /// <summary>Whether it also takes a number for each channel.</summary>
    public bool IsPerChannel => channelList is not null;

    public string Flag => Declared.Positional ? Name.ToUpperInvariant() : "--" + Name;

    public bool Required => property.IsDefined(typeof(RequiredMemberAttribute));

    /// <summary>Whether it is in a dialog's advanced part. Few users of a window want files for a run's other outputs.</summary>
    public bool IsRareInDialogs => !Required && (Declared.Advanced || Declared.IsOutput);

    public object? Default => Required ? null : property.GetValue(owner(untouched));

    public string Heading => field ??= property.GetCustomAttribute<HeadingAttribute>()?.Title ?? (Declared.IsOutput ? Section.Outputs
        : scopes.Select(scope => scope.GetCustomAttribute<HeadingAttribute>()?.Title).LastOrDefault(title => title is not null) ?? Section.General);

    public RegionPart Region => region ??= property.GetCustomAttribute<RegionAttribute>()?.Part ?? RegionPart.None;

    /// <summary>All must hold for it to have an effect.</summary>
    public IReadOnlyList<Condition> Conditions => field ??= [.. scopes.Append(property)
        .SelectMany(scope => scope.GetCustomAttributes<AppliesWhenAttribute>()).Select(declared => Condition.Of(declared, siblings))
        .OfType<Condition>()];

    /// <summary>The names in the plugin's own conditions that are no parameter's. A library's may be meant for other filters.</summary>
    public IEnumerable<string> UnknownInConditions => scopes.Append(property).Where(scope => scope.Module.Assembly == untouched.GetType().Assembly)
        .SelectMany(scope => scope.GetCustomAttributes<AppliesWhenAttribute>())
        .Where(declared => Condition.Of(declared, siblings) is null).Select(declared => declared.Parameter);

    private bool IsOwn => property.DeclaringType!.Assembly == untouched.GetType().Assembly;

    public static IReadOnlyList<Parameter> DeclaredBy(object instance)
    {
        List<Parameter> all = [];
        Collect(instance, root => root, [], all);

        // A library's group may gain a parameter whose name a plugin already uses, and the plugin has to keep working.
        HashSet<string> own = [.. all.Where(parameter => parameter.IsOwn).Select(parameter => parameter.Name)];
        all.RemoveAll(parameter => !parameter.IsOwn && own.Contains(parameter.Name));
        if (all.GroupBy(parameter => parameter.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new InvalidOperationException($"the parameter {twice.Key} is declared twice");
        List<Parameter> ordered = all.FindAll(parameter => !parameter.Declared.Advanced);
        ordered.AddRange(all.FindAll(parameter => parameter.Declared.Advanced));
        return ordered;
    }

    /// <summary>ReadNoise becomes read-noise, and BRedFast b-red-fast.</summary>
    public static string Hyphenate(string name)
    {
        var words = new System.Text.StringBuilder();
        for (int i = 0; i < name.Length; i++)
        {
            bool starts = i > 0 && char.IsUpper(name[i]) && (!char.IsUpper(name[i - 1]) || (i + 1 < name.Length && char.IsLower(name[i + 1])));
            words.Append(starts ? "-" : "").Append(char.ToLowerInvariant(name[i]));
        }

        return words.ToString();
    }

    /// <summary>Whether this text names a file, and is not a number or one of the forms.</summary>
    public bool NamesFile(string text) => text.Length > 0 && Kind switch
    {
        ParameterKind.Frame => true,
        ParameterKind.FrameOrNumber => Words.Number(text) is null && !IsChannelList(text),
        ParameterKind.FrameOrText => !IsForm(text),
        _ => (Declared.IsPath || Declared.IsOutput) && !IsForm(text),
    };

    public bool IsForm(string text) =>
        Array.Exists(Declared.Forms, form => form.Split(':')[0].Equals(text.Split(':')[0], StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether this text is several numbers, one for each channel.</summary>
    public bool IsChannelList(string text) =>
        IsPerChannel && text.Contains(',') && Array.TrueForAll(text.Split(','), item => Words.Number(item) is not null);

    public bool Applies(IReadOnlyDictionary<string, Given> given) => Conditions.All(condition => condition.Holds(given));

    public void Set(object instance, object value)
    {
        if (value is ChannelValues { Numbers: var numbers })
        {
            channelList!.SetValue(owner(instance), numbers);
            value = Kind == ParameterKind.Number ? numbers[0] : new FrameOrNumber(null, numbers[0]);
        }

        property.SetValue(owner(instance), value);
    }

    private static void Collect(object instance, Func<object, object> owner, MemberInfo[] outer, List<Parameter> all)
    {
        Type group = owner(instance).GetType();
        MemberInfo[] scopes = [.. outer, group];
        foreach (PropertyInfo property in group.GetProperties(Any))
        {
            if (property.GetCustomAttribute<ParameterAttribute>() is { } declared)
                all.Add(new Parameter(property, declared, owner, instance, scopes, all));
            else if (property.IsDefined(typeof(ParameterGroupAttribute)))
                Collect(instance, root => property.GetValue(owner(root))!, [.. scopes, property], all);
        }
    }

    private PropertyInfo FindChannelList(string name)
    {
        if (Kind is not (ParameterKind.Number or ParameterKind.FrameOrNumber))
            throw new InvalidOperationException($"the parameter {Name} is no double or FrameOrNumber, so it cannot be PerChannel");
        return property.DeclaringType!.GetProperty(name, Any) is { CanWrite: true } list && list.PropertyType == typeof(IReadOnlyList<double>)
            ? list
            : throw new InvalidOperationException($"the parameter {Name} names {name} as PerChannel, which is no settable IReadOnlyList<double>");
    }
}
