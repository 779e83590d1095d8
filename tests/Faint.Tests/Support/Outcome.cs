using System.Text.Json.Nodes;

namespace Faint.Tests.Support;

/// <summary>How a command ended.</summary>
public sealed record Outcome(int Code, string Output, string Messages)
{
    public JsonNode Json => JsonNode.Parse(Succeeded().Output)!;

    public Outcome Succeeded()
    {
        Assert.AreEqual(0, Code, Messages);
        return this;
    }

    /// <summary>Checks for one line of the form "cause; cure" that holds each of the words.</summary>
    public void Refused(params string[] words) => Failed(2, words);

    public void Failed(int code, params string[] words)
    {
        Assert.AreEqual(code, Code, Messages);
        string line = Assert.ContainsSingle(Messages.Split('\n', StringSplitOptions.RemoveEmptyEntries), Messages);
        foreach (string word in words.Concat(["faint: ", "; "]))
            Assert.Contains(word, line);
    }
}
