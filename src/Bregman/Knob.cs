namespace Faint.Bregman;

internal static class Knob
{
    public static float Get(string name, float value) =>
        Environment.GetEnvironmentVariable("K_" + name) is string text ? float.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;
}
