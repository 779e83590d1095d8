using Faint.Host.Parameters;
using Faint.Host.Plugins;

namespace Faint.Host.Chains;

/// <summary>Reads a chain, and checks its shape and every name in it. <see cref="Scope"/> checks the values.</summary>
internal static class ChainFile
{
    private const int MostSteps = 1000;
    private static readonly string[] TopKeys = ["version", "variables", "output", "skip-done", "steps"];

    /// <summary>Each assignment is NAME=VALUE, for one of the chain's variables.</summary>
    public static Chain Read(string path, IEnumerable<string> assignments, Catalogue plugins)
    {
        YamlNode root = Yaml.Read(path);
        var top = root.Entries
            ?? throw new BadInputException($"{root.Place}: this is no chain; start it with 'version: 1' and a list under 'steps:'");
        CheckVersion(top.GetValueOrDefault("version"), root.Place);
        CheckKeys(top, TopKeys, "a chain", $"it takes {Words.Or(TopKeys)}");
        if (top.GetValueOrDefault("steps") is not { Items: { Count: > 0 and <= MostSteps } steps })
        {
            throw new BadInputException(
                $"{(top.GetValueOrDefault("steps") ?? root).Place}: a chain needs 1 to {MostSteps} steps; "
                + "list them under 'steps:', each as '- filter: NAME'");
        }

        var chain = new Chain([.. steps.Select(step => ReadStep(step, plugins))])
        {
            Path = path,
            Variables = Variables(top.GetValueOrDefault("variables"), assignments, path),
            Output = top.GetValueOrDefault("output") is { } output ? Value("output", output) : null,
            SkipsDone = top.GetValueOrDefault("skip-done") is { } skip && (bool.TryParse(skip.Text, out bool skips)
                ? skips
                : throw new BadInputException($"{skip.Place}: skip-done cannot be '{skip.Text}'; give true or false")),
        };
        CheckReferences(chain);
        return chain;
    }

    private static void CheckVersion(YamlNode? version, string place)
    {
        if (Words.Number(version?.Text ?? "") is not double number || number < 1)
            throw new BadInputException($"{version?.Place ?? place}: the chain has no valid version; start it with 'version: {Chain.Version}'");
        if (number > Chain.Version)
            throw new BadInputException(
                $"{version!.Place}: this faint reads chains up to version {Chain.Version}, not {version.Text}; use a newer one");
    }

    private static void CheckKeys(OrderedDictionary<string, YamlNode> entries, IReadOnlyCollection<string> known, string owner, string otherwise)
    {
        foreach (var (key, value) in entries.Where(entry => !known.Contains(entry.Key)))
            throw new BadInputException($"{value.Place}: {owner} has no key '{key}'; {Words.Suggest(key.TrimStart('-'), known, otherwise)}");
    }

    private static Step ReadStep(YamlNode node, Catalogue plugins)
    {
        if (node.Entries?.GetValueOrDefault("filter") is not { Text: string name } named)
            throw new BadInputException($"{node.Place}: this step names no filter; start it with '- filter: NAME'");
        Contribution filter;
        try
        {
            filter = plugins.Filter(name.Trim());
        }
        catch (BadInputException fault)
        {
            throw new BadInputException($"{named.Place}: {fault.Message}", fault);
        }

        string[] keys = ["filter", .. filter.Parameters.Select(parameter => parameter.Name), .. Step.Keys.Keys, Step.MadeWithKey];
        CheckKeys(node.Entries, keys, filter.Name, $"faint describe {filter.Name} lists its parameters");
        if (filter.Parameters.FirstOrDefault(parameter => parameter.Required && !node.Entries.ContainsKey(parameter.Name)) is { } missing)
            throw new BadInputException($"{named.Place}: {filter.Name} needs {missing.Name}; give {Schema.Expected(missing)}");
        var settings = node.Entries.Where(entry => entry.Key != "filter").ToDictionary(entry => entry.Key, entry => Value(entry.Key, entry.Value));
        Setting? madeWith = null;
        if (filter.Parameters.All(parameter => parameter.Name != Step.MadeWithKey))
            settings.Remove(Step.MadeWithKey, out madeWith);
        return new Step(filter, settings, named.Place) { MadeWith = ReadMadeWith(madeWith) };
    }

    private static Dictionary<string, string> ReadMadeWith(Setting? setting) => (setting?.Texts ?? [])
        .Select(text => text.Split('=', 2) is [string key, string value] ? KeyValuePair.Create(key, value)
            : throw new BadInputException(
                $"{setting!.Place}: {Step.MadeWithKey} cannot hold '{text}'; leave it as faint history wrote it, or remove it"))
        .DistinctBy(pair => pair.Key).ToDictionary();

