namespace Faint.Host.Parameters;

/// <summary>The parameters under one heading, and the conditions that they all have.</summary>
internal sealed record Section(string Heading, IReadOnlyList<Parameter> Parameters, IReadOnlyList<Condition> Conditions)
{
    /// <summary>The headings of parameters that declare none.</summary>
    public const string General = "Parameters", Outputs = "Other outputs";

    /// <summary>Sections with a required parameter come first, and the outputs last. One that depends on a parameter follows that one's.</summary>
    public static List<Section> Of(IEnumerable<Parameter> parameters)
    {
        List<Section> sections = [.. parameters.GroupBy(parameter => parameter.Heading)
            .Select(group => new Section(group.Key, [.. group], Shared([.. group]))).OrderBy(section => section.Rank)];
        foreach (Section dependent in sections.Where(section => section.Conditions.Count > 0 && section.Heading != Outputs).Reverse())
        {
            if (sections.Find(other => other != dependent && other.Parameters.Contains(dependent.Conditions[0].On)) is not { } leader)
                continue;
            sections.Remove(dependent);
            sections.Insert(sections.IndexOf(leader) + 1, dependent);
        }

        return sections;
    }

    private int Rank => Parameters.Any(parameter => parameter.Required) ? 0 : Heading == General ? 1 : Heading == Outputs ? 4
        : Parameters.Any(parameter => !parameter.Declared.Advanced) ? 2 : 3;

    /// <summary>Such as "Microscope, with `--psf optics`".</summary>
    public string Title => Conditions.Count == 0 ? Heading : $"{Heading}, with {Schema.Describe(Conditions)}";

    /// <summary>A parameter's help, which does not repeat what the title says.</summary>
    public string HelpOf(Parameter parameter) => Schema.Help(parameter, Conditions);

    private static Condition[] Shared(Parameter[] parameters) =>
        [.. parameters[0].Conditions.Where(shared => parameters.All(parameter => parameter.Conditions.Any(own => $"{own}" == $"{shared}")))];
}
