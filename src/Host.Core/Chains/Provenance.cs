using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.Chains;

/// <summary>
/// What a step was made with beyond its values: the versions, and the digests of its files and models. Every key has a dot, which no
/// parameter's name has.
/// </summary>
internal static class Provenance
{
    public const string Faint = "faint.version", History = "history.version", Plugin = "plugin.version";

    /// <summary>Version 1, which faint 0.1.0 wrote, has none of these keys.</summary>
    public const string HistoryVersion = "2";

    private const string Digest = ".digest";
    private const int DigestLength = 12;

    /// <summary>The dependencies are the digests that the filter itself gave.</summary>
    public static OrderedDictionary<string, string> Of(Arguments arguments, IReadOnlyDictionary<string, string> dependencies, Session session)
    {
        OrderedDictionary<string, string> made = new() { [History] = HistoryVersion };
        if (session.Plugins.Plugins.FirstOrDefault(plugin => plugin.Contributions.Contains(arguments.Target))?.Version is string version)
            made[Plugin] = version;
        foreach (var (name, digest) in FileDigestsOf(arguments, session).Concat(dependencies))
            made[name + Digest] = digest[..Math.Min(digest.Length, DigestLength)];
        return made;
    }

    /// <summary>One digest for each parameter that names files.</summary>
    public static IEnumerable<KeyValuePair<string, string>> FileDigestsOf(Arguments arguments, Session session) =>
        from named in arguments.Files
        from file in Inputs.OfParameter(named.Parameter, named.Path, session.Files)
        group DigestOf(file, session) by named.Parameter.Name into digests
        select KeyValuePair.Create(digests.Key, digests.Count() == 1 ? digests.Single() : FileDigests.OfText(digests));

    public static bool IsKey(string key) => key is History or Plugin || key.EndsWith(Digest, StringComparison.Ordinal);

    /// <summary>A warning for each thing that has changed since a step was recorded.</summary>
    public static IEnumerable<string> Changes(IReadOnlyDictionary<string, string> then, IReadOnlyDictionary<string, string> now)
    {
        const string Effect = "so the result may differ from the recorded one";
        if (then.TryGetValue(Faint, out string? faint) && faint != Product.Version)
            yield return $"the step was recorded by faint {faint} and this is {Product.Version}, {Effect}";
        else if (Differs(History))
            yield return $"the step was recorded by another version of faint, {Effect}";
        else if (Differs(Plugin))
            yield return $"the step was recorded with version {then[Plugin]} of its plugin and this is {now.GetValueOrDefault(Plugin)}, {Effect}";
        foreach (string key in then.Keys.Where(key => key.EndsWith(Digest, StringComparison.Ordinal) && Differs(key)))
            yield return $"the {key[..^Digest.Length]} has changed since the step was recorded, {Effect}";

        bool Differs(string key) => then.TryGetValue(key, out string? old) && old != now.GetValueOrDefault(key);
    }

    private static string DigestOf(string named, Session session)
    {
        string path = InputName.Of(named).File;
        bool isPlainFolder = Directory.Exists(path) && !session.Files.IsImageFolder(path);
        return isPlainFolder ? session.Digests.Of(path) : session.Digests.OfImage(path, session.Files.SiblingsOf(named));
    }
}