    private static Setting Value(string key, YamlNode node) => node.Text is string text ? new Setting([text], node.Place)
        : node.Items is [_, ..] items && items.TrueForAll(item => item.Text is not null)
            ? new Setting([.. items.Select(item => item.Text!)], node.Place)
        : throw new BadInputException($"{node.Place}: {key} needs a plain value; give it one, in single quotes if it has a colon and a space");

    private static Dictionary<string, Setting> Variables(YamlNode? node, IEnumerable<string> assignments, string path)
    {
        if (node is { Text: not null } or { Items: not null })
            throw new BadInputException($"{node.Place}: variables is a mapping; write each as 'NAME: VALUE' below it");
        OrderedDictionary<string, YamlNode> declared = node?.Entries ?? [];
        Dictionary<string, Setting> variables = [];
        foreach (var (name, value) in assignments.Select(HostValues.Assignment))
        {
            variables[name.ToLowerInvariant()] = declared.ContainsKey(name.ToLowerInvariant()) ? new Setting([value])
                : throw new BadInputException(
                    $"{path} has no variable '{name}'; {Words.Suggest(name, declared.Keys, "declare it under 'variables:'")}");
        }

        foreach (var (name, value) in declared)
        {
            CheckName(name, value.Place, []);
            if (!variables.ContainsKey(name) && value is { Text: null, Items: null, Entries: null })
                throw new BadInputException($"{value.Place}: the variable {name} has no value; pass --set {name}=VALUE");
            if (!variables.ContainsKey(name))
                variables[name] = Value(name, value);
        }

        return variables;
    }

    private static void CheckName(string name, string? place, IEnumerable<string> taken)
    {
        if (name.Length == 0 || !name.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'))
            throw new BadInputException($"{place}: '{name}' cannot be a name; use letters, digits and hyphens");
        if (Scope.OwnNames.Concat(taken).Contains(name.ToLowerInvariant()))
            throw new BadInputException($"{place}: the name {name} is taken; choose another");
    }

    private static void CheckReferences(Chain chain)
    {
        HashSet<string> frames = new(StringComparer.OrdinalIgnoreCase);
        foreach (Setting variable in chain.Variables.Values.Where(variable => variable.Place is not null))
            Check(variable, Scope.OwnNames);
        string[] values = [.. Scope.OwnNames, .. chain.Variables.Keys];
        if (chain.Output is not null)
            Check(chain.Output, values);
        HashSet<string> eachInputs = new(StringComparer.OrdinalIgnoreCase);
        foreach (var (number, step) in chain.Steps.Index())
        {
            if (number == chain.Join)
                eachInputs.UnionWith(frames);
            foreach (var (key, setting) in step.Settings)
            {
                string? only = Template.Only(setting.Text);
                if (eachInputs.Contains(only ?? (key == Step.Input ? setting.Text : "")))
                    throw new BadInputException($"{setting.Place}: each input has its own {only ?? setting.Text}; make one after they are combined");
                if (key == Step.Input && !frames.Contains(only ?? setting.Text))
                    throw Unknown(setting, only ?? setting.Text, frames, "name an earlier step's result with 'as:'");
                if (key != Step.Input && !(frames.Contains(only ?? "") && step.Filter.Parameters.Any(item => item.Name == key && item.TakesFrames)))
                    Check(setting, values);
            }

            if (step.Settings.GetValueOrDefault(Step.As) is not { } name)
                continue;
            CheckName(name.Text, name.Place, chain.Variables.Keys);
            frames.Add(name.Text);
            eachInputs.Remove(name.Text);
        }

        void Check(Setting setting, IReadOnlyCollection<string> known)
        {
            foreach (string name in Template.Names(setting.Text)
                .Where(name => Scope.HeaderKey(name) is null && !known.Contains(name.ToLowerInvariant())))
            {
                throw frames.Contains(name)
                    ? new BadInputException($"{setting.Place}: {name} is a frame; give it alone, to a parameter that takes an image")
                    : Unknown(setting, name, known.Concat(frames), "declare it under 'variables:', or write $$ for a dollar");
            }
        }

        static BadInputException Unknown(Setting setting, string name, IEnumerable<string> known, string otherwise) =>
            new($"{setting.Place}: nothing here is named '{name}'; {Words.Suggest(name, known, otherwise)}");
    }
}
