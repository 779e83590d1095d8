using Faint.Plugins;

namespace Future;

[Contribution("nothing", "Changes nothing.")]
internal sealed class Nothing : Filter
{
    public override Frame Apply(Frame input, FilterContext context) => input;
}
