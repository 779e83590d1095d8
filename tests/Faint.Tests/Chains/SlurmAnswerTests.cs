using System.Runtime.Versioning;

namespace Faint.Tests.Chains;

/// <summary>What a cluster of one node cannot be made to answer comes from stand-ins for sbatch and squeue.</summary>
[TestClass]
[OSCondition(ConditionMode.Exclude, OperatingSystems.Windows)]
[UnsupportedOSPlatform("windows")]
public sealed class SlurmAnswerTests : Workspace
{
    private string[] LastSbatch => File.ReadAllLines(At("sbatch.arguments"));

    [TestInitialize]
    public void StandIn()
    {
        Directory.CreateDirectory(At("bin"));
        Script("sbatch", "cat >/dev/null; printf '%s\\n' \"$@\" >sbatch.arguments; cat sbatch.answer");
        Script("squeue", """
            queue=local
            for word; do case $word in --clusters=*) queue=${word#*=}; echo "CLUSTER: $queue";; esac; done
            [ -n "$SQUEUE_PARTITION" ] || [ ! -f $queue.queue ] || cat $queue.queue
            """);
        Variables["PATH"] = $"{At("bin")}:{Environment.GetEnvironmentVariable("PATH")}";
        File.WriteAllText(At("sbatch.answer"), "41\n");
        Night(2);
    }

    [TestMethod]
    public void OnlyTasksThatHaveEndedAreSubmittedAgain()
    {
        string[] ended =
            ["BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"];
        string[] unfinished =
        [
            "CONFIGURING", "COMPLETING", "PENDING", "RUNNING", "RESV_DEL_HOLD", "REQUEUE_FED", "REQUEUE_HOLD", "REQUEUED", "RESIZING",
            "SIGNALING", "SPECIAL_EXIT", "STAGE_OUT", "STOPPED", "SUSPENDED", "NOT_YET_INVENTED",
        ];
        Night(25);
        Spawn("convert night -o out --slurm").Succeeded();
        File.WriteAllLines(At("local.queue"), ended.Concat(unfinished).Select((state, i) => $"41 {i + 1} {state}"));
        Variables["SQUEUE_PARTITION"] = "another";

        Assert.Contains("0 done, 15 at work, 10 failed", Spawn("slurm status out").Output);
        Spawn("slurm retry out").Succeeded();
        Assert.Contains("--array=1-10", LastSbatch);
    }

    [TestMethod]
    public void AnArrayIsFollowedAndRetriedOnItsOwnCluster()
    {
        File.WriteAllText(At("sbatch.answer"), "Welcome; mind your quota\n41;north\n");
        Assert.AreEqual("41", Spawn("convert night -o out --slurm").Succeeded().Output.Trim());
        File.WriteAllText(At("north.queue"), "41 1 RUNNING\n41 2 TIMEOUT\n");
        File.WriteAllText(At("local.queue"), "41 1 FAILED\n41 2 RUNNING\n");

        Assert.StartsWith("task 1: running\ntask 2: timeout", Spawn("slurm status out").Output);
        Spawn("convert night -o out --slurm").Refused("still at work");
        Spawn("slurm retry out").Succeeded();
        CollectionAssert.IsSubsetOf(new[] { "--clusters=north", "--array=2" }, LastSbatch);
    }

    [TestMethod]
    public void AThrottleIsKeptUntilAnotherIsGiven()
    {
        Assert.DoesNotContain("warning", Spawn("convert night -o out --slurm --slurm-option array=1-2%1").Succeeded().Messages);
        Assert.AreEqual("--array=1-2%1", LastSbatch.Single(word => word.StartsWith("--array", StringComparison.Ordinal)));
        Spawn("slurm task out 1").Succeeded();
        Spawn("slurm retry out").Succeeded();
        Assert.Contains("--array=2%1", LastSbatch);

        Assert.Contains("the tasks are 1-2, not 0-9", Spawn("slurm retry out --slurm-option array=0-9%3").Succeeded().Messages);
        Assert.Contains("--array=2%3", LastSbatch);
        Spawn("slurm retry out --slurm-option array=%few").Refused("array=%4");
    }

    [TestMethod]
    public void AnAnswerWithNoNumberIsAnError()
    {
        File.WriteAllText(At("sbatch.answer"), "");
        Spawn("convert night -o out --slurm").Failed(1, "no job number");
    }

    [TestMethod]
    public void ABatchThatTheReleaseSubmittedGoesOn()
    {
        string released = File.ReadAllText(Path.Combine(Places.Root, "tests/Released/slurm/batch.json"));
        Directory.CreateDirectory(At("out/.slurm"));
        File.WriteAllText(At("out/.slurm/batch.json"), released.Replace("/data", Folder, StringComparison.Ordinal));
        File.WriteAllText(At("local.queue"), "41 1 PENDING\n41 2 NODE_FAIL\n");

        Assert.StartsWith("task 1: pending\ntask 2: node fail", Spawn("slurm status out").Output);
        Spawn("slurm retry out").Succeeded();
        CollectionAssert.IsSubsetOf(new[] { "--time=5", "--array=2%1" }, LastSbatch);
        Spawn("slurm task out 2").Succeeded();
        CollectionAssert.AreEqual(Read("night/b.fits").Pixels(), Read("out/b.fits").Pixels());
    }

    private void Night(int frames)
    {
        for (int i = 0; i < frames; i++)
            Write($"night/{(char)('a' + i)}.fits", Scenes.Draw(2, 2, (x, _) => i + x));
    }

    private void Script(string name, string text)
    {
        File.WriteAllText(At("bin/" + name), $"#!/bin/sh\n{text}\n");
        File.SetUnixFileMode(At("bin/" + name), UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }
}
