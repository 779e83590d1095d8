namespace Faint.Older;

[Contribution("older", "Adds what only its own version of the library has.")]
internal class Add : Filter
{
    public override Frame Apply(Frame input, FilterContext context) =>
        input.Map((plane, _) => Array.ConvertAll(plane, value => value + Library.Numbers.Older()));
}

[Contribution("contested", "Has a name that another plugin claims too.")]
internal sealed class Contested : Add;
