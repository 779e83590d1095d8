namespace Faint.Plugins;

/// <summary>A context without a host, for tests and for programs that call a filter themselves. It keeps what it is told.</summary>
/// <param name="cancellation">Stops the filter.</param>
public sealed class PlainContext(CancellationToken cancellation = default) : FilterContext
{
    private readonly List<string> warnings = [];
    private readonly List<PlaneReport> reports = [];
    private readonly Dictionary<string, object> settled = [];

    /// <inheritdoc/>
    public override int Threads => Environment.ProcessorCount;

    /// <inheritdoc/>
    public override long Memory => 2L << 30;

    /// <inheritdoc/>
    public override CancellationToken Cancellation => cancellation;

    /// <inheritdoc/>
    public override TextWriter Results { get; } = new StringWriter();

    /// <summary>The last progress reported.</summary>
    public double Done { get; private set; }

    /// <summary>The warnings, in order.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>What was recorded of the planes, in order.</summary>
    public IReadOnlyList<PlaneReport> Reports => reports;

    /// <summary>The number, text or output that the filter gave each parameter.</summary>
    public IReadOnlyDictionary<string, object> Settled => settled;

    /// <inheritdoc/>
    public override void Progress(double done) => Done = done;

    /// <inheritdoc/>
    public override void Inform(string message)
    {
    }

    /// <inheritdoc/>
    public override void Warn(string message) => warnings.Add(message);

    /// <inheritdoc/>
    public override void Resolve(string parameter, double value, string origin) => settled[parameter] = value;

    /// <inheritdoc/>
    public override void Resolve(string parameter, string value, string origin) => settled[parameter] = value;

    /// <inheritdoc/>
    public override void Attach(string parameter, Frame frame) => settled[parameter] = frame;

    /// <inheritdoc/>
    public override void AttachText(string parameter, Action<TextWriter> write) => settled[parameter] = write;

    /// <inheritdoc/>
    public override void Record(PlaneReport report) => reports.Add(report);
}
