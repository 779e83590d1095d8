using System.Text.Json.Serialization;
using Faint.Bregman.Networks;
using Faint.Bregman.Operators;

namespace Faint.Bregman.Models;

/// <summary>What a model was trained for. The weights of one purpose do badly at the other.</summary>
public enum ModelPurpose
{
    /// <summary>One pass of a denoiser.</summary>
    Denoise,

    /// <summary>The prior of an objective that is minimised, or the denoiser inside an unfolded solver.</summary>
    Deblur,
}

/// <summary>A trained network, with the description that an engine needs to run it.</summary>
public sealed class Model
{
    internal Model(ModelHeader header, IReadOnlyDictionary<string, TensorData> tensors) => (Header, Tensors) = (header, tensors);

    /// <summary>What the model was trained for.</summary>
    public ModelPurpose Purpose => Header.Purpose;

    /// <summary>The name of the geometry that the model was trained in.</summary>
    public string Geometry => Header.Geometry;

    /// <summary>Image channels that the network sees together.</summary>
    public int Channels => Header.Architecture.Channels;

    /// <summary>False for a plain network, which predicts the noise directly.</summary>
    public bool HasPotential => Header.Architecture.Penalty != Penalty.None;

    /// <summary>Whether its <see cref="Channels"/> are neighbouring planes, in z or in time.</summary>
    public bool SeesNeighbours => Header.Architecture.Neighbours;

    internal ModelHeader Header { get; }

    internal IReadOnlyDictionary<string, TensorData> Tensors { get; }

    /// <summary>Reads a model file and checks it whole.</summary>
    /// <exception cref="InvalidDataException">It cannot be used; the message is a clause that says why.</exception>
    public static Model Read(Stream stream) => ModelFile.Decode(Safetensors.Read(stream));

    /// <summary>
    /// The strength that the prior was trained at under this PSF. A wide PSF passes little of the noise to the scene, which then needs less.
    /// </summary>
    public float StrengthUnder(Kernel psf) => Header.StrengthUnder(psf);

    /// <summary>Writes the model as safetensors.</summary>
    public void Write(Stream stream) => ModelFile.Encode(this).Write(stream);
}

/// <summary>Everything in a model file but its weights. The recipe is for people to read.</summary>
internal sealed record ModelHeader(
    ModelPurpose Purpose,
    string Geometry,
    Architecture Architecture,
    float InputScale,
    float Weight,
    IReadOnlyDictionary<string, string> Recipe)
{
    // In pixels: the noise-equivalent area of a Gaussian of FWHM 3.8, and about the least and the most that training shows.
    private const float MiddleArea = 32, LeastArea = 6, MostArea = 160;

    /// <summary>How fast the weight falls as the PSF's area grows. Only version 2 of the model file has it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public float PsfExponent { get; init; }

    public float StrengthUnder(Kernel psf) =>
        PsfExponent == 0 ? 1 : MathF.Pow(MiddleArea / Math.Clamp(psf.NoiseEquivalentArea, LeastArea, MostArea), PsfExponent);
}
