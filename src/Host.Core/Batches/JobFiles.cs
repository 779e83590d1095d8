using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>The files of one job under the one rule: a file is replaced only with --overwrite, or by --resume if faint made it.</summary>
internal sealed class JobFiles(Job job, string stamp, bool resumes, Session session)
{
    private const int TableDigestLength = 12;

    private readonly Stamps stamps = new(session);
    private readonly HashSet<string> ours = [];
    private readonly List<string> tables = [];

    public string Stamp => stamp;

    /// <summary>Whether the result and these side files are there, and made from what they would be made from now.</summary>
    /// <exception cref="BadInputException">One is in the way that faint did not make.</exception>
    public bool AreFresh(IEnumerable<SideFile> sides)
    {
        if (!resumes)
            return false;
        Record? result = MadeBy(job.Output, stamp, job.Input);
        Adopt(job.Output, result is not null);
        bool areFresh = result?[Record.Stamp] == stamp;
        foreach (SideFile side in sides)
        {
            if (side.IsText)
            {
                // One that the result does not vouch for is judged by its header line, when there is a new one to compare it with.
                bool isListed = File.Exists(side.Path) && result?[Record.Tables]?.Split(',').Contains(TableDigest(side)) == true;
                if (isListed)
                    ours.Add(side.Path);
                areFresh &= isListed;
                continue;
            }

            Record? own = MadeBy(side.Path, StampOf(side), side.Input);
            Adopt(side.Path, own is not null || (result is { IsOfFirstRelease: true } && CouldBeUnmarked(side)));
            areFresh &= own?[Record.Stamp] == StampOf(side);
        }

        return areFresh;
    }

    /// <summary>The record is that of the step that made the frame, and the history is what came before that.</summary>
    public void WriteResult(Frame frame, IEnumerable<string> history, Record record, WriteOptions options, Action finish)
    {
        record = record.Finding(Record.Tables, tables.Count > 0 ? string.Join(',', tables) : null).Finding(Record.Stamp, stamp);
        session.Files.Write(Recorded(frame, history, record), job.Output, options, MayReplace(job.Output), finish);
    }

    public void WriteImage(SideFile side, Frame frame, IEnumerable<string> history, Record record, WriteOptions options)
    {
        record = record.Finding(Record.SideFile, side.Key).Finding(Record.Stamp, StampOf(side));
        session.Files.Write(Recorded(frame, history, record), side.Path, options, MayReplace(side.Path));
    }

    public void WriteTable(SideFile side, Action<TextWriter> write)
    {
        bool isInDoubt = resumes && !MayReplace(side.Path) && File.Exists(side.Path);
        OutputFile.WriteText(side.Path, isInDoubt || MayReplace(side.Path), write, made =>
        {
            if (isInDoubt && !StartAlike(side.Path, made))
                throw NotOurs(side.Path);
        });
        tables.Add(TableDigest(side));
    }

    public static BadInputException NotOurs(string path) =>
        new($"{path} exists, and does not say that faint made it; pass --overwrite to replace it, or choose another name");

    private static Frame Recorded(Frame frame, IEnumerable<string> history, Record record) =>
        frame.With(frame.Info with { History = [.. history, record.With(Step.As, null).ToString()] });

    // Either may have further columns, as a catalogue has with a WCS.
    private static bool StartAlike(string path, Stream made)
    {
        made.Position = 0;
        using var reader = new StreamReader(made, leaveOpen: true);
        string[] lines = [.. new[] { reader.ReadLine(), RunTables.FirstLine(path) }.Select(line => line + ",").OrderBy(line => line.Length)];
        return lines[1].StartsWith(lines[0], StringComparison.Ordinal) && 2 * lines[0].Length > lines[1].Length && lines[0].Length > 1;
    }

    private bool MayReplace(string path) => session.Overwrite || ours.Contains(path);

    private string StampOf(SideFile side) => stamps.OfSide(side, job.Inputs.TakeWhile(input => input != side.Input).Count(), stamp);

    private string TableDigest(SideFile side) => FileDigests.OfText(side.Key, session.Digests.Of(side.Path))[..TableDigestLength];

    private void Adopt(string path, bool isOurs)
    {
        if (isOurs)
            ours.Add(path);
        else if (Path.Exists(RealPath.Of(path)) && !session.Overwrite)
            throw NotOurs(path);
    }

    // The step that left a stamp in one of the file's images: this stamp, if any has it.
    private Record? MadeBy(string path, string wanted, string input)
    {
        Record? any = null;
        foreach (Record record in Images(path, InputName.Of(input).Part).Select(Record.Stamped).OfType<Record>())
        {
            if (record[Record.Stamp] == wanted)
                return record;
            any ??= record;
        }

        return any;
    }

    // The likeliest come first. Numbers may have gaps, where a FITS file has tables.
    private IEnumerable<FrameInfo> Images(string path, string? part)
    {
        const int HighestNumber = 1000;
        if (!Path.Exists(path) || Peek(path, file => file.Frame.Info) is not { } first)
            return [];
        return new[] { first }.Concat(Named(part is null ? [] : [part])).Concat(Numbered());

        IEnumerable<FrameInfo> Named(IEnumerable<string> parts) =>
            parts.Select(name => Peek($"{path}[{name}]", file => file.Frame.Info)).OfType<FrameInfo>();

        IEnumerable<FrameInfo> Numbered()
        {
            int count = Peek(path, file => file.CountImages());
            foreach (FrameInfo image in Named(Enumerable.Range(0, count > 1 ? HighestNumber : 0).Select(number => $"{number}")).Take(count))
                yield return image;
        }
    }

    // The first release stamped only results. Its saved steps have a history, its previews are in colour, and no raw frame is floats.
    private bool CouldBeUnmarked(SideFile side) => File.Exists(side.Path) && Peek(side.Path, file => side.Key switch
    {
        Step.Save => file.Frame.Info.History is [.., string last] && Record.Parse(last) is not null,
        SideFile.Preview => file.Frame.Info.IsColour,
        _ => file.Frame.Info.IntegerBits is null || !session.Files.Named(file.Format).KeepsFloats,
    });

    private T? Peek<T>(string name, Func<OpenFrame, T> read) => session.Files.Peek(name, read);
}
