using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;
using TorchSharp;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// Trains a model one step at a time. Each step's random numbers follow from the seed and its number, so a run resumed from
/// a checkpoint ends with the same weights as an unbroken one. Call <see cref="LibTorch.Load"/> first.
/// </summary>
public sealed class Trainer : IDisposable
{
    private const string CheckpointFormat = "faint-checkpoint", CheckpointVersion = "1";
    private const int WarmUpSteps = 50;
    private const double PapersRate = 1e-4;
    private readonly TrainingOptions options;
    private readonly Workers workers;
    private readonly List<CleanImage> heldOut;
    private readonly IStage denoiser, solver, equilibrium;
    private readonly Weights weights;
    private readonly SimdGradient? engine;
    private readonly string data;

    /// <summary>Prepares a run on at least two images, none smaller than a patch.</summary>
    /// <exception cref="ArgumentException">The options describe no network; the message is a clause that says why.</exception>
    public Trainer(IReadOnlyList<CleanImage> images, TrainingOptions options, Workers workers)
    {
        HashSet<string> names = Validation.HoldOut(images.Select(image => image.Name));
        (this.options, this.workers, heldOut) = (options, workers, [.. names.SelectMany(name => images.Where(image => image.Name == name))]);
        Architecture architecture = options.Header(false, new Dictionary<string, string>()).Architecture;
        if (architecture.Fault() is string fault)
            throw new ArgumentException(fault);

        CleanImage[] used = [.. images.Except(heldOut)];
        var photos = new PhotoScenes(used, mirrored: architecture.Unfolded == 0);
        var volumes = new VolumeScenes(new Specimens(used, options.Synthetic));
        var stacks = new StackScenes(used, options.Synthetic);
        ISceneSource scenes = options.Recipe == Recipe.ScienceVolume ? volumes
            : options.Channels == 1 ? new PlaneScenes(new(used, options.Synthetic, asObserved: options.Recipe == Recipe.ScienceDenoise))
            : photos;
        Func<Random, NoisyFrame> observe = options.Recipe switch
        {
            Recipe.ScienceStack => random => stacks.Observe(random, options.Patch),
            Recipe.ScienceDenoise => random => NoisyFrame.Misjudged(random, scenes.Draw(random, options.Patch), NoisyFrame.OfCamera),
            _ => random => NoisyFrame.Shannon(random, scenes.Draw(random, options.Patch)),
        };
        denoiser = architecture.Family == Family.Photon ? new PhotonStage(observe, options) : new PictureStage(photos, options);
        solver = architecture.Unfolded > 0 ? new UnfoldedStage(photos, options)
            : architecture.Family == Family.Burg ? new BurgStage(photos, options)
            : architecture.Family == Family.Gaussian ? new PlugAndPlayStage(photos, options)
            : scenes == volumes ? new VolumeStage(volumes, options)
            : new UnrolledStage(scenes, options);
        equilibrium = options.Channels > 1 ? solver : new EquilibriumStage(scenes, options, workers);
        engine = architecture.Family != Family.DruNet && architecture.Penalty != Penalty.None && get_default_device().type == DeviceType.CPU
            ? new SimdGradient(options.Patch, workers)
            : null;
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (CleanImage image in images)
            hash.AppendData(System.Runtime.InteropServices.MemoryMarshal.AsBytes(image.Pixels));
        data = $"{images.Count} images, {heldOut.Count} held out, sha256 {Convert.ToHexStringLower(hash.GetHashAndReset())[..16]}";

        using DisposeScope scope = NewDisposeScope();
        weights = LibTorch.Run(() => new Weights(architecture, options.Tied, Draws.Stream(options.Seed)));
        if (options.From is not null)
            weights.CopyFrom(options.From);
        scope.Detach(weights.State().Select(entry => (IDisposable)entry.Value));
    }

    /// <summary>The steps taken so far.</summary>
    public int Steps { get; private set; }

    /// <summary>The steps of the whole run.</summary>
    public int TotalSteps => options.DenoiserSteps + (TrainingOptions.For(options.Recipe).SolverSteps > 0 ? options.SolverSteps : 0);

    /// <summary>The share of the run's time that has passed.</summary>
    public double Done => Cost(Steps) / Cost(TotalSteps);

    /// <summary>The names of the images that are kept for validation.</summary>
    public IEnumerable<string> HeldOut => heldOut.Select(image => image.Name);

    private string Settings => JsonSerializer.Serialize(options);

