using System.Text.Json.Nodes;

namespace Faint.Basics;

[Contribution("compare", "Scores frames against a reference, by PSNR, SSIM and flux.",
    Example = "sharp.fits truth.fits", Category = Categories.Inspect)]
internal sealed class Compare : Command
{
    [Parameter("The frames to score. Without `--reference`, the last one is the reference.", Positional = true, IsPath = true)]
    public required IReadOnlyList<string> Frames { get; set; }

    [Parameter("The frame that is taken as true.")]
    public Frame? Reference { get; set; }

    [Parameter("The peak value for PSNR and SSIM. The default is 255 for an 8-bit reference, and otherwise its brightest pixel.", Min = 1e-30)]
    public double? Peak { get; set; }

    [Parameter("First fits each frame's scale and level to the reference, for frames in other units.")]
    public bool Fit { get; set; }

    [Parameter("Prints JSON, with one line for each frame.")]
    public bool Json { get; set; }

    public override void Run(CommandContext context)
    {
        if (Reference is null && Frames.Count < 2)
            throw new BadInputException("compare needs a reference; name it after the frame, or with --reference");
        if (Reference is null)
            context.UseFrame(Frames[^1], reference => ScoreEach(Frames.SkipLast(1), reference, context));
        else
            ScoreEach(Frames, Reference, context);
    }

    private void ScoreEach(IEnumerable<string> paths, Frame reference, CommandContext context)
    {
        foreach (string path in paths)
            context.UseFrame(path, frame => Score(path, frame, reference, context));
    }

    private void Score(string path, Frame frame, Frame reference, CommandContext context)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (Size(frame.Info) != Size(reference.Info))
            throw new BadInputException($"{path} is {Size(frame.Info)} and the reference {Size(reference.Info)}; compare frames of one size");
        context.Require(2 * frame.Info.PlaneBytes(), frame.Info);
        Scores scores = Scores.Of(frame.InRowOrder(reference.Info.RowOrder), reference, Peak, Fit)
            ?? throw new BadInputException($"{path} and the reference have no pixel that both hold; compare frames that are not all NaN");
        context.Results.WriteLine(Json ? ToJson(path, scores).ToJsonString()
            : $"{path}: PSNR {scores.Psnr:F2} dB, SSIM {scores.Ssim:F4}, flux {scores.Flux:G7} ({scores.Flux / scores.ReferenceFlux:F4} "
                + "of the reference's)");
    }

    private static string Size(FrameInfo info) => $"{info.Width} x {info.Height} x {info.Planes}";

    private static JsonObject ToJson(string path, Scores scores)
    {
        return new JsonObject
        {
            ["file"] = path,
            ["psnr"] = Number(scores.Psnr),
            ["ssim"] = Number(scores.Ssim),
            ["rmse"] = Number(scores.Rmse),
            ["peak"] = Number(scores.Peak),
            ["flux"] = Number(scores.Flux),
            ["reference-flux"] = Number(scores.ReferenceFlux),
            ["flux-ratio"] = Number(scores.Flux / scores.ReferenceFlux),
        };

        static double? Number(double value) => double.IsFinite(value) ? value : null;
    }
}
