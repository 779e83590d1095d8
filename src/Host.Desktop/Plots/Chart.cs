using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;
using Color = ScottPlot.Color;

namespace Faint.Desktop.Plots;

/// <summary>Values at even steps from a start. A chart of several has a legend of their names.</summary>
internal sealed record Series(string Name, IReadOnlyList<double> Values, double Start = 0, double Step = 1);

/// <summary>Curves over one pair of axes. Its colours read well on a light and on a dark ground.</summary>
internal sealed record Chart(string Across, string Up, IReadOnlyList<Series> Curves)
{
    // A curve that falls by more than this factor is drawn on a logarithmic axis.
    private const double WidestLinearRange = 300;

    private static readonly Color Ink = Color.FromHex("#868B94");
    private static readonly Color[] Pens = [Color.FromHex("#E08A1E"), Color.FromHex("#3E9BDC"), Color.FromHex("#46A758")];
    private static readonly Lock Drawing = new();

    static Chart()
    {
        Fonts.FontResolvers.Insert(0, new Typefaces());
        Fonts.Default = Typefaces.Name;
    }

    /// <summary>Places along the horizontal axis that get a vertical rule.</summary>
    public IReadOnlyList<double> Rules { get; init; } = [];

    public bool CountsIterations { get; init; }

    public bool IsEmpty => !Curves.Any(curve => curve.Values.Count(double.IsFinite) > 1);

    /// <summary>One figure of a solve, with a rule where the phase changes.</summary>
    public static Chart OfSolve(string name, IReadOnlyList<double> values, IReadOnlyList<int> phases) =>
        new("iteration", name.Replace('-', ' '), [new Series(name, values, Start: 1)])
        {
            CountsIterations = true,
            Rules = [.. Enumerable.Range(1, Math.Max(phases.Count - 1, 0)).Where(i => phases[i] != phases[i - 1]).Select(i => i + 0.5)],
        };

    /// <summary>The size is in pixels, of which there are as many as the density to a unit of layout. The ground is transparent.</summary>
    public SKBitmap Draw(int width, int height, double density = 1, float fontSize = 11)
    {
        var picture = new SKBitmap(width, height, SKColorType.Bgra8888, SKAlphaType.Premul);
        using var canvas = new SKCanvas(picture);
        canvas.Clear();
        lock (Drawing)
        {
            using var plot = new Plot { ScaleFactor = density };
            AddCurves(plot);
            Style(plot, fontSize);
            plot.Render(canvas, width, height);
        }

        return picture;
    }

    private void AddCurves(Plot plot)
    {
        double[] all = [.. Curves.SelectMany(curve => curve.Values).Where(double.IsFinite)];
        bool isLogarithmic = CountsIterations && all.Min() > 0 && all.Max() > WidestLinearRange * all.Min();

        // The first curve is drawn last, so that it lies on top.
        foreach (var (i, curve) in Curves.Index().Reverse())
        {
            double[] places = [.. Enumerable.Range(0, curve.Values.Count).Select(step => curve.Start + step * curve.Step)];
            double[] values = [.. curve.Values.Select(value => !double.IsFinite(value) ? double.NaN : isLogarithmic ? Math.Log10(value) : value)];
            var line = plot.Add.ScatterLine(places, values, Pens[i % Pens.Length]);
            line.LineWidth = i == 0 ? 1.8f : 1.2f;
            line.LegendText = Curves.Count > 1 ? curve.Name : "";
        }

        foreach (double place in Rules)
            plot.Add.VerticalLine(place, 1, Ink, LinePattern.Dashed);
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { IntegerTicksOnly = CountsIterations, MinimumTickSpacing = 24 };
        plot.Axes.Left.TickGenerator = isLogarithmic
            ? new NumericAutomatic
            {
                IntegerTicksOnly = true,
                MinorTickGenerator = new LogMinorTickGenerator(),
                LabelFormatter = power => $"{Math.Pow(10, power):0e0}",
            }
            : new NumericAutomatic { LabelFormatter = value => $"{(Math.Abs(value) < 1e-9 * all.Max(Math.Abs) ? 0 : value):G7}" };

        // The legend has the room above the curves.
        plot.Axes.Margins(0, 0, 0.05, Curves.Count > 1 ? 0.25 : 0.05);
    }

    private void Style(Plot plot, float fontSize)
    {
        plot.FigureBackground.Color = plot.DataBackground.Color = ScottPlot.Colors.Transparent;
        plot.Grid.MajorLineColor = Ink.WithAlpha(0.18);
        plot.XLabel(Across, fontSize);
        plot.YLabel(Up, fontSize);
        plot.Axes.Color(Ink);
        foreach (IAxis axis in new IAxis[] { plot.Axes.Left, plot.Axes.Bottom })
        {
            axis.Label.Bold = false;
            axis.TickLabelStyle.FontSize = fontSize;
        }

        plot.Axes.Top.MinimumSize = plot.Axes.Right.MinimumSize = fontSize;
        plot.Legend.FontSize = fontSize;
        plot.Legend.FontColor = Ink;
        plot.Legend.BackgroundColor = plot.Legend.OutlineColor = plot.Legend.ShadowColor = ScottPlot.Colors.Transparent;
        plot.Legend.Padding = new PixelPadding(2);
        plot.Legend.Margin = new PixelPadding(2);
        plot.Legend.Alignment = Alignment.UpperCenter;
        plot.Legend.Orientation = ScottPlot.Orientation.Horizontal;
    }
}
