namespace Faint.Desktop.Viewing;

internal enum OverlayKind
{
    /// <summary>An earlier state, left of the divider.</summary>
    Before,

    /// <summary>A preview, right of the divider.</summary>
    After,

    /// <summary>A preview that shows something else than the place that it was made from. It stands whole, in a corner.</summary>
    Inset,
}

/// <summary>A picture that is laid over a place in another, to compare them. Without restretches it has a look of its own.</summary>
internal sealed record Overlay(Picture Picture, PixelRect Place, OverlayKind Kind, Restretch[]? Restretches = null)
{
    public string Word => Kind switch { OverlayKind.Before => "before", OverlayKind.After => "after", _ => "result" };

    public string Label => Restretches?.All(own => own.IsNone) == true ? Word : $"{Word}, own stretch";

    public Look LookUnder(Look look) =>
        Restretches?.Length == look.Channels.Count ? look.WithLevels((levels, i) => Restretches[i].Apply(levels)) : Look.For(Picture);
}
