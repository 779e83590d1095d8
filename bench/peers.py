"""Prints the seconds that a peer takes for Richardson-Lucy in float32.

peers.py NAME FRAME.raw PSF.raw [FRAME_SLICES PSF_SLICES ITERATIONS], which are otherwise 1, 1 and 50.
"""

import sys
import time

import numpy as np


def squares(path: str, slices: int) -> np.ndarray:
    values = np.fromfile(path, np.float32)
    return values.reshape(slices, round((values.size / slices) ** 0.5), -1).squeeze()


frame_slices, psf_slices, iterations = map(int, sys.argv[4:] or (1, 1, 50))
frame, psf = squares(sys.argv[2], frame_slices), squares(sys.argv[3], psf_slices)
if sys.argv[1] == "scikit-image":
    from skimage.restoration import richardson_lucy

    start = time.perf_counter()
    richardson_lucy(frame, psf, num_iter=iterations, clip=False)
else:
    import deepinv
    import torch

    start = time.perf_counter()
    y = torch.from_numpy(frame)[None, None]
    blur = deepinv.physics.BlurFFT(tuple(y.shape[1:]), filter=torch.from_numpy(psf)[None, None])
    x = blur.A_adjoint(y)
    for _ in range(iterations):
        x = x * blur.A_adjoint(y / blur.A(x).clamp_min(1e-6))
print(time.perf_counter() - start)
