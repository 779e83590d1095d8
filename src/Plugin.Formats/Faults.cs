namespace Faint.Formats;

internal static class Faults
{
    public static BadInputException Truncated(double has, double needs) =>
        new($"it is truncated, with {has} of {needs} bytes; copy it again from its source");

    public static BadInputException MissingRows() => Damaged("its pixels end before the picture is whole");

    public static BadInputException Damaged(string cause) => new($"it is damaged or truncated ({cause}); copy it again from its source");
}
