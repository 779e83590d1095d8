using System.Globalization;
using System.Text.Json.Nodes;

namespace Faint.Host.Running;

/// <summary>The figures by which to judge a run, each the mean over the planes that have it. At least one is known.</summary>
internal sealed record Verdict(double? ChiSquare, double? FluxRatio, double? PsfFwhm)
{
    public const string ChiSquareName = "chi-square", FluxRatioName = "flux-ratio", PsfFwhmName = "psf-fwhm";

    public JsonObject ToJson() => new() { [ChiSquareName] = ChiSquare, [FluxRatioName] = FluxRatio, [PsfFwhmName] = PsfFwhm };

    public override string ToString()
    {
        string?[] parts =
        [
            ChiSquare is double chiSquare ? string.Create(CultureInfo.InvariantCulture, $"chi-square {chiSquare:F2}") : null,
            FluxRatio is double ratio ? string.Create(CultureInfo.InvariantCulture, $"flux out/in {ratio:F3}") : null,
            PsfFwhm is double width ? string.Create(CultureInfo.InvariantCulture, $"PSF {width:F1} pixels") : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}
