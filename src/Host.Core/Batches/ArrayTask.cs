namespace Faint.Host.Batches;

/// <summary>One of the tasks among which a batch was divided.</summary>
internal sealed record ArrayTask(int Number, int Count, IReadOnlyList<string> Inputs)
{
    /// <summary>Its share of the inputs, with a report and a summary of its own.</summary>
    public Request Narrow(Request request) => request with { Shard = (Number, Count), Report = Own(request.Report), Summary = Own(request.Summary) };

    private string? Own(string? path) => path is null ? null : $"{Path.ChangeExtension(path, null)}-{Number}{Path.GetExtension(path)}";
}
