using System.Text;
using System.Text.Json.Nodes;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Previews;

namespace Faint.Host.Running;

/// <summary>Runs one filter over the input files. A file that fails is named, and the others go on.</summary>
internal sealed class Batch(Arguments arguments, Session session, OutputPlan plan, int? depth)
{
    /// <summary>Returns the exit code.</summary>
    public int Run()
    {
        plan.Check(session, arguments.Files);
        JsonArray reports = [];
        int code = 0;
        foreach (var (index, job) in plan.Jobs.Index())
        {
            try
            {
                reports.Add(Run(job, done => session.Terminal.Progress(Path.GetFileName(job.Input), (index + done) / plan.Jobs.Count)));
            }
            catch (Exception fault) when (plan.Jobs.Count > 1 && !session.Cancellation.IsCancellationRequested)
            {
                code = Math.Max(code, Failure.Show(fault, session.Terminal, job.Input));
                reports.Add(new JsonObject { ["input"] = job.Input, ["error"] = fault.Message });
            }
        }

        if (plan.Report is string path)
        {
            JsonNode report = plan.Jobs.Count == 1 ? reports[0]! : new JsonObject { ["version"] = Product.Version, ["files"] = reports };
            OutputFile.Write(path, session.Overwrite, stream => stream.Write(Encoding.UTF8.GetBytes(Json.Text(report) + "\n")));
        }

        return code;
    }

    private JsonObject Run(Job job, Action<double> progress)
    {
        var run = new FilterRun(arguments, session, progress) { Prefix = plan.Jobs.Count > 1 ? job.Input + ": " : "" };
        var options = new WriteOptions { Depth = depth, Warn = run.Warn };
        using OpenFrame file = session.Files.Open(job.Input);
        Frame input = Axes.Apply(file.Frame, session.Axes), result = run.Apply(input);
        session.Files.Check(job.Output, result.Info, options);

        // The first plane is made before the output is opened, so that a single plane's file is unfinished for only a moment.
        progress(0);
        var planes = new ResultPlanes(result, job.Preview is null ? [] : Preview.Planes(result.Info), session.Cancellation);
        Frame? before = job.Preview is null ? null : Preview.Excerpt(input);
        session.Files.Write(planes.Frame, job.Output, options, session.Overwrite);
        foreach (var (parameter, path) in job.Extras.Where(extra => run.Attached.ContainsKey(extra.Key)))
            session.Files.Write(run.Attached[parameter], path, new WriteOptions { Warn = run.Warn }, session.Overwrite);
        JsonObject report = run.Report(job.Input, job.Output);
        session.Terminal.Inform($"wrote {job.Output} in {run.Summary()}");
        if (job.Preview is not null)
        {
            Frame picture = Preview.Draw(before!, Preview.Excerpt(planes.Frame), run.ReportOf(Preview.Planes(result.Info)[0]));
            session.Files.Write(picture, job.Preview, new WriteOptions { Depth = 8 }, session.Overwrite);
        }

        return report;
    }

    /// <summary>Holds the first plane until it is written, and those of the preview for good, so that none is computed twice.</summary>
    private sealed class ResultPlanes
    {
        private readonly Dictionary<int, float[]> held;

        public ResultPlanes(Frame result, int[] keep, CancellationToken cancellation)
        {
            held = new() { [0] = result.ReadPlane(0) };
            Frame = Frame.Lazy(result.Info, index =>
            {
                cancellation.ThrowIfCancellationRequested();
                float[] plane = held.Remove(index, out float[]? ready) ? ready : result.ReadPlane(index);
                if (keep.Contains(index))
                    held[index] = (float[])plane.Clone();
                return plane;
            });
        }

        public Frame Frame { get; }
    }
}
