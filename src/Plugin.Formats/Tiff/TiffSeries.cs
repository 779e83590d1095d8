namespace Faint.Formats.Tiff;

/// <summary>Where a plane lies: on a page, as one sample of its pixels, and perhaps some planes behind it.</summary>
internal readonly record struct PlanePlace(long Page, int Sample, int Behind = 0);

/// <summary>A frame's description, and the place of each of its planes. A plane that was never acquired has none.</summary>
internal sealed record TiffSeries(FrameInfo Info, Func<int, PlanePlace?> Place);
