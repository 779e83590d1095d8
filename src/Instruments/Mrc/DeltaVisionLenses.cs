namespace Faint.Instruments.Mrc;

/// <summary>The objectives of Olympus, Nikon and Zeiss behind the lens numbers of softWoRx, which are all that its files say of them.</summary>
internal static class DeltaVisionLenses
{
    /// <summary>Empty optics for a number that is not known.</summary>
    public static Optics Find(int number) => number switch
    {
        12202 => Lens(0.75, null),
        14301 or 14302 or 14303 => Lens(0.8, null),
        10113 => Lens(0.04, "Air"),
        10111 or 10114 => Lens(0.08, "Air"),
        12101 or 12109 => Lens(0.1, "Air"),
        10103 or 10110 or 10112 => Lens(0.13, "Air"),
        10106 or 10116 or 14105 => Lens(0.16, "Air"),
        12102 or 12103 or 12110 => Lens(0.2, "Air"),
        10108 or 12107 or 12108 or 14102 or 14103 => Lens(0.25, "Air"),
        10100 or 10102 or 10109 or 12105 or 14101 => Lens(0.3, "Air"),
        10101 or 10104 or 10105 or 10107 or 10115 or 10117 or 10200 or 10202 or 10207 or 10209 or 10210 => Lens(0.4, "Air"),
        10212 or 10215 or 12104 or 12111 or 12203 or 12204 or 12206 or 14104 => Lens(0.45, "Air"),
        10206 or 10208 or 10213 or 12106 or 12205 or 14201 => Lens(0.5, "Air"),
        10400 => Lens(0.55, "Air"),
        10408 or 10409 or 10414 or 12407 or 12408 or 14202 or 14406 => Lens(0.6, "Air"),
        10201 or 12410 => Lens(0.65, "Air"),
        10204 or 10605 or 10606 or 12604 => Lens(0.7, "Air"),
        10205 or 10211 or 10214 or 10407 or 10411 or 12201 or 12207 or 12208 or 12403 or 12413 or 14203 or 14204 or 14404 => Lens(0.75, "Air"),
        10401 or 10404 or 12606 => Lens(0.85, "Air"),
        12005 or 12412 => Lens(0.9, "Air"),
        10012 or 10405 or 12405 or 12409 or 12411 or 12603 or 12605 => Lens(0.95, "Air"),
        12002 => Lens(1.3, "Glycerol"),
        10203 => Lens(0.8, "Oil"),
        10406 or 12406 or 14402 => Lens(1, "Oil"),
        10608 => Lens(1.25, "Oil"),
        10000 or 10001 or 10004 or 10008 or 10009 or 10402 or 10416 or 12001 or 12004 or 12401 or 12402 or 12404 or
            14002 or 14004 or 14006 or 14401 or 14405 or 14407 => Lens(1.3, "Oil"),
        10003 or 10005 or 10403 or 10412 or 10415 => Lens(1.35, "Oil"),
        10002 or 10006 or 10007 or 10600 or 10601 or 10602 or 10607 or 10609 or 10610 or 12000 or 12003 or 12600 or
            12601 or 14001 or 14003 or 14005 or 14601 or 14602 => Lens(1.4, "Oil"),
        10612 => Lens(1.42, "Oil"),
        10010 or 10613 or 11500 => Lens(1.45, "Oil"),
        10011 or 10614 or 10617 => Lens(1.49, "Oil"),
        10615 => Lens(1.3, "Silicone"),
        14603 => Lens(0.9, "Water"),
        10410 or 10413 => Lens(1.15, "Water"),
        10603 or 10604 or 10611 or 10616 or 12602 or 14403 or 14604 => Lens(1.2, "Water"),
        _ => new Optics(),
    };

    private static Optics Lens(double aperture, string? medium) => new() { Aperture = aperture, ImmersionIndex = Acquisition.IndexOf(medium) };
}
