using Avalonia.Controls.Primitives;
using Faint.Desktop.Viewing;
using Faint.Desktop.Work;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Desktop.Panels;

/// <summary>Above the image: the verdict and the warnings of the run that it belongs to, and a button for each of that run's outputs.</summary>
internal sealed class FindingsBar : Border
{
    private readonly Workbench bench;
    private readonly Desk desk;
    private readonly TablePanel table;
    private readonly SelectableTextBlock verdict = new() { Name = "verdict", FontWeight = FontWeight.Medium, TextWrapping = TextWrapping.Wrap };
    private readonly SelectableTextBlock warnings = new() { Name = "warnings", Foreground = Ui.Accent, TextWrapping = TextWrapping.Wrap };
    private readonly WrapPanel outputs = new() { ItemSpacing = 4, LineSpacing = 4 };

    public FindingsBar(Workbench bench, Desk desk, TablePanel table)
    {
        this.bench = bench;
        this.desk = desk;
        this.table = table;
        IsVisible = false;
        Background = Ui.Panel;
        Padding = new Thickness(10, 6);
        BorderThickness = new Thickness(4, 0, 0, 0);
        Child = Ui.Column(5, new ScrollViewer { Content = Ui.Column(2, verdict, warnings), MaxHeight = 96 }, outputs);
        bench.Changed += Update;
        table.Changed += Update;
    }

    private static bool Holds(Document document, Findings findings, string name) => document.Current.Findings == findings
        && (document.Current.Step is null ? document.Part == name : name == Findings.ResultName);

    private void Update()
    {
        State? state = bench.Document?.Current;
        Findings? findings = state?.Findings;
        IReadOnlyList<string> warned = findings?.Warnings ?? state?.Warnings ?? [];
        IsVisible = findings is not null || warned.Count > 0;
        BorderBrush = warned.Count > 0 ? Ui.Accent : Ui.Good;
        verdict.Say(findings is null ? null : findings.Arguments.Target.Name + (findings.Summary.Length > 0 ? ": " + findings.Summary : ""));
        warnings.Say(string.Join('\n', warned.Select(warning => "Warning: " + warning)));
        outputs.Children.Clear();
        outputs.IsVisible = findings is not null;
        if (findings is null)
            return;
        foreach (string name in findings.Images.Keys.Prepend(Findings.ResultName).Prepend(Findings.InputName).Distinct())
            Add(name, Holds(bench.Document!, findings, name), () => Open(findings, name));
        foreach (var (name, own) in findings.Tables)
            Add(name, table.Shown == own, () => Open(findings, name));
        foreach (Parameter output in findings.Unmade)
        {
            ToggleButton button = Add(output.Name, false, () => Make(findings, output));
            button.Content = new TextBlock { Text = output.Name + "…" };
            ToolTip.SetTip(button, Ui.Note().Explain($"Runs the filter again for this output. {output.Declared.Description}"));
        }
    }

    private ToggleButton Add(string name, bool isShown, Func<Task> open)
    {
        ToggleButton button = Ui.Toggle(name, async _ =>
        {
            await open();
            Update();
        });
        button.Name = "show " + name;
        button.IsChecked = isShown;
        button.Padding = new Thickness(10, 3);
        outputs.Children.Add(button);
        return button;
    }

    private async Task Make(Findings findings, Parameter output)
    {
        if (IsGone(findings)
            || await bench.Do($"making the {output.Name}", session => Runs.Repeat(findings, output, session, bench.Report)) is not FilterRun run)
            return;
        findings.Take(run);
        if (findings.Unmade.Contains(output))
            bench.Tell($"{findings.Arguments.Target.Name} gave no {output.Name} for this frame", isError: true);
        else
            await Open(findings, output.Name);
    }

    private async Task Open(Findings findings, string name)
    {
        if (findings.Tables.TryGetValue(name, out Table? text))
        {
            table.Show(table.Shown == text ? null : text);
            return;
        }

        Document? document = bench.Documents.FirstOrDefault(open => Holds(open, findings, name));
        if (document is null && bench.Document is { } source && !IsGone(findings))
        {
            Frame frame = findings.Images.GetValueOrDefault(name) ?? (name == Findings.InputName ? findings.Input : findings.Result);
            document = await bench.Do("opening", session =>
            {
                // A copy, which has none of the file's other images, outlives the step that it comes from.
                var spool = new Spool(State.HeldBytes);
                Frame copy = spool.Hold(frame.With(frame.Info with { Source = null }), session.Cancellation);
                return new Document(source, name, new State(copy, spool) { Findings = findings });
            });
        }

        if (document is not null)
            await desk.ShowRelated(document);
    }

    private bool IsGone(Findings findings)
    {
        if (findings.IsClosed)
            bench.Tell("The result of that run has been closed; run the filter again", isError: true);
        return findings.IsClosed;
    }
}
