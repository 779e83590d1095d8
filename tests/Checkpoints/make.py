"""Writes the files beside it with PyTorch: a small checkpoint in the layout of the paper's, and what its denoiser gives."""

import argparse
import json
import os
from itertools import pairwise
from pathlib import Path

import torch
from torch import nn

HERE = Path(__file__).parent
WIDTHS = [4, 6, 8, 10]
GAMMA = 25


class Block(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.res = nn.Sequential(conv(width, width), nn.Softplus(), conv(width, width))

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return x + self.res(x)


class Net(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.m_head, self.m_tail = conv(4, WIDTHS[0]), conv(WIDTHS[0], 3)
        self.m_body = nn.Sequential(Block(WIDTHS[3]), Block(WIDTHS[3]))
        for scale, (fine, coarse) in enumerate(pairwise(WIDTHS), 1):
            down, up = nn.Conv2d(fine, coarse, 2, 2, bias=False), nn.ConvTranspose2d(coarse, fine, 2, 2, bias=False)
            self.add_module(f"m_down{scale}", nn.Sequential(Block(fine), Block(fine), down))
            self.add_module(f"m_up{scale}", nn.Sequential(up, Block(fine), Block(fine)))

    def forward(self, y: torch.Tensor) -> torch.Tensor:
        kept = [self.m_head(torch.cat([y, torch.full_like(y[:, :1], 1 / GAMMA)], 1))]
        for down in (self.m_down1, self.m_down2, self.m_down3):
            kept.append(down(kept[-1]))
        x = self.m_body(kept[-1])
        for up in (self.m_up3, self.m_up2, self.m_up1, self.m_tail):
            x = up(x + kept.pop())
        return x


class Trap:
    """A reader that ran the pickle would leave a folder behind."""

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return os.mkdir, ("the-pickle-ran",)


def conv(inputs: int, outputs: int) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, 3, padding=1, bias=False)


torch.manual_seed(1)
net = Net()
net.m_body.to(memory_format=torch.channels_last)
torch.save(
    {
        "epoch": 3,
        "state_dict": net.state_dict(prefix="student_grad.model."),
        "callbacks": {Trap: {"best": torch.tensor(0.5, dtype=torch.float64), "trap": Trap(), "seen": {1, 2}}},
        "hyper_parameters": {"act_mode": "s", "weight_Dg": 1.0, "seed": 2**70, "rest": argparse.Namespace(name="small")},
    },
    HERE / "small.ckpt",
)

noisy = (torch.randint(20, 1000, (1, 3, 8, 16)) / 1024).requires_grad_()
(gradient,) = torch.autograd.grad((noisy - net(noisy)).square().sum() / 2, noisy)
values = {"noisy": noisy, "denoised": noisy - noisy.square() * gradient}
(HERE / "small.json").write_text(json.dumps({k: [round(x, 7) for x in v.flatten().tolist()] for k, v in values.items()}) + "\n")
