using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Faint.Tests.Chains;

[TestClass]
public sealed class BatchTests : Workspace
{
    [TestMethod]
    [DataRow("night", "0.fits 1.fits 2.fits")]
    [DataRow("night/?.fits", "0.fits 1.fits 2.fits")]
    [DataRow("n*/**/*.tif", "deep.tif")]
    public void TakesFoldersAndPatterns(string input, string results)
    {
        Night(3);
        Write("night/later/deep.tif", Scenes.Star(100));
        File.WriteAllText(At("night/notes.txt"), "");
        Run($"scale ~{input} -o ~out").Succeeded();

        Assert.AreEqual(results, string.Join(' ', Names("out")));
    }

    [TestMethod]
    public void TheSummaryNamesABadFrameAndStaysText()
    {
        Night(2);
        File.WriteAllText(At("=1+1,\"x\".fits"), "broken");
        Assert.AreEqual(2, Spawn("convert night =1+1,\"x\".fits -o out --summary summary.csv").Code);

        string[] rows = File.ReadAllLines(At("summary.csv"));
        Assert.HasCount(4, rows);
        Assert.Contains(",done,", rows[2]);
        Assert.StartsWith("\"'=1+1,\"\"x\"\".fits\",", rows[3]);
        Assert.Contains(",failed,", rows[3]);
    }

    [TestMethod]
    public void ResumeRedoesOnlyWhatChanged()
    {
        Night(3);
        Write("dark.fits", Scenes.Draw(32, 32, (_, _) => 1));
        File.WriteAllBytes(At("model.safetensors"), TestModels.Random(TestModels.Family[0], Bregman.Models.ModelPurpose.Denoise).Bytes());
        File.WriteAllText(At("chain.yaml"), """
            version: 1
            variables: {weight: 1}
            steps:
            - {filter: calibrate, dark: dark.fits}
            - {filter: denoise, model: model.safetensors, strength: '${weight}'}
            """);
        Assert.AreEqual((3, 0), Resume());
        Assert.AreEqual((0, 3), Resume());
        Write("night/1.fits", Scenes.Cells(32, 32, 70).Counted());
        Assert.AreEqual((1, 2), Resume());
        Write("dark.fits", Scenes.Draw(32, 32, (_, _) => 2));
        Assert.AreEqual((3, 0), Resume());
        File.Copy(Path.Combine(Places.Root, "models/science-denoise.safetensors"), At("model.safetensors"), overwrite: true);
        Assert.AreEqual((3, 0), Resume());
        Assert.AreEqual((3, 0), Resume("--set weight=2"));

        File.WriteAllText(At("out/2.fits"), "someone else's");
        Run("run ~chain.yaml ~night -o ~out --resume -q --set weight=2").Refused("--overwrite");
        Assert.AreEqual("someone else's", File.ReadAllText(At("out/2.fits")));

        (int Done, int Skipped) Resume(string more = "")
        {
            Run($"run ~chain.yaml ~night -o ~out --resume --summary ~summary.json {more}").Succeeded();
            JsonNode summary = ReadJson("summary.json");
            return ((int)summary["done"]!, (int)summary["skipped"]!);
        }
    }

    [TestMethod]
    public void AThousandFramesSurviveKillsAtRandom()
    {
        Night(1000);
        Run("simulate ~night -o ~whole -q").Succeeded();
        var random = new Random(1);
        for (int goal = random.Next(300); goal < 900; goal += random.Next(100, 300))
        {
            using Process faint = Start(Places.Faint, "simulate", "night", "-o", "out", "--resume", "-q");
            SpinWait.SpinUntil(() => faint.HasExited || (Directory.Exists(At("out")) && Names("out").Length > goal));
            faint.Kill();
            faint.WaitForExit();
        }

        Run("simulate ~night -o ~out --resume -q").Succeeded();
        CollectionAssert.AreEqual(Names("whole"), Names("out"));
        foreach (string name in Names("whole"))
            Assert.IsTrue(Read("whole/" + name).Pixels().SequenceEqual(Read("out/" + name).Pixels()), name);
    }

    [TestMethod]
    public void ShardsTakeEachFrameOnce()
    {
        Night(7);
        for (int shard = 1; shard <= 3; shard++)
        {
            Run($"scale ~night -o ~out --shard {shard}/3").Succeeded();
            Assert.HasCount(1 + 2 * shard, Names("out"));
        }

        Run("scale ~night -o ~other --shard 4/3").Refused("from 1 to N");
    }

    [TestMethod]
    public void AWatchWaitsForAFrameToBeWhole()
    {
        Night(2);
        byte[] bytes = File.ReadAllBytes(At("night/1.fits"));
        File.WriteAllBytes(At("night/1.fits"), bytes[..4000]);
        using Process faint = Start(Places.Faint, "convert", "night", "-o", "out", "--watch");
        try
        {
            Assert.StartsWith("watching", faint.StandardError.ReadLine());
            Assert.Contains("0.fits", faint.StandardError.ReadLine()!);
            File.AppendAllBytes(At("night/1.fits"), bytes[4000..]);
            Assert.StartsWith("wrote", faint.StandardError.ReadLine());
            CollectionAssert.AreEqual(Read("night/1.fits").Pixels(), Read("out/1.fits").Pixels());
        }
        finally
        {
            faint.Kill();
            faint.WaitForExit();
        }
    }

    private void Night(int frames)
    {
        for (int i = 0; i < frames; i++)
            Write($"night/{i}.fits", Scenes.Cells(32, 32, 100).Counted(i));
    }

    private string[] Names(string folder) => [.. Directory.GetFiles(At(folder)).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal)];
}
