"""Trains a tiny Gaussian denoiser on drawn scenes, and exports it: train.py FILE.onnx."""

import sys

import torch
from torch import nn

SIGMA, STEPS, BATCH, SIDE = 0.1, 500, 8, 40


class Denoiser(nn.Module):
    def __init__(self, width: int = 16) -> None:
        super().__init__()
        layers: list[nn.Module] = []
        for inputs, outputs, dilation in [(1, width, 1), (width, width, 2), (width, width, 3), (width, 1, 1)]:
            layers += [nn.Conv2d(inputs, outputs, 3, padding=dilation, dilation=dilation, padding_mode="replicate"), nn.ReLU()]
        self.noise = nn.Sequential(*layers[:-1])

    def forward(self, image: torch.Tensor) -> torch.Tensor:
        # The network sees only the detail, so it works alike on any sky. With no detail it must change nothing, or light would be lost.
        detail = image - nn.functional.avg_pool2d(image, 9, 1, 4, count_include_pad=False)
        return image - SIGMA * (self.noise(detail / SIGMA) - self.noise(-detail / SIGMA))


def scenes() -> torch.Tensor:
    """Spots and soft discs on a sky, as SIGMA * 2 * sqrt(counts), which is what the plugin shows the network."""
    centre_x, centre_y, size, level, edge = torch.rand(5, BATCH, 12, 1, 1)
    axis = torch.arange(SIDE)
    radius = torch.hypot(axis - SIDE * centre_x, axis[:, None] - SIDE * centre_y) / 16**size
    counts = (1000**level * torch.exp(-(radius ** (2 + 6 * edge**3)))).sum(1, keepdim=True) + 100 ** torch.rand(BATCH, 1, 1, 1)
    return SIGMA * 2 * counts.sqrt()


def train() -> Denoiser:
    torch.manual_seed(0)
    network = Denoiser()
    optimiser = torch.optim.Adam(network.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 1e-2, total_steps=STEPS)
    for _ in range(STEPS):
        clean = scenes()
        loss = nn.functional.mse_loss(network(clean + SIGMA * torch.randn_like(clean)), clean)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    return network


if __name__ == "__main__":
    free = torch.export.Dim.DYNAMIC
    exported = torch.onnx.export(train().eval(), (torch.rand(1, 1, 64, 64),), dynamic_shapes=({2: free, 3: free},), verbose=False)

    # The exporter notes each node's source file and line, which a file that is passed on should not tell.
    for node in exported.model.graph:
        node.metadata_props.clear()
    exported.save(sys.argv[1], external_data=False)
