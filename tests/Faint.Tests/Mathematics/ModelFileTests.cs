using System.Text;
using Faint.Bregman.Models;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class ModelFileTests
{
    private static readonly byte[] Sound = TestModels.Random(TestModels.Family[2]).Bytes();

    [TestMethod]
    public void SurvivesARoundTrip() => CollectionAssert.AreEqual(Sound, Read(Sound).Bytes());

    [TestMethod]
    [DataRow("\"version\":\"1\"", "\"version\":\"9\"", "needs a newer faint")]
    [DataRow("faint-model", "other-model", "not a faint model")]
    [DataRow(":[20],\\u0022", ":[21],\\u0022", "needs a tensor")]
    [DataRow("F32", "F16", "not float32")]
    public void AChangedHeaderIsRefused(string from, string to, string cause)
    {
        byte[] changed = Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(Sound).Replace(from, to, StringComparison.Ordinal));
        Assert.Contains(cause, Assert.ThrowsExactly<InvalidDataException>(() => Read(changed)).Message);
    }

    [TestMethod]
    public void APriorThatFollowsThePsfNeedsTheSecondVersion()
    {
        Model plain = Read(Sound);
        byte[] bytes = new Model(plain.Header with { PsfExponent = 0.5f }, plain.Tensors).Bytes();
        Assert.Contains("\"version\":\"2\"", Encoding.Latin1.GetString(bytes));

        // A box's noise-equivalent area is its own, and is held to the range from 6 to 160 pixels.
        foreach (var (radius, area) in new[] { (0, 6.0), (2, 25), (4, 81), (10, 160) })
        {
            Kernel box = Kernel.Sample(radius, (_, _) => 1);
            Assert.AreEqual(Math.Sqrt(32 / area), Read(bytes).StrengthUnder(box), 1e-4);
            Assert.AreEqual(1, plain.StrengthUnder(box));
        }

        byte[] wrong = new Model(plain.Header with { PsfExponent = -1 }, plain.Tensors).Bytes();
        Assert.Contains("psfExponent", Assert.ThrowsExactly<InvalidDataException>(() => Read(wrong)).Message);
    }

    [TestMethod]
    public void AFlippedBitOrACutIsRefused()
    {
        byte[] flipped = [.. Sound];
        flipped[^4] ^= 1;
        Assert.Contains("checksum", Assert.ThrowsExactly<InvalidDataException>(() => Read(flipped)).Message);
        Assert.Contains("truncated", Assert.ThrowsExactly<InvalidDataException>(() => Read(Sound[..^1])).Message);
    }

    [TestMethod]
    public void MutationsEndInAModelOrARefusal()
    {
        Random random = Draws.Stream(5);
        int header = BitConverter.ToInt32(Sound) + 8, refused = 0;
        for (int i = 0; i < 2000; i++)
        {
            byte[] changed = [.. Sound];
            changed[random.Next(header)] = (byte)"0123456789-.,:\"[]{}en \0"[random.Next(23)];
            try
            {
                Assert.AreEqual(2, Read(changed).Channels);
            }
            catch (InvalidDataException)
            {
                refused++;
            }
        }

        Assert.IsGreaterThan(1500, refused);
    }

    private static Model Read(byte[] bytes) => Model.Read(new MemoryStream(bytes));
}
