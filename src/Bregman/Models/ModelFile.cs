using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Faint.Bregman.Geometries;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Models;

/// <summary>How a model is laid out in safetensors. models/README.md describes the format.</summary>
internal static class ModelFile
{
    // A model is written in the lowest version that can hold it, so that older releases still read it.
    public const int Version = 2;
    private const string Format = "faint-model";

    public static Safetensors Encode(Model model) => new(
        new Dictionary<string, string>
        {
            ["format"] = Format,
            ["version"] = (model.SeesNeighbours || model.Header.PsfExponent != 0 ? Version : 1).ToString(CultureInfo.InvariantCulture),
            ["model"] = JsonSerializer.Serialize(model.Header, ModelJson.Default.ModelHeader),
            ["sha256"] = Digest(model.Tensors),
        },
        model.Tensors);

    public static Model Decode(Safetensors file)
    {
        if (file.Metadata.GetValueOrDefault("format") != Format)
            throw new InvalidDataException("it is safetensors, but not a faint model");
        if (!int.TryParse(file.Metadata.GetValueOrDefault("version"), CultureInfo.InvariantCulture, out int version) || version < 1)
            throw new InvalidDataException("it has no format version");
        if (version > Version)
            throw new InvalidDataException($"it has format version {version}, which needs a newer faint (this one reads up to {Version})");

        ModelHeader header = ReadHeader(file.Metadata.GetValueOrDefault("model", ""));
        var expected = header.Architecture.Tensors().ToList();
        foreach (var (name, shape) in expected)
        {
            if (!file.Tensors.TryGetValue(name, out TensorData? tensor) || !tensor.Shape.SequenceEqual(shape))
                throw new InvalidDataException($"its architecture needs a tensor {name} of shape {string.Join('x', shape)}");
            if (!tensor.Values.All(float.IsFinite))
                throw new InvalidDataException($"its tensor {name} holds values that are not finite");
        }

        if (file.Tensors.Count != expected.Count)
            throw new InvalidDataException("it holds tensors that its architecture does not use");
        if (file.Metadata.GetValueOrDefault("sha256") != Digest(file.Tensors))
            throw new InvalidDataException("its weights do not match their checksum");
        return new Model(header, file.Tensors);
    }

    private static ModelHeader ReadHeader(string json)
    {
        ModelHeader? header;
        try
        {
            header = JsonSerializer.Deserialize(json, ModelJson.Default.ModelHeader);
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException($"its description is damaged at {fault.Path}", fault);
        }

        string? cause = header is null ? "it is empty"
            : !Enum.IsDefined(header.Purpose) ? "the purpose is unknown"
            : header.Geometry != GeometryOf(header.Architecture.Family) ? $"its family of network does not work in the geometry '{header.Geometry}'"
            : !(header.InputScale is > 0 and < 1e6f && header.Weight is > 0 and < 1e6f) ? "inputScale and weight must be positive"
            : header.PsfExponent is not (>= 0 and <= 1) ? "psfExponent must be from 0 to 1"
            : header.Architecture.Fault();
        return cause is null ? header! : throw new InvalidDataException($"its description is invalid: {cause}");
    }

    private static string GeometryOf(Family family) =>
        (family switch { Family.Photon => Geometry.Shannon, Family.Gaussian => Geometry.Euclidean, _ => Geometry.Burg }).Name;

    public static string Digest(IReadOnlyDictionary<string, TensorData> tensors)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (string name in tensors.Keys.Order(StringComparer.Ordinal))
            hash.AppendData(MemoryMarshal.AsBytes(tensors[name].Values.AsSpan()));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow)]
[JsonSerializable(typeof(ModelHeader))]
internal sealed partial class ModelJson : JsonSerializerContext;