    /// <summary>Takes one step and returns its loss.</summary>
    public double Step() => LibTorch.Run(Descend);

    /// <summary>The model as it stands. Until the second stage begins, that is a denoiser.</summary>
    public Model Snapshot()
    {
        using DisposeScope scope = NewDisposeScope();
        return new Model(Header(Steps > options.DenoiserSteps || options.DenoiserSteps == 0),
            LibTorch.Run(weights.Effective).ToDictionary(pair => pair.Key, pair => pair.Value.ToData()));
    }

    /// <summary>The mean gain in PSNR on the held-out images, in dB.</summary>
    public double Validate() => Validation.Gain(Snapshot(), heldOut, workers);

    /// <summary>Writes everything that <see cref="Resume"/> needs.</summary>
    public void WriteCheckpoint(Stream stream) => new Safetensors(
        new Dictionary<string, string>
        {
            ["format"] = CheckpointFormat,
            ["version"] = CheckpointVersion,
            ["settings"] = Settings,
            ["data"] = data,
            ["steps"] = Steps.ToString(CultureInfo.InvariantCulture),
        },
        weights.State().Select(entry => (entry.Name, entry.Value.ToData())).Concat(solver.Pool?.Save() ?? []).ToDictionary()).Write(
            stream);

    /// <summary>Goes on from a checkpoint of a run with the same images and options.</summary>
    /// <exception cref="InvalidDataException">It cannot be used; the message is a clause that says why.</exception>
    public void Resume(Stream stream)
    {
        var file = Safetensors.Read(stream);
        string? Entry(string key) => file.Metadata.GetValueOrDefault(key);
        if (Entry("format") != CheckpointFormat || Entry("version") != CheckpointVersion || !int.TryParse(Entry("steps"), out int steps))
            throw new InvalidDataException("it is not a checkpoint that this version of faint reads");
        if (Entry("settings") != Settings)
            throw new InvalidDataException($"it was made with other settings, {Entry("settings")}");
        if (Entry("data") != data)
            throw new InvalidDataException($"it was made from other images ({Entry("data")})");

        using DisposeScope scope = NewDisposeScope();
        using var noGradients = no_grad();
        foreach (var (name, value) in weights.State())
        {
            if (!file.Tensors.TryGetValue(name, out TensorData? saved) || saved.Values.Length != value.numel())
                throw new InvalidDataException($"it lacks the tensor {name}");
            value.copy_(saved.ToTensor().view(value.shape));
        }

        solver.Pool?.Restore(file.Tensors);
        Steps = steps;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        foreach (var (_, value) in weights.State())
            value.Dispose();
    }

    private double Descend()
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        set_num_threads(engine is null ? workers.Count : 1);
        using DisposeScope scope = NewDisposeScope();
        bool solving = Steps >= options.DenoiserSteps;
        var (step, length) = solving ? (Steps - options.DenoiserSteps, options.SolverSteps) : (Steps, options.DenoiserSteps);
        double rate = options.Rate * (options.Recipe == Recipe.Drunet
            ? PapersRate / Weights.AdamShare
            : (solving ? 0.005 : 0.01) * Math.Min((step + 1.0) / WarmUpSteps, 1) * (1 - (double)step / length));

        var network = new TorchNetwork(Header(solving), weights.Effective());
        Random random = Draws.Stream(options.Seed, Steps + 1);
        network.Shortcut = engine?.Of(network, random);
        bool settled = options.From is not null || step > 0.3 * length;

        // The paper's methods and its baselines rest on a denoiser, so their networks go on learning to be one.
        bool denoising = !solving || (solver is BurgStage or PlugAndPlayStage && step % 4 == 3);

        // A volume's whole solve costs three unrolled steps, so it comes less often.
        int period = solver is VolumeStage ? 4 : 2;
        Tensor loss = (denoising ? denoiser : settled && step % period == 1 ? equilibrium : solver).Loss(network, random);
        weights.Descend(loss, rate, ++Steps);
        return loss.item<float>();
    }

    // A step through the solver takes about five times as long as one of the denoiser.
    private double Cost(int steps) => steps + 4.0 * Math.Max(steps - options.DenoiserSteps, 0);

    private ModelHeader Header(bool solving) => options.Header(
        solving, new Dictionary<string, string>
        {
            ["settings"] = Settings,
            ["data"] = data,
            ["steps"] = Steps.ToString(CultureInfo.InvariantCulture)
        });
}
