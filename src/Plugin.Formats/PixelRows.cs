namespace Faint.Formats;

/// <summary>Turns planes into rows of whole pixels, with only one plane in memory at a time.</summary>
internal static class PixelRows
{
    /// <summary>The rows of these consecutive planes, with each pixel's samples together and in this machine's order. The array is reused.</summary>
    public static IEnumerable<byte[]> Of(Frame frame, int first, int channels, Quantiser quantiser)
    {
        int width = frame.Info.Width, height = frame.Info.Height, size = quantiser.Bits / 8;
        var samples = new byte[width * size];
        if (channels == 1)
        {
            float[] plane = frame.ReadPlane(first);
            for (int y = 0; y < height; y++)
            {
                quantiser.Encode(plane.AsSpan(y * width, width), samples);
                yield return samples;
            }

            yield break;
        }

        using var scratch = new Scratch();
        for (int channel = 0; channel < channels; channel++)
            Keep(channel);
        Buffers.Reclaim((double)width * height * sizeof(float));
        var row = new byte[samples.Length * channels];
        for (int y = 0; y < height; y++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                scratch.Read(Place(channel, y), samples);
                for (int part = 0; part < size; part++)
                {
                    for (int x = 0; x < width; x++)
                        row[(x * channels + channel) * size + part] = samples[x * size + part];
                }
            }

            yield return row;
        }

        long Place(int channel, int y) => ((long)channel * height + y) * samples.Length;

        void Keep(int channel)
        {
            float[] plane = frame.ReadPlane(first + channel);
            for (int y = 0; y < height; y++)
            {
                quantiser.Encode(plane.AsSpan(y * width, width), samples);
                scratch.Write(Place(channel, y), samples);
            }
        }
    }
}
