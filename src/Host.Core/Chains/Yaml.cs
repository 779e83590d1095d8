using System.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Faint.Host.Chains;

/// <summary>Text, a list or a mapping, with its file and line. A key that was left empty has none of the three.</summary>
internal sealed record YamlNode(string Place)
{
    public string? Text { get; init; }

    public List<YamlNode>? Items { get; init; }

    /// <summary>Keys are in lower case, and each has the place of its own line.</summary>
    public OrderedDictionary<string, YamlNode>? Entries { get; init; }

    /// <summary>The nodes in it, with each alias counted in full.</summary>
    public int Size { get; init; } = 1;
}

/// <summary>Reads YAML as plain data. It builds no object of the file's choosing, so it can run no code.</summary>
internal sealed class Yaml
{
    private const int MostBytes = 1 << 20, MostDepth = 8, MostAliases = 100, MostNodes = 20_000;

    private readonly Dictionary<AnchorName, YamlNode> anchors = [];
    private readonly Parser parser;
    private readonly string path;
    private int aliases;

    private Yaml(string path, string text) => (this.path, parser) = (path, new Parser(new StringReader(text)));

    public static YamlNode Read(string path)
    {
        string text = Decode(path);
        try
        {
            return new Yaml(path, text).Document();
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException or FormatException)
        {
            long line = (fault as YamlException)?.Start.Line ?? 1;
            bool tabs = text.Split('\n').Any(each => each.TrimStart(' ', '-').StartsWith('\t'));
            throw new BadInputException($"{path}:{line}: this is not valid YAML ({fault.Message.TrimEnd('.')}); "
                + (tabs ? "indent with spaces, not tabs" : "check the indentation, and put text with : or { in single quotes"), fault);
        }
    }

    private static string Decode(string path)
    {
        if (!File.Exists(path))
            throw new BadInputException($"there is no chain file {path}; check the name");
        try
        {
            using var reader = new StreamReader(path, new UTF8Encoding(false, throwOnInvalidBytes: true), detectEncodingFromByteOrderMarks: true);
            var letters = new char[MostBytes + 1];
            int length = reader.ReadBlock(letters);
            return length > MostBytes ? throw new BadInputException($"{path} is over 1 MB, which no chain is; give the chain before the inputs")
                : letters.AsSpan(0, length).Contains('\0') ? throw new DecoderFallbackException()
                : new string(letters, 0, length);
        }
        catch (DecoderFallbackException fault)
        {
            throw new BadInputException($"{path} is not text in UTF-8; save the chain as UTF-8, and give it before the inputs", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path} cannot be read ({fault.Message.TrimEnd('.')}); check its permissions", fault);
        }
    }

    private YamlNode Document()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
            return new YamlNode($"{path}:1");
        YamlNode root = Node(0);
        parser.Consume<DocumentEnd>();

        // Some editors end a file with the mark that starts another document.
        while (parser.TryConsume<DocumentStart>(out _))
        {
            if (Node(0) is not { Text: null, Items: null, Entries: null } and var more)
                throw new BadInputException($"{more.Place}: a second document starts here; keep one chain in a file");
            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private YamlNode Node(int depth)
    {
        ParsingEvent start = parser.Consume<ParsingEvent>();
        string place = $"{path}:{start.Start.Line}";
        if (start is AnchorAlias alias)
        {
            return ++aliases > MostAliases ? throw new BadInputException($"{place}: there are over {MostAliases} aliases; use variables")
                : anchors.GetValueOrDefault(alias.Value)
                    ?? throw new BadInputException($"{place}: *{alias.Value} is not defined above; quote it if it is text");
        }

        if (start is NodeEvent { Tag.IsEmpty: false } tagged && tagged.Tag != "tag:yaml.org,2002:str")
            throw new BadInputException($"{place}: a chain is plain data, and takes no tag such as {tagged.Tag}; remove it");
        if (depth > MostDepth)
            throw new BadInputException($"{place}: this is nested over {MostDepth} deep; a chain is a list of steps with plain values");
        YamlNode node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new(place),
            Scalar scalar => new(place) { Text = scalar.Value },
            SequenceStart => List(place, depth),
            _ => Mapping(place, depth),
        };
        if (node.Size > MostNodes)
            throw new BadInputException($"{place}: this holds over {MostNodes} values; shorten the chain");
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
            anchors[anchored.Anchor] = node;
        return node;
    }

    private YamlNode List(string place, int depth)
    {
        List<YamlNode> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(Node(depth + 1));
        return new YamlNode(place) { Items = items, Size = 1 + items.Sum(item => item.Size) };
    }

    private YamlNode Mapping(string place, int depth)
    {
        OrderedDictionary<string, YamlNode> entries = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            YamlNode key = Node(depth + 1), value = Node(depth + 1) with { Place = key.Place };
            string name = key.Text?.Trim().ToLowerInvariant()
                ?? throw new BadInputException($"{key.Place}: a key must be a word; quote text that has a {{");
            if (!entries.TryAdd(name, value))
                throw new BadInputException($"{key.Place}: {name} is given twice; keep one, or start a new step with a dash");
        }

        if (entries.Remove("<<", out YamlNode? merged))
        {
            foreach (var (name, value) in (merged.Items ?? [merged]).SelectMany(
                item => item.Entries ?? throw new BadInputException($"{merged.Place}: << takes the alias of a mapping; correct it")))
            {
                entries.TryAdd(name, value);
            }
        }

        return new YamlNode(place) { Entries = entries, Size = 1 + entries.Values.Sum(item => item.Size) };
    }
}
