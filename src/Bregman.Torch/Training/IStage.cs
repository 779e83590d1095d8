namespace Faint.Bregman.Torch.Training;

/// <summary>One way of using a network, and the loss of that use on a random batch.</summary>
internal interface IStage
{
    Tensor Loss(TorchNetwork network, Random random);
}
