"""Writes the files beside it with Pillow and tifffile. In each, the pixel (x, y) of channel c is 40 + 2 x + 3 y + 5 c + 9 (x mod 3)."""

import struct
import zlib
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

HERE = Path(__file__).parent
Y, X, C = np.ogrid[:35, :37, :3]
VALUES = (40 + 2 * X + 3 * Y + 5 * C + 9 * (X % 3)).astype("u1")
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


for name, options in [
    ("baseline", dict(subsampling="4:2:0")),
    ("restarts", dict(subsampling="4:2:2", restart_marker_blocks=1)),
    ("progressive", dict(subsampling="4:4:4", progressive=True)),
    ("progressive-restarts", dict(subsampling="4:2:0", progressive=True, restart_marker_blocks=2)),
]:
    Image.fromarray(VALUES).save(HERE / f"{name}.jpg", quality=95, **options)
Image.fromarray(VALUES).save(HERE / "shared-tables.tif", compression="jpeg", quality=95)
tifffile.imwrite(HERE / "tiles.tif", VALUES, compression="jpeg", compressionargs={"level": 95}, tile=(32, 32), metadata=None)

for name, passes in [("plain", [(0, 0, 1, 1)]), ("interlaced", ADAM7)]:
    rows = b"".join(b"\0" + row.tobytes() for x, y, across, down in passes for row in VALUES[y::down, x::across])
    header = struct.pack(">IIBBBBB", 37, 35, 8, 2, 0, 0, len(passes) > 1)
    (HERE / f"{name}.png").write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))
