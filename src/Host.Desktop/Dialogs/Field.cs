using Faint.Desktop.Work;
using Faint.Host.Parameters;

namespace Faint.Desktop.Dialogs;

/// <summary>One parameter in a dialog: the control that suits its type, its unit, and what is wrong with its value.</summary>
internal sealed class Field : StackPanel
{
    private const string Unset = "automatic";

    private readonly TextBlock error = Ui.Note(brush: Ui.Error), label;
    private readonly Workbench bench;
    private readonly Func<string> read;
    private readonly string usual;
    private TextBox? box;

    public Field(Parameter parameter, string start, Workbench bench, Func<Prompts> prompts)
    {
        Parameter = parameter;
        this.bench = bench;
        Spacing = 2;
        Background = Brushes.Transparent;
        error.Name = parameter.Name + "-error";
        usual = Schema.ToJson(parameter.Default) is { } value ? Json.Plain(value) : "";
        (Control editor, read) = parameter.Kind switch
        {
            ParameterKind.Switch => Switch(start),
            ParameterKind.Choice => Choice(start),
            ParameterKind.Integer => Spinner(start),
            _ => Typed(start, prompts),
        };
        label = new TextBlock { Text = parameter.Name + (parameter.Required ? " *" : ""), TextWrapping = TextWrapping.Wrap };
        TextBlock unit = Ui.Note(parameter.Declared.Unit ?? "");
        unit.FontSize = 10.5;
        Avalonia.Automation.AutomationProperties.SetName(editor, parameter.Name);
        Avalonia.Automation.AutomationProperties.SetHelpText(editor, Schema.Help(parameter));
        Children.AddRange([Ui.Columns("112,*", Ui.Column(-1, label, unit), editor), error]);
    }

    public event Action? Edited;

    public Parameter Parameter { get; }

    /// <summary>Empty where the user has given nothing, so that the filter decides as it does without a flag.</summary>
    public string Text => read();

    public Given? Value => Text.Length == 0 ? null
        : ((Parameter.TakesFrames ? OpenImages.Find(bench, Text) : null)
            ?? new Given(Parameter.Kind == ParameterKind.Texts ? Text.Split('\n', StringSplitOptions.RemoveEmptyEntries) : [Text])) with
        {
            Label = Parameter.Name,
        };

    private string Hint => usual.Length > 0 ? usual
        : Parameter.Required ? "required"
        : Parameter.Declared.IsOutput ? "no file"
        : Parameter.Kind is ParameterKind.Number or ParameterKind.Integer or ParameterKind.Integers or ParameterKind.FrameOrNumber ? Unset
        : "none";

    public void Fill(string text) => box?.Text = text;

    public void ShowError(string? text) => error.Say(text);

    /// <summary>It stands in the empty box, so that nothing moves.</summary>
    public void ShowEstimate(string? text)
    {
        box?.PlaceholderText = text ?? Hint;
        box?.PlaceholderForeground = text is null ? Ui.Faded : Ui.Accent;
    }

    /// <summary>Marks it as one that a message speaks of.</summary>
    public void Highlight(bool on)
    {
        label.ClearValue(TextBlock.ForegroundProperty);
        if (on)
            label.Foreground = Ui.Accent;
    }

    private static MenuItem Offer(string text, Action take)
    {
        var item = new MenuItem { Header = new TextBlock { Text = text } };
        item.Click += (_, _) => take();
        return item;
    }

    private (Control, Func<string>) Switch(string start)
    {
        var check = new CheckBox { Name = Parameter.Name, IsChecked = (start.Length > 0 ? start : usual) == "true" };
        check.IsCheckedChanged += (_, _) => Edited?.Invoke();
        return (check, () => (check.IsChecked == true) == (usual == "true") && !Parameter.Required ? "" : check.IsChecked == true ? "true" : "false");
    }

    // The default has an entry of its own, because a filter may tell a value that was chosen from one that was left alone.
    private (Control, Func<string>) Choice(string start)
    {
        string[] items = [usual.Length > 0 ? $"default ({usual})" : Parameter.Required ? "required" : Unset, .. Parameter.Choices.Keys];
        var list = new ComboBox { Name = Parameter.Name, ItemsSource = items, HorizontalAlignment = HorizontalAlignment.Stretch };
        list.SelectedIndex = Math.Max(Array.IndexOf(items, start), 0);
        list.SelectionChanged += (_, _) => Edited?.Invoke();
        return (list, () => list.SelectedIndex > 0 ? items[list.SelectedIndex] : "");
    }

    private (Control, Func<string>) Spinner(string start)
    {
        TextBox number = Box(start);
        number.BorderThickness = default;
        number.Background = Brushes.Transparent;
        var spinner = new ButtonSpinner { Content = number };
        spinner.Spin += (_, spin) =>
        {
            double next = (Words.Number(number.Text ?? "") ?? Words.Number(usual) ?? 0) + (spin.Direction == SpinDirection.Increase ? 1 : -1);
            number.Text = $"{Math.Clamp(next, Parameter.Declared.Min, Parameter.Declared.Max)}";
        };
        return (spinner, () => number.Text?.Trim() ?? "");
    }

    // Anything else is typed, with a button that offers its forms, the open images, and a file.
    private (Control, Func<string>) Typed(string start, Func<Prompts> prompts)
    {
        TextBox text = Box(start);
        text.AcceptsReturn = Parameter.Kind == ParameterKind.Texts;
        Control editor = text;
        if (Offers(text, prompts).Any())
        {
            var menu = new MenuFlyout();
            menu.Opening += (_, _) =>
            {
                menu.Items.Clear();
                Offers(text, prompts).ToList().ForEach(offer => menu.Items.Add(offer));
            };
            editor = Ui.Columns("*,Auto", text,
                new Button { Name = Parameter.Name + "-offers", Content = "…", Padding = new Thickness(9, 3), Flyout = menu });
        }

        return (editor, () => (Parameter.Kind == ParameterKind.Text ? text.Text : text.Text?.Trim().ReplaceLineEndings("\n")) ?? "");
    }

    private IEnumerable<MenuItem> Offers(TextBox text, Func<Prompts> prompts)
    {
        ParameterAttribute declared = Parameter.Declared;
        foreach (string form in declared.Forms)
        {
            yield return Offer(form, () =>
            {
                text.Text = form.Split('[')[0];
                text.Focus();
                text.SelectionStart = form.Contains(':') ? form.IndexOf(':') + 1 : form.Length;
                text.SelectionEnd = text.Text.Length;
            });
        }

        foreach (Document open in bench.Documents.Where(open => Parameter.TakesFrames && open != bench.Document))
            yield return Offer($"The open image {open.Title}", () => text.Text = OpenImages.NameOf(open));
        if (declared.IsOutput)
            yield return Offer("A file…", async () =>
                text.Text = await prompts().FileToSave(Parameter.Name, Parameter.Name + declared.TextExtension) ?? text.Text);
        else if (Parameter.TakesFrames || declared.IsPath)
            yield return Offer("A file…", async () => text.Text = await prompts().FileToOpen(Parameter.Name) ?? text.Text);
        if (declared.TakesSeries)
            yield return Offer("A folder…", async () => text.Text = await prompts().Folder(Parameter.Name) ?? text.Text);
    }

    private TextBox Box(string start)
    {
        box = new TextBox { Name = Parameter.Name, Text = start, PlaceholderText = Hint, PlaceholderForeground = Ui.Faded };
        box.PropertyChanged += (_, change) =>
        {
            if (change.Property == TextBox.TextProperty)
                Edited?.Invoke();
        };
        return box;
    }
}
