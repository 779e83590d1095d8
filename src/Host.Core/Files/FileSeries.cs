namespace Faint.Host.Files;

/// <summary>Many files as frames. Each is open only while it is read, so their number costs neither handles nor memory.</summary>
internal static class FileSeries
{
    public static Frame Visit(string input, FrameFiles files)
    {
        var (info, hasRows) = Within(frame => (frame.Info with { Source = null }, frame.HasRows));
        return Frame.Lazy(info, index => Within(frame => frame.ReadPlane(index)))
            .WithRows(hasRows ? (index, first, count) => Within(frame => frame.ReadRows(index, first, count)) : null);

        T Within<T>(Func<Frame, T> read)
        {
            using OpenFrame file = files.Open(input);
            return read(file.Frame);
        }
    }

    /// <summary>One series in time, with the first file's description. Files of several slices give stacks, if all have as many.</summary>
    public static Frame Join(IReadOnlyList<string> inputs, FrameFiles files)
    {
        Frame[] frames = [.. inputs.Select(input => Visit(input, files))];
        CheckAlike(inputs, frames);
        FrameInfo first = frames[0].Info;
        (Frame Frame, int Index)[] planes = [.. frames.Select(frame => frame.InRowOrder(first.RowOrder))
            .SelectMany(frame => Enumerable.Range(0, frame.Info.Planes).Select(index => (frame, index)))];
        int slices = Array.TrueForAll(frames, frame => frame.Info.Slices == first.Slices) ? first.Slices : 1;
        FrameInfo series = first with { Slices = slices, Frames = planes.Length / first.Channels / slices };
        return Frame.Lazy(series, index => planes[index].Frame.ReadPlane(planes[index].Index)).WithRows(
            Array.TrueForAll(frames, frame => frame.HasRows)
                ? (index, from, count) => planes[index].Frame.ReadRows(planes[index].Index, from, count)
                : null);
    }

    private static void CheckAlike(IReadOnlyList<string> inputs, Frame[] frames)
    {
        int odd = Array.FindIndex(frames, frame => Size(frame.Info) != Size(frames[0].Info));
        if (odd > 0)
        {
            throw new BadInputException($"{inputs[odd]} is {Size(frames[odd].Info)} and {inputs[0]} is {Size(frames[0].Info)}; "
                + "name only frames of one camera and binning, with a pattern such as 'dark*.fits'");
        }
    }

    private static string Size(FrameInfo info) => $"{info.Width} x {info.Height}{(info.Channels > 1 ? $" with {info.Channels} channels" : "")}";
}
