using Faint.Host.Parameters;

namespace Faint.Desktop.Panels;

/// <summary>One parameter in a dialog: the control that suits its type, its unit and help, and what is wrong with its value.</summary>
internal sealed class Field : StackPanel
{
    private const string Unset = "automatic";

    private readonly TextBlock error = Ui.Note(brush: Ui.Error), estimate = Ui.Note(brush: Ui.Accent);
    private readonly Func<string> read;
    private readonly string usual;

    public Field(Parameter parameter, Given? last, Func<Prompts> prompts)
    {
        (Parameter, Spacing, error.Name, estimate.Name) = (parameter, 2, parameter.Name + "-error", parameter.Name + "-estimate");
        usual = Schema.ToJson(parameter.Default) is { } value ? Json.Plain(value) : "";
        string start = last is null ? "" : string.Join('\n', last.Texts), title = parameter.Name;
        (Control editor, read) = parameter.Kind switch
        {
            ParameterKind.Switch => Switch(start),
            ParameterKind.Choice => Choice(start),
            ParameterKind.Integer => Spinner(start),
            _ => Text(start, prompts),
        };
        var label = new TextBlock { Text = title + (parameter.Required ? " *" : ""), TextWrapping = TextWrapping.Wrap };
        ToolTip.SetTip(this, Schema.Help(parameter));
        Avalonia.Automation.AutomationProperties.SetName(editor, title);
        string help = parameter.Declared.Description + (parameter.Declared.Unit is string unit ? $" In {unit}." : "");
        Children.AddRange([Ui.Columns("104,*", label, editor), error, estimate, Ui.Note(help)]);
    }

    public event Action? Edited;

    public Parameter Parameter { get; }

    /// <summary>Null where the field is empty or at its default, so that the filter decides as it does without a flag.</summary>
    public Given? Value => read() is { Length: > 0 } text && (text != usual || Parameter.Kind is not (ParameterKind.Switch or ParameterKind.Choice))
        ? new Given(Parameter.Kind == ParameterKind.Texts ? text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            : [text])
        { Label = Parameter.Name }
        : null;

    public void ShowError(string? text) => error.Say(text);

    public void ShowEstimate(string? text) => estimate.Say(text);

    private (Control, Func<string>) Switch(string start)
    {
        var box = new CheckBox { Name = Parameter.Name, IsChecked = (start.Length > 0 ? start : usual) == "true" };
        box.IsCheckedChanged += (_, _) => Edited?.Invoke();
        return (box, () => box.IsChecked == true ? "true" : usual.Length > 0 ? "false" : "");
    }

    private (Control, Func<string>) Choice(string start)
    {
        string[] items = usual.Length > 0 ? [.. Parameter.Choices.Keys] : [Unset, .. Parameter.Choices.Keys];
        var box = new ComboBox { Name = Parameter.Name, ItemsSource = items, HorizontalAlignment = HorizontalAlignment.Stretch };
        box.SelectedIndex = Math.Max(Array.IndexOf(items, start.Length > 0 ? start : usual), 0);
        box.SelectionChanged += (_, _) => Edited?.Invoke();
        return (box, () => usual.Length == 0 && box.SelectedIndex == 0 ? "" : items[box.SelectedIndex]);
    }

    private (Control, Func<string>) Spinner(string start)
    {
        TextBox box = Box(start);
        (box.BorderThickness, box.Background) = (default, Brushes.Transparent);
        var spinner = new ButtonSpinner { Content = box };
        spinner.Spin += (_, spin) =>
        {
            double next = (Words.Number(box.Text ?? "") ?? Words.Number(usual) ?? 0) + (spin.Direction == SpinDirection.Increase ? 1 : -1);
            box.Text = $"{Math.Clamp(next, Parameter.Declared.Min, Parameter.Declared.Max)}";
        };
        return (spinner, () => box.Text?.Trim() ?? "");
    }

    // Anything else is typed, with buttons that offer its forms and find its file.
    private (Control, Func<string>) Text(string start, Func<Prompts> prompts)
    {
        TextBox box = Box(start);
        box.AcceptsReturn = Parameter.Kind == ParameterKind.Texts;
        List<MenuItem> offers = [.. Parameter.Declared.Forms.Select(form => Offer(form, () =>
        {
            box.Text = form.Split('[')[0];
            box.Focus();
            (box.SelectionStart, box.SelectionEnd) = (form.Contains(':') ? form.IndexOf(':') + 1 : form.Length, box.Text.Length);
        }))];
        if (Parameter.TakesFrames || Parameter.Declared.IsPath || Parameter.Declared.IsOutput)
        {
            offers.Add(Offer("A file…", async () => box.Text =
                await (Parameter.Declared.IsOutput ? prompts().FileToSave(Parameter.Name, Parameter.Name) : prompts().FileToOpen(Parameter.Name))
                    ?? box.Text));
        }

        if (Parameter.Declared.TakesSeries)
            offers.Add(Offer("A folder…", async () => box.Text = await prompts().Folder(Parameter.Name) ?? box.Text));
        Control editor = offers.Count == 0 ? box
            : Ui.Columns("*,Auto", box,
                new Button { Content = "…", Padding = new Thickness(9, 3), Flyout = new MenuFlyout { ItemsSource = offers } });
        return (editor, () => (Parameter.Kind == ParameterKind.Text ? box.Text : box.Text?.Trim().ReplaceLineEndings("\n")) ?? "");

        static MenuItem Offer(string text, Action take)
        {
            var item = new MenuItem { Header = new TextBlock { Text = text } };
            item.Click += (_, _) => take();
            return item;
        }
    }

    private TextBox Box(string start)
    {
        string hint = usual.Length > 0 ? usual : Parameter.Required ? Parameter.Declared.Forms.FirstOrDefault("required")
            : Parameter.Kind is ParameterKind.Number or ParameterKind.Integer or ParameterKind.FrameOrNumber ? Unset : "none";
        var box = new TextBox { Name = Parameter.Name, Text = start, PlaceholderText = hint, PlaceholderForeground = Ui.Faded };
        box.PropertyChanged += (_, change) =>
        {
            if (change.Property == TextBox.TextProperty)
                Edited?.Invoke();
        };
        return box;
    }
}
