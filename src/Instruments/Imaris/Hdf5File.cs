using System.Runtime.CompilerServices;
using System.Text;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace Faint.Instruments.Imaris;

/// <summary>An HDF5 file, read by PureHDF. That library trusts its input, so this holds it to the one file, and turns its faults into ours.</summary>
internal sealed class Hdf5File : IDisposable
{
    private readonly Stream stream;
    private readonly WatchedStream watched;
    private readonly NativeFile root;

    static Hdf5File()
    {
        // PureHDF has no option against following links to other files, but it asks this function whether they exist.
        // The library is loaded for this plugin alone, so no one else sees the change.
        FileExists(null) = _ => false;
        H5Filter.Register(new BoundedDeflateFilter());
        H5Filter.Register(new Lz4Filter());
    }

    public Hdf5File(Stream stream)
    {
        this.stream = stream;
        watched = new WatchedStream(stream);
        root = Use(() =>
        {
            stream.Position = 0;
            return H5File.Open(watched, leaveOpen: true);
        });
    }

    public long Length => stream.Length;

    /// <summary>Whether there is something at a path, which is counted from the root.</summary>
    public bool Has(string path) => Use(() => root.LinkExists(path));

    /// <summary>A group's attributes that are text, which Imaris stores as arrays of single bytes. A missing group has none.</summary>
    public Dictionary<string, string> Attributes(string path) => !Has(path) ? [] : Use(() => Get(path).Attributes()
        .Where(attribute =>
            attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength && attribute.Space.Type != H5DataspaceType.Null)
        .DistinctBy(attribute => attribute.Name).ToDictionary(attribute => attribute.Name, TextOf));

    public NativeDataset Dataset(string path) => Use(() => Get(path) switch
    {
        NativeDataset { Layout.Class: H5DataLayoutClass.VirtualStorage } => throw Elsewhere(),
        NativeDataset dataset => dataset,
        _ => throw Faults.Damaged($"its {path} holds no pixels"),
    });

    /// <summary>Runs calls of the library, one thread at a time.</summary>
    public T Use<T>(Func<T> call)
    {
        lock (stream)
        {
            try
            {
                watched.Renew();
                return call();
            }
            catch (Exception fault) when (fault is not BadInputException)
            {
                throw Explain(fault.GetBaseException());
            }
        }
    }

    public void Dispose()
    {
        root.Dispose();
        watched.Dispose();
    }

    [UnsafeAccessor(UnsafeAccessorKind.StaticField, Name = "_fileExists")]
    private static extern ref Func<string, bool> FileExists([UnsafeAccessorType("PureHDF.FilePathUtils, PureHDF")] object? owner);

    private static BadInputException Elsewhere() =>
        new("it links to data in other files, which faint does not follow; open those files, or save it as one in Imaris");

    // The library throws plain exceptions, which differ only in their words.
    private static BadInputException Explain(Exception fault) => fault switch
    {
        BadInputException ours => ours,
        EndOfStreamException => Faults.Damaged("its HDF5 points past its end"),
        _ when fault.Message.Split('\'') is ["Could not find filter ", var name, _, var id, ..] =>
            Refusals.NotRead($"compressed with the HDF5 filter {id} ({name.Split(';')[0]})", "save it in Imaris with gzip or LZ4"),
        _ when fault.Message.Contains("external file", StringComparison.OrdinalIgnoreCase) => Elsewhere(),
        _ => Faults.Damaged($"its HDF5 cannot be read: {fault.Message.Split('\n')[0].TrimEnd('.', '\r')}"),
    };

    private static string TextOf(IH5Attribute attribute)
    {
        if (attribute.Space.Dimensions.Aggregate((double)attribute.Type.Size, (product, size) => product * size) > Limits.HeaderBytes)
            throw Refusals.LargeHeader();
        string text = attribute.Type is { Class: H5DataTypeClass.String, Size: 1 }
            ? Encoding.UTF8.GetString(attribute.Read<byte[]>())
            : string.Concat(attribute.Read<string[]>());
        return text.Split('\0')[0].Trim();
    }

    private IH5Object Get(string path)
    {
        IH5Object found = root;
        foreach (string name in path.Split('/'))
        {
            found = found is IH5Group group && group.LinkExists(name) ? group.Get(name) : throw Faults.Damaged($"it has no {path}");
            if (found is IH5UnresolvedLink)
                throw Elsewhere();
        }

        return found;
    }
}
