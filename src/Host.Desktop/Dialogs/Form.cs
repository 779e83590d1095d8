using Faint.Desktop.Work;
using Faint.Host.Parameters;
using Faint.Host.Plugins;

namespace Faint.Desktop.Dialogs;

/// <summary>A filter's fields under their headings. A field is there only while its parameter applies.</summary>
internal sealed class Form : StackPanel
{
    private readonly Contribution filter;
    private readonly Workbench bench;
    private readonly Field[] fields;
    private readonly Dictionary<(string Heading, bool IsAdvanced), StackPanel> sections = [];
    private readonly Expander advanced = new() { Name = "advanced", Header = "Advanced", HorizontalAlignment = HorizontalAlignment.Stretch };

    public Form(Contribution filter, IReadOnlyDictionary<string, string>? last, Workbench bench, Func<Prompts> prompts)
    {
        this.filter = filter;
        this.bench = bench;
        Spacing = 6;
        fields = [.. filter.Parameters.Select(parameter => new Field(parameter, last?.GetValueOrDefault(parameter.Name) ?? "", bench, prompts))];
        advanced.Content = Ui.Column(6, Sections(isAdvanced: true));
        advanced.Margin = new Thickness(0, 8, 0, 0);
        advanced.Padding = new Thickness(8, 0, 8, 8);
        advanced.IsExpanded = fields.Any(field => field.Parameter.IsRareInDialogs && field.Text.Length > 0);
        Children.AddRange([.. Sections(isAdvanced: false), advanced]);
        foreach (Field field in fields)
        {
            field.Edited += ShowThoseThatApply;
            field.Edited += () => Edited?.Invoke();
            field.PointerEntered += (_, _) => Pointed?.Invoke(field.Parameter);
            field.GotFocus += (_, _) => Pointed?.Invoke(field.Parameter);
        }

        ShowThoseThatApply();
    }

    public event Action? Edited;

    /// <summary>The pointer or the focus has come to this one's field.</summary>
    public event Action<Parameter>? Pointed;

    /// <summary>What has been typed, to start from next time. A region and the outputs' files belong to one run.</summary>
    public Dictionary<string, string> Texts => fields.Where(each => each.Parameter is { Region: RegionPart.None, Declared.IsOutput: false })
        .ToDictionary(each => each.Parameter.Name, each => each.Text);

    /// <summary>Shows each field's fault beside it. A required field that is still empty is a fault only when the user wants to run.</summary>
    public Arguments? Check(bool insist)
    {
        bool sound = true;
        Field[] applying = Array.FindAll(fields, field => field.IsVisible);
        foreach (Field field in applying)
        {
            string? fault = field.Value is null && field.Parameter.Required ? $"give {Schema.Expected(field.Parameter)}" : null;
            sound &= fault is null;
            try
            {
                if (field.Value is Given given)
                    Arguments.Parse(field.Parameter, given, bench.Session.Files);
                field.ShowError(insist ? fault : null);
            }
            catch (BadInputException refusal)
            {
                field.ShowError(refusal.Message);
                sound = false;
                advanced.IsExpanded |= IsFolded(field);
            }
        }

        return sound ? new Arguments(filter, ValuesOf(applying), bench.Session.Files) : null;
    }

    /// <summary>Fills the fields that take a region. Its rows count from the top.</summary>
    public void Select(PixelRect? region, FrameInfo info)
    {
        foreach (Field field in fields.Where(field => field.Parameter.Region != RegionPart.None))
        {
            int? value = field.Parameter.Region switch
            {
                RegionPart.X => region?.X,
                RegionPart.Y => info.RowOrder == RowOrder.BottomUp ? info.Height - region?.Bottom : region?.Y,
                RegionPart.Width => region?.Width,
                _ => region?.Height,
            };
            field.Fill($"{value}");
        }
    }

    public void ShowEstimates(IReadOnlyDictionary<string, string> estimates) =>
        Array.ForEach(fields, field => field.ShowEstimate(estimates.GetValueOrDefault(field.Parameter.Name)));

    /// <summary>Marks the fields whose flags a message names. For a refusal, it also takes them out of the advanced part.</summary>
    public void PointTo(string message, bool isRefusal)
    {
        HashSet<string> words = [.. message.Split([' ', ',', ';', '\n', '.', ':'])];
        foreach (Field field in fields)
        {
            bool isNamed = words.Contains(field.Parameter.Flag);
            field.Highlight(isNamed);
            if (isRefusal && isNamed && !advanced.IsExpanded && IsFolded(field))
                Unfold(field);
        }
    }

    private static Dictionary<string, Given> ValuesOf(IEnumerable<Field> some) =>
        some.Where(field => field.Text.Length > 0).ToDictionary(field => field.Parameter.Name, field => field.Value!);

    private List<StackPanel> Sections(bool isAdvanced) => Section.Of(filter.Parameters).ConvertAll(section =>
    {
        IEnumerable<Field> own = fields.Where(field => section.Parameters.Contains(field.Parameter) && field.Parameter.IsRareInDialogs == isAdvanced);
        return sections[(section.Heading, isAdvanced)] = Ui.Column(6, [Ui.Heading(section.Heading), .. own]);
    });

    private bool IsFolded(Field field) => field.Parent == sections[(field.Parameter.Heading, true)];

    private void Unfold(Field field)
    {
        sections[(field.Parameter.Heading, true)].Children.Remove(field);
        sections[(field.Parameter.Heading, false)].Children.Add(field);
        ShowThoseThatApply();
    }

    private void ShowThoseThatApply()
    {
        Dictionary<string, Given> given = ValuesOf(fields);
        Array.ForEach(fields, field => field.IsVisible = field.Parameter.Required || field.Parameter.Applies(given));
        foreach (StackPanel section in sections.Values)
            section.IsVisible = section.Children.OfType<Field>().Any(field => field.IsVisible);
        advanced.IsVisible = fields.Any(field => field.IsVisible && IsFolded(field));
    }
}
