using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Faint.Instruments.Imaris;

/// <summary>
/// The volumes of one channel. A chunk is many slices deep, so a layer of chunks is unpacked once, block by block, and waits in a
/// <see cref="Scratch"/> while its slices are asked for.
/// </summary>
internal sealed class ImarisVolume : IDisposable
{
    private const int UsualBlockBytes = 1 << 20;

    // A block is held as the library's chunks, packed and unpacked, and as our copy.
    private const int CopiesOfBlock = 4;
    private readonly Hdf5File file;
    private readonly Func<int, string> pathAt;
    private readonly FrameInfo size;
    private readonly Scratch layer = new();
    private readonly (int Depth, int Height, int Width) chunk, block;
    private (int Time, int FirstSlice)? held;

    /// <summary>Takes the path of the dataset at each time point.</summary>
    public ImarisVolume(Hdf5File file, Func<int, string> pathAt, FrameInfo size)
    {
        this.file = file;
        this.pathAt = pathAt;
        this.size = size;
        (Samples, chunk) = Inspect(file.Dataset(pathAt(0)));

        // Small chunks are read several at a time.
        double perBlock = Math.Max(Math.Floor(UsualBlockBytes / BytesOf(chunk)), 1);
        double across = Math.Min(perBlock, Math.Ceiling((double)size.Width / chunk.Width));
        block = (
            Math.Min(chunk.Depth, size.Slices),
            (int)Math.Min(chunk.Height * Math.Floor(perBlock / across), size.Height),
            (int)Math.Min(chunk.Width * across, size.Width));
    }

    public Samples Samples { get; }

    /// <summary>What unpacking a block takes.</summary>
    public double WorkingBytes => CopiesOfBlock * Math.Max(BytesOf(chunk), BytesOf(block));

    /// <summary>What stays in memory between reads.</summary>
    public double HeldBytes => Math.Min(BytesOf((block.Depth, size.Height, size.Width)), Buffers.SmallBytes);

    public void Read(int slice, int time, Band band)
    {
        int first = slice - slice % block.Depth;
        int depth = Math.Min(block.Depth, size.Slices - first);
        lock (layer)
        {
            if (held != (time, first))
                Unpack(time, first, depth);
            long start = 0;
            foreach (var (left, top, raster) in Blocks())
            {
                long sliceBytes = (long)raster.Extent;
                raster.Read(layer.Stream, start + (slice - first) * sliceBytes, band, left, top);
                start += depth * sliceBytes;
            }
        }
    }

    public void Dispose() => layer.Dispose();

    private double BytesOf((int Depth, int Height, int Width) box) => (double)box.Depth * box.Height * box.Width * Samples.Bytes;

    private IEnumerable<(int Left, int Top, Raster Raster)> Blocks()
    {
        for (int top = 0; top < size.Height; top += block.Height)
        {
            for (int left = 0; left < size.Width; left += block.Width)
                yield return (left, top, Raster.Packed(Samples, Math.Min(block.Width, size.Width - left), Math.Min(block.Height, size.Height - top)));
        }
    }

    // A dataset that is not in chunks counts as one with a chunk for each row.
    private (Samples, (int Depth, int Height, int Width)) Inspect(NativeDataset data) => file.Use(() =>
    {
        SampleKind kind = data.Type.Class switch
        {
            H5DataTypeClass.FloatingPoint => SampleKind.Float,
            H5DataTypeClass.FixedPoint => data.Type.FixedPoint.IsSigned ? SampleKind.Signed : SampleKind.Unsigned,
            _ => throw Faults.Damaged("its pixels are not numbers"),
        };
        var samples = new Samples(kind, data.Type.Size * 8, BigEndian: false);
        if (!samples.IsKnown)
            throw Faults.Damaged($"its samples are given {data.Type.Size} bytes");
        if (data.Space.Dimensions is not [var depth, var height, var width] || depth < (ulong)size.Slices || height < (ulong)size.Height
            || width < (ulong)size.Width)
        {
            throw Faults.Damaged("a volume is smaller than its image");
        }

        ulong[] sides = data.Layout.Class == H5DataLayoutClass.Chunked ? data.Layout.Chunks : [1, 1, (ulong)size.Width];
        if (sides.Length != 3 || sides.Contains(0UL))
            throw Faults.Damaged("its chunks have no size");
        Limits.CheckUnpacked(sides.Aggregate((double)samples.Bytes, (product, side) => product * side), file.Length);
        return (samples, ((int)sides[0], (int)sides[1], (int)sides[2]));
    });

    private void Unpack(int time, int first, int depth)
    {
        held = null;
        NativeDataset data = file.Dataset(pathAt(time));
        if (Inspect(data).Item1 != Samples)
            throw Faults.Damaged("its time points differ in their type of pixel");
        var buffer = new byte[(int)BytesOf(block)];
        long start = 0;
        foreach (var (left, top, raster) in Blocks())
        {
            var box = new HyperslabSelection(3, [(ulong)first, (ulong)top, (ulong)left], [(ulong)depth, (ulong)raster.Height, (ulong)raster.Width]);
            int length = file.Use(() => ReadBox(data, box, buffer));
            layer.Write(start, buffer.AsSpan(0, length));
            start += length;
        }

        held = (time, first);
    }

    // Returns how many bytes it filled. The library checks the byte order only when it is asked for numbers of the stored size.
    private int ReadBox(NativeDataset data, HyperslabSelection box, Span<byte> buffer)
    {
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(int.MaxValue, (ulong)WorkingBytes));
        Span<byte> bytes = buffer[..((int)box.TotalElementCount * Samples.Bytes)];
        switch (Samples.Bits)
        {
            case 8: data.Read(access, bytes, box); break;
            case 16: data.Read(access, MemoryMarshal.Cast<byte, ushort>(bytes), box); break;
            case 32: data.Read(access, MemoryMarshal.Cast<byte, uint>(bytes), box); break;
            default: data.Read(access, MemoryMarshal.Cast<byte, ulong>(bytes), box); break;
        }

        return bytes.Length;
    }
}
