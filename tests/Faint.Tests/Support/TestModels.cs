using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using Kind = Faint.Bregman.Networks.Family;

namespace Faint.Tests.Support;

internal static class TestModels
{
    /// <summary>Members of the family that differ in every way that the engines care about.</summary>
    public static IReadOnlyList<Architecture> Family { get; } =
    [
        new() { Channels = 1, Cell = 2, Widths = [32, 48], Blocks = 1, Outputs = 16, Penalty = Penalty.Log },
        new() { Channels = 3, Cell = 1, Widths = [5, 17, 8], Blocks = 2, Outputs = 3, Penalty = Penalty.Square },
        new() { Channels = 2, Cell = 3, Widths = [20], Blocks = 1, Outputs = 33, Penalty = Penalty.Log },
        new() { Family = Kind.Burg, Channels = 3, Cell = 2, Widths = [16, 8], Blocks = 1, Outputs = 9, Penalty = Penalty.Log },
        new() { Family = Kind.Gaussian, Channels = 1, Cell = 2, Widths = [7], Blocks = 1, Outputs = 4, Penalty = Penalty.Square },
        new() { Family = Kind.DruNet, Channels = 3, Cell = 1, Widths = [6, 9, 4], Blocks = 2, Outputs = 3, Penalty = Penalty.Square },
    ];

    /// <summary>A network that predicts the noise directly.</summary>
    public static Architecture Plain { get; } =
        new() { Family = Kind.Gaussian, Channels = 3, Cell = 2, Widths = [8, 8], Blocks = 1, Outputs = 12, Penalty = Penalty.None };

    public static Model Random(Architecture architecture, ModelPurpose purpose = ModelPurpose.Deblur) => new(
        new ModelHeader(purpose, GeometryOf(architecture), architecture, 1.3f, 0.7f, new Dictionary<string, string>()),
        architecture.Tensors().Index().ToDictionary(tensor => tensor.Item.Name, tensor =>
        {
            int[] shape = tensor.Item.Shape;
            int length = shape.Aggregate((a, b) => a * b);
            double reach = Math.Sqrt((double)shape[0] / length);
            return new TensorData(shape, Scenes.Uniform(length, tensor.Index, -reach, reach));
        }));

    public static Model Bundled(string name)
    {
        using FileStream stream = File.OpenRead(Path.Combine(Places.Root, "models", name + ".safetensors"));
        return Model.Read(stream);
    }

    public static byte[] Bytes(this Model model)
    {
        using var stream = new MemoryStream();
        model.Write(stream);
        return stream.ToArray();
    }

    private static string GeometryOf(Architecture architecture) =>
        architecture.Family switch { Kind.Photon => "shannon", Kind.Gaussian => "euclidean", _ => "burg" };
}
