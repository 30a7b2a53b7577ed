"""DSQ clip files."""

import struct

from .dts import pack_sequence
from .shape import Tables


def count(items):
    return struct.pack("<I", len(items))


def encode_dsq(shape, version=24):
    """The sequences of `shape`, and the names of its nodes."""
    tables = Tables(shape)
    v = tables.vectors

    def name(index):
        text = tables.names[index].encode()
        return count(text) + text

    def counted(*names):
        return count(v[names[0]]) + b"".join(v[each].tobytes() for each in names)

    pieces = [struct.pack("<HH", version, 124), count(v["nodes"])]
    pieces += [*map(name, v["nodes"][:, 0]), bytes(8)]
    pieces += map(counted, ["rotations", "translations", "uniform_scales", "aligned_scales"])
    pieces.append(counted("scale_rotations", "scale_factors"))
    pieces += [
        counted("ground_translations", "ground_rotations"),
        bytes(4),
        count(tables.sequences),
    ]
    for scalars, sets in tables.sequences:
        pieces += [name(scalars[0]), pack_sequence(scalars, sets)[4:]]
    return b"".join([*pieces, counted("triggers")])
