namespace Faint.Formats;

/// <summary>NumPy's short names for types, such as &lt;u2, which .npy files and Zarr 2 both use.</summary>
internal static class NumPyTypes
{
    public static Samples Parse(string name)
    {
        string code = name.TrimStart('<', '>', '|', '=');
        SampleKind kind = code switch { ['i', ..] => SampleKind.Signed, ['f', ..] => SampleKind.Float, _ => SampleKind.Unsigned };
        Samples? samples = code is ['b' or 'u' or 'i' or 'f', >= '1' and <= '8' and var size]
            ? new Samples(kind, 8 * (size - '0'), BigEndian: name[0] == '>')
            : null;
        return samples is { IsKnown: true } ? samples : throw new BadInputException(code switch
        {
            ['O', ..] => "it holds pickled Python objects, which faint never loads; save an array of numbers",
            ['c', ..] => "it holds complex numbers; save their modulus or their real part, as with abs(array)",
            _ => $"its values are of the type {Text.Escape(name)}; save integers or floats, as with array.astype('float32')",
        });
    }

    /// <summary>The type that a <see cref="Quantiser"/> of this depth gives.</summary>
    public static string Of(int? depth) => depth switch { 8 => "|u1", 16 => "<u2", _ => "<f4" };
}
