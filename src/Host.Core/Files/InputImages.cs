namespace Faint.Host.Files;

/// <summary>Turns files into the images that a run takes: one for all the files of a set and, if asked, each of those in a file.</summary>
internal sealed class InputImages(FrameFiles files, bool takesAll, Action<string> inform)
{
    // The input that stands for each image that is spread over several files: by all its files together, and by each that is settled.
    private readonly Dictionary<string, string> byFiles = new(RealPath.Comparer), byMember = new(RealPath.Comparer);

    public List<string> Of(IEnumerable<string> inputs) => [.. inputs.SelectMany(Parts).Select(Representative).Distinct()];

    private IEnumerable<string> Parts(string input)
    {
        var (path, part) = InputName.Of(input);
        if (!takesAll || part is not null)
            return [input];

        // The run names a fault of the file when its turn comes.
        return files.Peek(input, file => file.ListImages()) is { Count: > 1 } images ? images.Select(image => $"{path}[{image.Part}]") : [input];
    }

    private string Representative(string input)
    {
        var (path, part) = InputName.Of(input);
        if (path.Length == 0 || FileIdentity.Keys(path) is not [string real, ..])
            return input;
        if (part is null && byMember.TryGetValue(real, out string? settled))
            return settled;
        if (files.SiblingsOf(input) is not [_, ..] siblings)
            return input;
        string? title = files.Peek(input, file => file.Frame.Info.Title);
        string key = FileDigests.OfText([part ?? "", title ?? "", .. siblings.Append(real).Order(RealPath.Comparer)]);
        if (byFiles.TryAdd(key, input) || byFiles[key] == input)
            return input;

        // To open every file of a large set would take hours. Where the set has several images, each file may lead to another.
        string first = byFiles[key];
        if (part is null && files.Peek(input, file => file.CountImages()) == 1)
        {
            foreach (string member in siblings.Append(real))
                byMember[member] = first;
            inform($"{first} and {Words.Count(siblings.Count, "other file")} are one image");
        }
        else
        {
            inform($"{input} is the same image as {first}");
        }

        return first;
    }
}
