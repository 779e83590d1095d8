using System.Text.Json.Nodes;
using Faint.Imaging.Numerics;

namespace Faint.Tests.Support;

/// <summary>A test that restores a frame which breaks the camera's model, and reads the report.</summary>
public abstract class CameraWorkspace : Workspace
{
    protected const string Photons = "--gain 1 --offset 0 --read-noise 0", Deblur = "deblur --psf " + Scenes.StarPsf;
    protected const int Side = 128;

    protected JsonNode Report => ReadJson("report.json");

    protected string Warnings => string.Join('\n', Report["warnings"]!.AsArray().Select(warning => (string?)warning));

    protected double Figure(string name) => (double)Report[name]!;

    protected double Parameter(string name) => (double)Report["parameters"]![name]!;

    protected static Frame WithCards(Frame frame, string cards) => frame.With(frame.Info with
    {
        Metadata = [.. cards.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(card => card.Split('=')).Select(card => new MetadataEntry(card[0], card[1]))],
    });

    protected static Frame Changed(Frame frame, Func<int, int, float, double> value) =>
        frame.Map((plane, _) => [.. plane.Select((own, i) => (float)value(i % frame.Info.Width, i / frame.Info.Width, own))]);

    /// <summary>As interpolation leaves a frame, noise and all.</summary>
    protected static Frame Resampled(Frame frame, double sigma = 0.7) => frame.Map((plane, _) =>
        GaussianFilter.Apply(new Bregman.Shape(frame.Info.Width, frame.Info.Height), plane, GaussianFilter.Taps(sigma), mirrored: true));

    protected float[] Restore(string command, Frame frame, string options = "")
    {
        Write("in.fits", frame);
        Run($"{command} ~in.fits -o ~out.fits --overwrite --report ~report.json {options}").Succeeded();
        return Read("out.fits").Pixels();
    }
}
