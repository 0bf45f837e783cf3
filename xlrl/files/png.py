"""A chart's backdrop as a PNG. Two colors need too little of the format to call for a library."""

import struct
import zlib

import numpy as np

from xlrl.report.layout import Backdrop


def png(backdrop: Backdrop) -> bytes:
    height, width = backdrop.pixels.shape
    # One bit a pixel. Each row starts with the number of its filter, which is none.
    rows = np.pad(np.packbits(backdrop.pixels, axis=1), ((0, 0), (1, 0)))
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 1, 3, 0, 0, 0),
        b"PLTE" + bytes.fromhex(backdrop.off.value + backdrop.on.value),
        b"IDAT" + zlib.compress(rows.tobytes()),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
