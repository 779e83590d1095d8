using Faint.Bregman.Torch.Scenes;
using Faint.Bregman.Torch.Training;

namespace Faint.Bench;

/// <summary>What each bundled model takes to train on one core, scaled from a few steps of each stage. Further words pick recipes.</summary>
internal static class TrainingTime
{
    private const int Skipped = 4, Timed = 12;

    public static void Print(Lab _, string[] names)
    {
        Lab.LoadTorch();
        float[] scene = Sample.Scene();
        CleanImage[] images = [.. Enumerable.Range(0, 2).Select(i => new CleanImage($"{i}", new Shape(Sample.Side, Sample.Side), scene))];
        Table.Head("Recipe", "Minutes");
        foreach (Recipe recipe in Enum.GetValues<Recipe>().Where(recipe => names.Length == 0 ? recipe != Recipe.Drunet : names.Contains($"{recipe}")))
        {
            TrainingOptions usual = TrainingOptions.For(recipe);
            using var trainer = new Trainer(images, usual with { DenoiserSteps = Skipped + Timed, SolverSteps = Skipped + Timed }, Workers.One);
            Table.Row($"{recipe}", $"{(Seconds(usual.DenoiserSteps) + Seconds(usual.SolverSteps)) / 60:F0}");

            double Seconds(int steps) => steps == 0 ? 0
                : steps * Enumerable.Range(0, Skipped + Timed).Select(step => Timing.Seconds(() => trainer.Step())).ToArray()[Skipped..].Average();
        }
    }
}
