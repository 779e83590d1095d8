"""Writes the files beside it with astropy and tifffile: 32-bit flags, of which float32 would lose the lowest bits."""

from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits

HERE = Path(__file__).parent
FLAGS = np.array([[0, 2**31 + 1, 2**31], [2, 2**32 - 2, 2**24 + 1]], "u4")

tifffile.imwrite(HERE / "flags.tif", FLAGS, compression="zlib", predictor=True, byteorder=">", photometric="minisblack", metadata=None)
fits.CompImageHDU(FLAGS, compression_type="RICE_1").writeto(HERE / "flags.fits.fz", overwrite=True)
