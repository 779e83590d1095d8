"""Writes the files beside it with astropy and tifffile. In each, the pixel (x, y) of plane p is (7 x + 13 y + 29 p) mod 101."""

import bz2
import io
from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits

HERE = Path(__file__).parent
P, Y, X = np.ogrid[:6, :19, :21]
VALUES = (7 * X + 13 * Y + 29 * P) % 101

for name, kind, options in [
    ("lzw-big-endian", "u2", dict(compression="lzw", predictor=True, bigtiff=True, byteorder=">", rowsperstrip=7)),
    ("zstd-tiles", "f4", dict(compression="zstd", predictor=True, tile=(16, 16))),
    ("deflate", "f8", dict(compression="zlib", byteorder=">")),
    ("packbits", "i1", dict(compression="packbits")),
    ("12-bit", "u2", dict(bitspersample=12)),
    ("microscope-inches", "u1", dict(resolution=(254000, 254000), resolutionunit="INCH")),
    ("print-inches", "u1", dict(resolution=(1200, 1200), resolutionunit="INCH")),
]:
    tifffile.imwrite(HERE / f"{name}.tif", VALUES.astype(kind), photometric="minisblack", metadata=None, **options)

stack = VALUES.astype("u1").reshape(3, 2, 19, 21)
channels = {"Name": ["DAPI", "GFP"], "EmissionWavelength": [461, 510]}
metadata = {"axes": "CZYX", "Channel": channels, "PhysicalSizeX": 65, "PhysicalSizeXUnit": "nm"}
tifffile.imwrite(HERE / "zc.ome.tif", stack.swapaxes(0, 1), metadata=metadata)
for name, dots in [("unknown-size", 10000), ("size-in-tags", 40000)]:
    resolution = dict(resolution=(dots, dots), resolutionunit="CENTIMETER")
    tifffile.imwrite(HERE / f"{name}.ome.tif", stack, metadata={"axes": "ZCYX"}, **resolution)
tifffile.imwrite(HERE / "imagej.tif", stack, imagej=True, metadata={"axes": "ZCYX", "Labels": ["DAPI", "GFP"] * 3})

for name, kind, options in [
    ("rice.fits.fz", "u2", dict(compression_type="RICE_1")),
    ("dither.fits.fz", "f4", dict(compression_type="RICE_1", tile_shape=(4, 10, 16), quantize_level=-0.01, quantize_method=1, dither_seed=9999)),
    ("hcompress.fits.fz", "i2", dict(compression_type="HCOMPRESS_1", tile_shape=(1, 12, 16))),
    ("plio.fits.fz", "i4", dict(compression_type="PLIO_1", tile_shape=(1, 19, 21))),
    ("gzip2.fits.fz", "f8", dict(compression_type="GZIP_2", tile_shape=(1, 19, 21), quantize_level=0)),
]:
    fits.CompImageHDU(VALUES.astype(kind), **options).writeto(HERE / name, overwrite=True)
science, error = fits.ImageHDU(VALUES.astype("i2"), name="SCI"), fits.ImageHDU(np.ones((2, 3), "f4"), name="ERR")
fits.HDUList([fits.PrimaryHDU(), science, error]).writeto(HERE / "extensions.fits.gz", overwrite=True)

# Two streams in a row, as pbzip2 writes them.
plain = io.BytesIO()
fits.PrimaryHDU(VALUES.astype("i2")).writeto(plain)
(HERE / "streams.fits.bz2").write_bytes(bz2.compress(plain.getvalue()[:4000]) + bz2.compress(plain.getvalue()[4000:]))

for name, second in [("two.ome.tif", VALUES[1]), ("two-series.tif", VALUES[1, :10])]:
    with tifffile.TiffWriter(HERE / name) as file:
        file.write(VALUES[0].astype("u1"))
        file.write(second.astype("u1"))

tifffile.imwrite(HERE / "one-four-slices.tif", VALUES[:4].astype("u1"), photometric="rgb", planarconfig="separate")
tifffile.imwrite(HERE / "one-rgba.tif", np.moveaxis(VALUES[:4], 0, -1).astype("u1"), photometric="rgb")
fits.writeto(HERE / "one-wide.fits", np.full((2, 2), 2**30 + 5, "i4"), overwrite=True)
fits.writeto(HERE / "one-huge.fits", np.full((2, 2), 1e100), overwrite=True)
