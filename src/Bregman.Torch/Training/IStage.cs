namespace Faint.Bregman.Torch.Training;

/// <summary>One way of using a network, and the loss of that use on a random batch.</summary>
internal interface IStage
{
    /// <summary>The solves that it carries from step to step, if any.</summary>
    SolvePool? Pool => null;

    Tensor Loss(TorchNetwork network, Random random);
}
