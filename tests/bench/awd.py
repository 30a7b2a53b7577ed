"""The AWD files that take longest to load, for what it costs to read and decompress them."""

import lzma
import zlib

import shapeio
from tests.real_files import CORPUS, EXPECTED

from .measuring import at_most, median_seconds, print_table

HEADER_SIZE, BLOCK_IS_COMPRESSED = 12, 0x08
LIMIT, SHOWN = 15, 3


def plain_reader(path):
    """Two real files compress each block by itself, which is decompression too."""
    extras = shapeio.load(path).extras
    blocks = extras["blocks"][extras["blocks"]["flags"] & BLOCK_IS_COMPRESSED > 0]
    streams = [slice(start, start + size) for start, size in blocks[["offset", "size"]].tolist()]
    if extras["compression"] != "none":
        streams = [slice(HEADER_SIZE, None)]
    decompressor = lzma.LZMADecompressor if extras["compression"] == "lzma" else zlib.decompressobj

    def read():
        data = memoryview(path.read_bytes())
        for stream in streams:
            decompressor().decompress(data[stream])

    return read


def seconds(path, repeats):
    return median_seconds(lambda: shapeio.load(path), plain_reader(path), repeats=repeats)


def rows():
    keys = [key for key, want in EXPECTED.items() if key.startswith("awd/") and "error" not in want]
    rough = {CORPUS / key: seconds(CORPUS / key, 3) for key in keys}
    slowest = sorted(rough, key=lambda path: rough[path][1] / rough[path][0])[:SHOWN]
    for path in [*slowest, *(path for path in rough if path.name == "globe4.awd")]:
        work = f"`load` of {path.name}"
        yield at_most(LIMIT, work, "reading and decompressing it", *seconds(path, 41))


if __name__ == "__main__":
    print_table(rows())
