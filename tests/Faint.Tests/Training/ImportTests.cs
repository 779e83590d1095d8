using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Faint.Bregman.Numerics;

namespace Faint.Tests.Training;

[TestClass]
public sealed class ImportTests : Workspace
{
    private static readonly string Checkpoint = Path.Combine(Places.Root, "tests/Checkpoints/small.ckpt");

    [TestMethod]
    public void AnImportedModelDenoisesAsPyTorchDoesAndNoCodeRuns()
    {
        var expected = JsonSerializer.Deserialize<Dictionary<string, float[]>>(File.ReadAllText(Path.ChangeExtension(Checkpoint, "json")))!;
        Spawn("import -o model.safetensors", Checkpoint).Succeeded();
        Assert.IsEmpty(Directory.GetDirectories(Folder));

        Write("in.fits", Frame.Of(new FrameInfo(16, 8) { Channels = 3 }, [.. expected["noisy"].Chunk(16 * 8)]));
        Run("denoise ~in.fits -o ~out.fits --model ~model.safetensors --gamma 25 --white 1").Succeeded();
        Assert.IsGreaterThan(0.1, Measures.Furthest(expected["denoised"], expected["noisy"]));
        Assert.IsLessThan(1e-5, Measures.Furthest(expected["denoised"], Read("out.fits").Pixels()));
    }

    [TestMethod]
    [DataRow("m_tail", "m_toil", "no tensor")]
    [DataRow("m_up2.0", "m_up2.7", "needs a tensor m_up2.0.weight")]
    [DataRow("\u0001\0\0\0s", "\u0001\0\0\0E", "act_mode = E")]
    public void AnotherNetworkIsRefused(string from, string to, string cause) =>
        Import(pickle => Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(pickle).Replace(from, to, StringComparison.Ordinal))).Refused(cause);

    [TestMethod]
    public void ACutFileIsRefused()
    {
        File.WriteAllBytes(At("cut.ckpt"), File.ReadAllBytes(Checkpoint)[..9000]);
        Run("import ~cut.ckpt -o ~model.safetensors").Refused("truncated");
    }

    [TestMethod]
    public void MutationsEndInAModelOrARefusal()
    {
        Random random = Draws.Stream(9);
        for (int i = 0; i < 150; i++)
        {
            Outcome outcome = Import(pickle =>
            {
                pickle[random.Next(pickle.Length)] = (byte)random.Next(256);
                return pickle;
            });
            if (outcome.Code != 0)
                outcome.Refused("cannot be imported");
        }
    }

    private Outcome Import(Func<byte[], byte[]> change)
    {
        File.Copy(Checkpoint, At("changed.ckpt"), overwrite: true);
        using (ZipArchive zip = ZipFile.Open(At("changed.ckpt"), ZipArchiveMode.Update))
        {
            using Stream pickle = zip.Entries.Single(entry => entry.Name == "data.pkl").Open();
            var bytes = new byte[pickle.Length];
            pickle.ReadExactly(bytes);
            pickle.Position = 0;
            pickle.Write(change(bytes));
        }

        return Run("import ~changed.ckpt -o ~model.safetensors --overwrite");
    }
}
