namespace Faint.Formats.Fits;

/// <summary>
/// An extension's camera is often described only in the primary header, so its frame gets those cards too. An extension's own card
/// takes the place of the primary's, and one with an undefined value hides it.
/// </summary>
internal static class Inheritance
{
    public static MetadataEntry[] Join(IReadOnlyList<MetadataEntry> own, Hdu primary)
    {
        HashSet<string> keys = [.. own.Select(entry => entry.Key)];
        return [.. own.Where(entry => !Card.IsUndefined(entry) || primary.Find(entry.Key) is null),
            .. Offered(primary).Where(entry => !keys.Contains(entry.Key))];
    }

    /// <summary>The cards of the extension itself. What a filter has dropped is hidden, since the primary header is copied as it was.</summary>
    public static MetadataEntry[] Separate(IReadOnlyList<MetadataEntry> all, Hdu primary)
    {
        var inherited = new HashSet<object>(primary.Entries, ReferenceEqualityComparer.Instance);
        IEnumerable<string> dropped = Offered(primary).Select(entry => entry.Key).Where(Card.IsKeyword).Except(all.Select(entry => entry.Key));
        return [.. all.Where(entry => !inherited.Contains(entry)), .. dropped.Select(key => Card.Undefined(key, "the primary's does not apply"))];
    }

    private static IEnumerable<MetadataEntry> Offered(Hdu primary) =>
        primary.Entries.Where(entry => entry.Key is not ("" or "COMMENT" or "HISTORY") && !Keywords.IsManaged(entry.Key));
}
