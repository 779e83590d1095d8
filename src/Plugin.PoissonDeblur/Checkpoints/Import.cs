using Faint.Bregman.Models;
using Faint.PoissonDeblur.Checkpoints;

namespace Faint.PoissonDeblur;

[Contribution("import", "Converts a PyTorch checkpoint of the paper's network into a model file, without running any code from it.",
    Category = Categories.Models, Keywords = ["pytorch", "drunet"], Example = "drunet.ckpt -o drunet.safetensors")]
internal sealed class Import : Command
{
    [Parameter("The checkpoint, as the authors' training code saves it.", Positional = true, IsPath = true)]
    public required IReadOnlyList<string> Checkpoint { get; set; }

    [Parameter("The model file to write.", IsPath = true, Letter = 'o')]
    public required string Output { get; set; }

    public override void Run(CommandContext context)
    {
        if (Checkpoint is not [string path])
            throw new BadInputException($"import takes one checkpoint, not {Checkpoint.Count}; run it once for each");
        if (!File.Exists(path))
            throw new BadInputException($"there is no file {path}; check the name");
        Model model;
        try
        {
            using FileStream stream = File.OpenRead(path);
            model = DruNetCheckpoint.Read(stream);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{path} cannot be imported, because {fault.Message.TrimEnd('.')}; give a checkpoint of the paper's Bregman DRUNet", fault);
        }

        context.CheckOutput(Output);
        context.WriteFile(Output, model.Write);
        context.Inform($"wrote {Output}, with {model.Tensors.Values.Sum(tensor => tensor.Values.Length)} weights");
    }
}
