using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>The second step: an observation's bad pixels, which lose their weight, and its sky.</summary>
internal sealed class Measurer
{
    private readonly Observer observer;
    private readonly FilterContext context;
    private readonly IReadOnlyList<Kernel>? sharpest;

    /// <summary>Takes each channel's PSF at its sharpest, if there is one, and the background, which is otherwise estimated or none.</summary>
    public Measurer(Observer observer, IReadOnlyList<Kernel>? sharpest, FrameOrNumber? background, bool estimates, FilterContext context)
    {
        (this.observer, this.sharpest, this.context) = (observer, sharpest, context);
        Backgrounds = new Backgrounds(background, observer, Clean, estimates, context);
    }

    public Backgrounds Backgrounds { get; }

    public Measurement Measure(PlaneGroup group)
    {
        Observation seen = Clean(group);
        return new Measurement(seen, Backgrounds.Of(group, seen.Counts));
    }

    private Observation Clean(PlaneGroup group) => observer.ObserveClean(group, sharpest, context);
}
