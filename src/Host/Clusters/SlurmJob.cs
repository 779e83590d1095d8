namespace Faint.Host.Clusters;

/// <summary>An array as sbatch --parsable names it: NUMBER, or NUMBER;CLUSTER where it was sent to a named cluster.</summary>
internal sealed record SlurmJob(string Number, string? Cluster)
{
    public static SlurmJob Parse(string text)
    {
        string[] parts = text.Split(';', 2);
        return new SlurmJob(parts[0], parts is [_, { Length: > 0 } cluster] ? cluster : null);
    }

    public override string ToString() => Cluster is null ? Number : $"{Number};{Cluster}";
}
