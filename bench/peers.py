"""Prints the seconds that a peer takes for 50 iterations of Richardson-Lucy in float32: peers.py NAME FRAME.raw PSF.raw"""

import sys
import time

import numpy as np


def square(path):
    values = np.fromfile(path, np.float32)
    return values.reshape(round(values.size**0.5), -1)


frame, psf = square(sys.argv[2]), square(sys.argv[3])
if sys.argv[1] == "scikit-image":
    from skimage.restoration import richardson_lucy

    start = time.perf_counter()
    richardson_lucy(frame, psf, num_iter=50, clip=False)
else:
    import deepinv
    import torch

    start = time.perf_counter()
    y = torch.from_numpy(frame)[None, None]
    blur = deepinv.physics.BlurFFT(tuple(y.shape[1:]), filter=torch.from_numpy(psf)[None, None])
    x = blur.A_adjoint(y)
    for _ in range(50):
        x = x * blur.A_adjoint(y / blur.A(x).clamp_min(1e-6))
print(time.perf_counter() - start)
