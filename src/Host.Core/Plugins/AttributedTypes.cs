using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Faint.Host.Plugins;

/// <summary>Finds the classes that may be contributions without loading the rest, which would bring in every library that a plugin uses.</summary>
internal static class AttributedTypes
{
    public static unsafe List<Type> Of(Assembly assembly)
    {
        if (!assembly.TryGetRawMetadata(out byte* start, out int length))
            throw new BadImageFormatException();
        var metadata = new MetadataReader(start, length, MetadataReaderOptions.None);
        List<Type> found = [];
        foreach (CustomAttributeHandle handle in metadata.CustomAttributes)
        {
            CustomAttribute attribute = metadata.GetCustomAttribute(handle);
            if (attribute.Parent.Kind == HandleKind.TypeDefinition && attribute.Constructor.Kind == HandleKind.MemberReference
                && metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent is { Kind: HandleKind.TypeReference } declared
                && metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)declared).Name) == nameof(ContributionAttribute))
                found.Add(assembly.ManifestModule.ResolveType(MetadataTokens.GetToken(attribute.Parent)));
        }

        return found;
    }
}
