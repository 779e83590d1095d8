using Faint.Bregman.Operators;
using Faint.Tests.Support;

namespace Faint.Bench;

/// <summary>What a drawn movie gains from its neighbouring frames, and what a spot in it loses.</summary>
internal static class MovieTable
{
    private static readonly Shape Film = new(96, 96, 21);
    private static readonly string[] Alone = ["--neighbours", "0"];

    public static void Print(Lab lab, string[] _)
    {
        Table.Head("dB over each frame alone", "Peak, photons", "Still", "0.7 pixels a frame", "3 pixels a frame");
        Kernel psf = Kernel.Sample(6, (x, y) => Math.Pow(2, -4 * (x * x + y * y) / 9));
        foreach (var (filter, peak) in new[] { ("denoise", 10), ("denoise", 100), ("deblur", 10), ("deblur", 100) })
        {
            Table.Row([$"`{filter}`", $"{peak}", .. new[] { 0, 0.7, 3 }.Select(speed =>
            {
                float[] truth = Specimen.Drifting(Film, peak, speed);
                float[] counts = Specimen.Counts(filter == "deblur" ? Specimen.Blurred(Film, truth, psf) : truth);
                string[] options = filter == "deblur" ? ["--psf", "gaussian:3"] : [];
                return $"{Specimen.Gain(Restore(lab, filter, counts, options), Restore(lab, filter, counts, [.. options, .. Alone]), truth):F1}";
            })]);
        }
    }

    /// <summary>Spots 3 pixels wide on a background of 20 photons, under denoise.</summary>
    public static void Spots(Lab lab, string[] _)
    {
        const int Pitch = 16, Sky = 20, Middle = 10;
        Table.Head("A spot's photons in a frame", "Its peak", "Steady", "In one frame only", "That, in the next frame", "With `--neighbours 0`");
        foreach (int flux in new[] { 25, 50, 100, 200, 400, 1000 })
        {
            float[] steady = Specimen.Counts(Specimen.Draw(Film, (x, y, _) => Sky + flux * Spot(x, y)));
            float[] brief = Specimen.Counts(Specimen.Draw(Film, (x, y, t) => Sky + (t == Middle ? flux * Spot(x, y) : 0)));
            float[] flash = Restore(lab, "denoise", brief, []);
            Table.Row($"{flux}", $"{flux * Spot(Pitch / 2, Pitch / 2):F0}", Kept(Restore(lab, "denoise", steady, []), Middle), Kept(flash, Middle),
                Kept(flash, Middle + 1), Kept(Restore(lab, "denoise", brief, Alone), Middle));

            string Kept(float[] result, int frame)
            {
                float[] discs = Specimen.Draw(Film, (x, y, t) => t == frame && Away(x, y) <= 4 ? 1 : 0);
                double light = discs.Zip(result, (inside, value) => inside * (value - (double)Sky)).Sum();
                return $"{100 * light * Pitch * Pitch / flux / (Film.Width * Film.Height):F0}%";
            }
        }

        static double Away(int x, int y) => double.Hypot(x % Pitch - Pitch / 2, y % Pitch - Pitch / 2);

        static double Spot(int x, int y) => 4 * Math.Log(2) / (Math.PI * 9) * Math.Pow(2, -4 * Away(x, y) * Away(x, y) / 9);
    }

    private static float[] Restore(Lab lab, string filter, float[] counts, string[] options) =>
        VolumeTable.Values(lab.Filter(filter, Specimen.Movie(Film, counts), [.. StarField.Photons, .. options]).Result);
}
