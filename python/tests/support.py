"""Places in the checkout, and scenes with a known truth."""

import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import faint

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "src/Host/bin/Debug/net10.0"
PLUGIN = ROOT / "tests/Plugins/Fixture/bin/Debug/net10.0"
CAMERA: dict[str, Any] = {"gain": 1, "offset": 0, "read_noise": 0}

Array = NDArray[Any]


def command(*arguments: str) -> None:
    subprocess.run([faint.find_program(), *arguments], check=True)


def numbered(*shape: int) -> Array:
    return np.arange(np.prod(shape), dtype=np.float32).reshape(shape)


def gaussian(*sigmas: float, radius: int = 6) -> Array:
    grids = np.meshgrid(*[np.arange(-radius, radius + 1) / sigma for sigma in sigmas], indexing="ij")
    values = np.exp(-np.square(grids).sum(axis=0) / 2)
    return np.asarray(values / values.sum())


def cells(*shape: int) -> Array:
    """Soft blocks from 20 to 220 photons."""
    waves = [np.sin(grid / (2.0 + place)) for place, grid in enumerate(np.indices(shape))]
    return np.asarray(120 + 100 * np.tanh(6 * np.prod(waves, axis=0)))


def observed(scene: Array, psf: Array | None = None) -> Array:
    """Blurs the scene, whose edges go on, and counts its photons."""
    if psf is not None:
        padded = np.pad(scene, [(side // 2, side // 2) for side in psf.shape], mode="edge")
        scene = np.tensordot(np.lib.stride_tricks.sliding_window_view(padded, psf.shape), np.flip(psf), psf.ndim)
    return np.random.default_rng(1).poisson(scene).astype(np.uint16)


def rms(first: Array, second: Array) -> float:
    return float(np.sqrt(np.mean(np.square(first.astype(float) - second))))
