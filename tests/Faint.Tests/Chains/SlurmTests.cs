using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Faint.Tests.Chains;

[TestClass]
public sealed class SlurmTests : Workspace
{
    [TestMethod]
    public void ATaskThatWasKilledIsSubmittedAgain()
    {
        Places.Require("/usr/sbin/slurmctld", "/usr/sbin/slurmd", "/usr/sbin/munged");
        const string Out = "it's $(touch hacked) %j";
        string[] names = ["a.fits", "b `touch hacked`.fits", "c.fits", "d\n#SBATCH -x.fits", "e.fits"];
        foreach (var (i, name) in names.Index())
            Write("night/" + name, Scenes.Cells(40, 40, 200).Counted(i));
        File.WriteAllText(At("chain.yaml"), "version: 1\nsteps:\n- {filter: gate, file: '${stem}.gate'}\n- filter: denoise\n");
        Variables["FAINT_PLUGINS"] = Places.Plugin("Fixture");
        Spawn("run chain.yaml night -o local").Succeeded();

        using Process cluster = Start("sh", Path.Combine(Places.Root, "tests/slurm.sh"), At("slurm"), $"{FreePort()}");
        try
        {
            Variables["SLURM_CONF"] = cluster.StandardOutput.ReadLine() ?? throw new InvalidOperationException(cluster.StandardError.ReadToEnd());
            File.WriteAllText(At("e.gate"), "");
            string job = Spawn("run chain.yaml night --slurm --slurm-tasks 3 --slurm-option time=5 -o", Out).Succeeded().Output.Trim();
            Assert.IsTrue(SpinWait.SpinUntil(() => File.Exists(At("e.gate.reached")), TimeSpan.FromMinutes(2)));
            Assert.Contains("task 2: running", Spawn("slurm status", Out).Output);
            Spawn("run chain.yaml night --slurm -o", Out).Refused("still at work");
            Finish(Start("scancel", "--full", "--signal=KILL", $"{job}_2")).Succeeded();

            Outcome broken = Spawn("slurm status --wait", Out);
            Assert.AreEqual(1, broken.Code);
            Assert.Contains("2 done, 0 at work, 1 failed", broken.Output);
            File.Delete(At("e.gate"));
            Assert.Contains("submitted 1 task", Spawn("slurm retry", Out).Succeeded().Messages);
            Assert.Contains("3 done", Spawn("slurm status --wait", Out).Succeeded().Output);
        }
        finally
        {
            cluster.StandardInput.Close();
            cluster.WaitForExit();
        }

        Assert.HasCount(names.Length, Directory.GetFiles(At(Out)));
        Assert.IsEmpty(Directory.GetFiles(Folder, "hacked", SearchOption.AllDirectories));
        foreach (string name in names)
            CollectionAssert.AreEqual(Read("local/" + name).Pixels(), Read($"{Out}/{name}").Pixels());
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
