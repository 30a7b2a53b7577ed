"""Every real model against the least that loading can cost: reading and decompressing it."""

import io
import lzma
import statistics
import struct
import zipfile
import zlib

import zstandard

import shapeio
from tests.real_files import CORPUS, EXPECTED

from .measuring import Row, at_most, compared, median_seconds

AGAINST = "reading and decompressing"
AWD_HEADER_SIZE, AWD_BLOCK_IS_COMPRESSED = 12, 0x08
WORST_RATIO, SHOWN = 15, 3


def awd_decoder(extras):
    """Two real files compress each block by itself."""
    blocks = extras["blocks"][extras["blocks"]["flags"] & AWD_BLOCK_IS_COMPRESSED > 0]
    streams = [slice(start, start + size) for start, size in blocks[["offset", "size"]].tolist()]
    if extras["compression"] != "none":
        streams = [slice(AWD_HEADER_SIZE, None)]
    decompressor = lzma.LZMADecompressor if extras["compression"] == "lzma" else zlib.decompressobj
    return lambda data: [decompressor().decompress(memoryview(data)[each]) for each in streams]


def unzstd(data):
    return zstandard.decompress(memoryview(data)[8 + struct.unpack_from("<I", data, 4)[0] :])


def unzip_one(data):
    """A BDAE's wrapper holds the model in several builds, of which one is needed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.read(min(archive.infolist(), key=lambda member: member.file_size))


def plain_reader(path):
    scene, decode = shapeio.load(path), len
    if scene.format == "awd":
        decode = awd_decoder(scene.extras)
    elif scene.extras.get("header", {}).get("compression"):
        decode = unzstd
    elif path.read_bytes().startswith(b"PK"):
        decode = unzip_one
    return lambda: decode(path.read_bytes())


def rows():
    paths = [CORPUS / key for key, want in EXPECTED.items() if "error" not in want]
    seconds = {
        path: median_seconds(lambda path=path: shapeio.load(path), plain_reader(path), repeats=15)
        for path in paths
    }
    ratios = {path: ours / plain for path, (ours, plain) in seconds.items()}
    totals = map(sum, zip(*seconds.values(), strict=True))
    yield compared(f"`load` of all {len(paths)} real models, in total", AGAINST, *totals)
    yield Row("The median file", AGAINST, "", f"{statistics.median(ratios.values()):.2f}")
    for path in sorted(ratios, key=ratios.get, reverse=True)[:SHOWN]:
        yield at_most(WORST_RATIO, f"Among the slowest, {path.name}", AGAINST, *seconds[path])
