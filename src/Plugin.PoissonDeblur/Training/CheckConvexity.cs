using System.Text.Json.Nodes;
using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Bregman.Numerics;
using Faint.Imaging;

namespace Faint.PoissonDeblur;

[Contribution("convexity", "Checks whether a model's denoiser is a Bregman proximal operator, on noisy copies of clean images.",
    Category = Categories.Models, Example = "pictures/ --model paper")]
internal sealed class CheckConvexity : Command
{
    private const int LargestSide = 128;

    [Parameter("Clean images. The middle 128 pixels of each are used.", Positional = true, IsPath = true)]
    public required IReadOnlyList<string> Images { get; set; }

    [Parameter("The noise levels to check at.", Min = 3, Max = 1e6)]
    public IReadOnlyList<int> Gamma { get; set; } = [25, 50, 500];

    [Parameter("The number of power iterations in the search for the worst direction.", Min = 1, Max = 1000)]
    public int Iterations { get; set; } = 15;

    [Parameter("The seed of the noise and of the directions.", Min = 0)]
    public int Seed { get; set; }

    [Parameter("Prints JSON, with one line for each image and level.")]
    public bool Json { get; set; }

    [ParameterGroup]
    public NetworkOptions Network { get; } = new();

    public override void Run(CommandContext context)
    {
        var (model, name) = Network.Choose(Models.PaperDeblur, ModelPurpose.Denoise, null);
        ModelShelf.Require(model, name, "the check", model.Purpose, null, true, "give a score denoiser, such as paper");
        Network network = Network.Start(model, context);
        var denoiser = new LearnedDenoiser(network);
        foreach (var (index, path) in Images.Index())
        {
            var (shape, clean) = Middle(context.ReadFrame(path));
            foreach (int gamma in Gamma)
            {
                network.Gamma = gamma;
                Random random = Draws.Stream(Seed, index);
                float[] noisy = Array.ConvertAll(clean, value => (float)denoiser.Geometry.Sample(random, value, gamma));
                var check = new Convexity(denoiser.Geometry, denoiser, shape, noisy, gamma);
                double uniform = check.Ratio([.. noisy.Select(_ => random.NextSingle())]), worst = check.Worst(random, Iterations);
                context.Results.WriteLine(Json
                    ? new JsonObject
                    {
                        ["file"] = path,
                        ["gamma"] = gamma,
                        ["uniform"] = uniform,
                        ["worst"] = worst,
                        ["holds"] = uniform <= 1
                    }.ToJsonString()
                    : $"{path}, gamma {gamma}: {Verdict(uniform)} along a uniform direction, and {Verdict(worst)} along the worst one found");
            }

            context.Progress((index + 1.0) / Images.Count);
        }

        static string Verdict(double ratio) => $"{(ratio <= 1 ? "holds" : "fails")} ({ratio:F3} of the bound)";
    }

    private static (Shape Shape, float[] Values) Middle(Frame frame)
    {
        FrameInfo info = frame.Info;
        var shape = new Shape(Math.Min(info.Width, LargestSide), Math.Min(info.Height, LargestSide), info.Channels == 3 ? 3 : 1);
        float[] values = Holes.Fill(shape, [.. Enumerable.Range(0, shape.Channels).SelectMany(channel => frame.ReadPlane(channel).Chunk(info.Width)
            .Skip((info.Height - shape.Height) / 2).Take(shape.Height)
            .SelectMany(row => row.Skip((info.Width - shape.Width) / 2).Take(shape.Width)))]);
        float white = info.IntegerBits == 8 ? 255 : Math.Max(values.Max(), float.Epsilon);
        return (shape, Array.ConvertAll(values, value => Math.Max(value / white, LearnedDenoiser.LeastValue)));
    }
}
