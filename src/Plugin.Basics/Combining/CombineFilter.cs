namespace Faint.Basics.Combining;

internal enum StackMethod
{
    Clipped,
    Median,
    Mean,
}

[Contribution("combine", "Combines many frames into one, such as a master dark or a stack. It does not register them.",
    Keywords = ["average", "median", "integrate", "coadd"], Example = "darks/ -o dark.fits", Category = Categories.Prepare)]
internal sealed class CombineFilter : Combiner
{
    [Parameter("`clipped` is the mean without outliers, such as cosmic rays and trails. `median` is 25% noisier, and `mean` keeps everything.")]
    public StackMethod Method { get; set; }

    [Parameter("How far a value must be from the other frames' to count as an outlier.",
        Unit = "standard deviations", Min = 2, Max = 100, Advanced = true)]
    [AppliesWhen(nameof(Method), StackMethod.Clipped)]
    public double Sigma { get; set; } = Clipping.UsualSigma;

    public override Frame Combine(IReadOnlyList<Frame> inputs, FilterContext context)
    {
        FrameInfo first = inputs[0].Info;
        foreach (var (number, odd) in inputs.Index().Where(input => Size(input.Item.Info) != Size(first)))
        {
            throw new BadInputException(
                $"frame {number + 1} is {Size(odd.Info)} and the first {Size(first)}; combine frames of one size, or name them by a pattern");
        }

        Frame[] frames = [.. inputs.SelectMany(input =>
            input.InRowOrder(first.RowOrder).Split(input.Info with { Frames = 1, RowOrder = first.RowOrder }))];
        var stack = new FrameStack(frames, Method, Sigma, context);
        FrameInfo info = StackHeader.Of([.. frames.Select(frame => frame.Info)], Method, context);
        StarDrift.Check(frames, context);
        return Frame.Lazy(info, index => stack.Plane(index, done => context.Progress((index + done) / info.Planes)));
    }

    private static string Size(FrameInfo info) =>
        $"{info.Width} x {info.Height}{(info.Slices > 1 ? $" x {info.Slices}" : "")}{(info.Channels > 1 ? $" with {info.Channels} channels" : "")}";
}
