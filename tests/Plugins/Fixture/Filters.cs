namespace Faint.Fixture;

[Contribution("scale", "Multiplies every pixel.")]
internal sealed class Scale : Filter
{
    [Parameter("The factor.", Unit = "times", Min = 0, Max = 10)]
    public double ByFactor { get; set; } = 2;

    public override Frame Apply(Frame input, FilterContext context) =>
        input.Map((plane, _) => Array.ConvertAll(plane, value => (float)(value * ByFactor)));
}

[Contribution("throw", "Fails at the last plane.")]
internal sealed class Throw : Filter
{
    public override Frame Apply(Frame input, FilterContext context) =>
        input.Map((plane, index) => index + 1 < input.Info.Planes ? plane : throw new InvalidOperationException("A fault\nof two lines."));
}

[Contribution("hang", "Stops at the last plane, when the output is half written, until it is interrupted.")]
internal sealed class Hang : Filter
{
    public override Frame Apply(Frame input, FilterContext context) => input.Map((plane, index) =>
    {
        if (index + 1 < input.Info.Planes)
            return plane;
        context.Warn("hanging");
        context.Cancellation.WaitHandle.WaitOne();
        throw new OperationCanceledException();
    });
}
