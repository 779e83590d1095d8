namespace Faint.Tests.Support;

/// <summary>The small files in tests/Files.</summary>
internal static class Fixtures
{
    /// <summary>The six planes of 21×19 that most of them hold.</summary>
    public static float[] Pixels =>
        [.. Enumerable.Range(0, 6 * 19 * 21).Select(i => (7 * (i % 21) + 13 * (i / 21 % 19) + 29 * (i / (21 * 19))) % 101f)];

    public static string At(string name) => Path.Combine(Places.Root, "tests/Files", name);

    /// <summary>Copies one of the folders, and returns the files of the copy.</summary>
    public static string[] Copy(string folder, string to) =>
        [.. Directory.GetFiles(At($"folders/{folder}"), "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).Select(file =>
        {
            string copy = Path.Combine(to, Path.GetRelativePath(At($"folders/{folder}"), file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
            return copy;
        })];

    /// <summary>A file's bytes with some text changed for other text of the same length.</summary>
    public static byte[] Edited(string name, string old, string replacement) => System.Text.Encoding.Latin1.GetBytes(
        File.ReadAllText(At(name), System.Text.Encoding.Latin1).Replace(old, replacement.PadRight(old.Length), StringComparison.Ordinal));
}
