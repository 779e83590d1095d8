namespace Faint.Plugins;

/// <summary>What the host gives to a running filter or command.</summary>
public abstract class RunContext
{
    /// <summary>What the program itself takes of <see cref="Memory"/>: the runtime, the plugins and their small buffers.</summary>
    public const long ProgramBytes = 90 << 20;

    /// <summary>The most threads to use.</summary>
    public abstract int Threads { get; }

    /// <summary>The bytes of memory that the whole process should stay within, less what the formats of its files hold.</summary>
    public abstract long Memory { get; }

    /// <summary>Set when the user interrupts. Look at it at least once a second.</summary>
    public abstract CancellationToken Cancellation { get; }

    /// <summary>Standard output, for results.</summary>
    public abstract TextWriter Results { get; }

    /// <summary>Refuses work that needs more bytes at once, beside the program itself, than <see cref="Memory"/> allows.</summary>
    /// <param name="bytes">What the work holds at its peak.</param>
    /// <param name="work">What it is, as in "a frame of 4096 x 4096".</param>
    /// <exception cref="BadInputException">It does not fit.</exception>
    public void Require(double bytes, string work)
    {
        if (ProgramBytes + bytes <= Memory)
            return;
        double megabytes = Math.Ceiling(LimitFor(ProgramBytes + bytes) / (1 << 20));
        throw new BadInputException($"{work} needs at least {megabytes} MB here; pass --memory {megabytes}MB or more");
    }

    /// <summary>Reports the share of the work that is done, from 0 to 1.</summary>
    public abstract void Progress(double done);

    /// <summary>Tells the user something, unless they asked for quiet.</summary>
    public abstract void Inform(string message);

    /// <summary>Tells the user why the result may be wrong. It also goes into the report.</summary>
    public abstract void Warn(string message);

    /// <summary>The least limit that the user must set for <see cref="Memory"/> to be this much.</summary>
    protected virtual double LimitFor(double memory) => memory;
}

/// <summary>The context of a <see cref="Filter"/>.</summary>
public abstract class FilterContext : RunContext
{
    /// <summary>
    /// Whether the host shows a run's other outputs, as the window does. A filter may then attach those that cost little without being
    /// asked, also under names that are no parameter's. Text under such a name is CSV. A table's columns x and y mark places on the result.
    /// </summary>
    public virtual bool ShowsOutputs => false;

    /// <summary>Records the number that a parameter was given in the end, and its origin, such as "estimated".</summary>
    public abstract void Resolve(string parameter, double value, string origin);

    /// <summary>Records the text that a parameter was given in the end, and its origin.</summary>
    public abstract void Resolve(string parameter, string value, string origin);

    /// <summary>Records the number that a parameter was given in the end for each channel, and the origin of each.</summary>
    public virtual void Resolve(string parameter, IReadOnlyList<double> values, IReadOnlyList<string> origins) =>
        Resolve(parameter, values[0], origins[0]);

    /// <summary>Returns the given value or, if there is none, records and returns the default.</summary>
    public double Settle(string parameter, double? given, double usual)
    {
        if (given is null)
            Resolve(parameter, usual, "default");
        return given ?? usual;
    }

    /// <summary>Gives the frame for an output parameter. The host reads its planes after all those of the result.</summary>
    public abstract void Attach(string parameter, Frame frame);

    /// <summary>Gives the text for an output parameter that has a <see cref="ParameterAttribute.TextExtension"/>. The host calls it last.</summary>
    public virtual void AttachText(string parameter, Action<TextWriter> write)
    {
    }

    /// <summary>Says that these parameters have no effect on this run, and why. The host warns of those that the user gave.</summary>
    public virtual void Ignore(string reason, params IEnumerable<string> parameters)
    {
    }

    /// <summary>
    /// Records the digest of something that the result depends on and no parameter names as a file, such as a bundled model. A
    /// replay of the history warns when it has changed.
    /// </summary>
    public virtual void DependsOn(string name, string digest)
    {
    }

    /// <summary>Computes a frame's planes now and keeps them. A host keeps a large frame in a temporary file, which costs no memory.</summary>
    public virtual Frame Hold(Frame frame) => frame.Load();

    /// <summary>Tells of an iteration's objective as it is reached, for a host that draws it.</summary>
    public virtual void Reached(double objective)
    {
    }

    /// <summary>Records how one plane went, for the report and the preview.</summary>
    public abstract void Record(PlaneReport report);
}

/// <summary>The context of a <see cref="Command"/>.</summary>
public abstract class CommandContext : RunContext
{
    /// <summary>Whether an installed format claims the extension of this path.</summary>
    public abstract bool IsImage(string path);

    /// <summary>Reads a whole frame into memory.</summary>
    public abstract Frame ReadFrame(string path);

    /// <summary>Lends a file's frame to some work. A host reads each plane only when it is asked for, so the frame may be of any length.</summary>
    public virtual void UseFrame(string path, Action<Frame> work) => work(ReadFrame(path));

    /// <summary>Refuses, before the work, a file that cannot be written, or that exists and may not be replaced.</summary>
    public abstract void CheckOutput(string path);

    /// <summary>Writes a file whole or not at all, and replaces any old one. Call <see cref="CheckOutput"/> first.</summary>
    public abstract void WriteFile(string path, Action<Stream> write);
}
