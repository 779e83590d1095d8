namespace Faint.Tests.Support;

/// <summary>Seeded damage to a file, as a bad disk or a broken copy leaves.</summary>
internal static class Damage
{
    /// <summary>Cuts the bytes short, or changes a few of the first ones. A digit stays a digit, so that a header often still parses.</summary>
    public static byte[] Of(byte[] bytes, Random random, int reach = int.MaxValue)
    {
        if (random.Next(8) == 0)
            return bytes[..random.Next(bytes.Length)];
        byte[] changed = [.. bytes];
        for (int count = random.Next(1, 4); count > 0; count--)
        {
            int at = random.Next(Math.Min(bytes.Length, reach));
            changed[at] = (byte)(char.IsAsciiDigit((char)bytes[at]) ? '0' + random.Next(10) : random.Next(256));
        }

        return changed;
    }

    /// <summary>Checks for a result, or for a refusal that the reader worded itself. True for a refusal.</summary>
    public static bool IsRefusal(Outcome outcome)
    {
        if (outcome.Code == 0)
            return false;
        Assert.AreEqual(2, outcome.Code, outcome.Messages);
        Assert.Contains("; ", outcome.Messages.TrimEnd().Split('\n')[^1]);
        Assert.DoesNotContain("it cannot be read (", outcome.Messages);
        return true;
    }
}
