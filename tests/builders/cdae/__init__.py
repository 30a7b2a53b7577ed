"""Encoders for CDAE and DTS fixtures."""

import numpy as np

from . import samples
from .dsq import encode_dsq
from .dts import encode_dts
from .packed import encode_packed
from .shape import Mesh, Shape, Tables

VERSIONS = (23, 24, 25, 26, 27, 28, 30, 31)


def encode(shape, version=31, **options):
    tables = Tables(shape) if isinstance(shape, Shape) else shape
    return (encode_packed if version >= 30 else encode_dts)(tables, version, **options)


def encode_mesh(positions, triangles, normals=None, uvs=None, version=31):
    optional = {"normals": normals, "uvs": uvs}
    given = {name: array for name, array in optional.items() if array is not None}
    return encode(samples.single(Mesh(positions, np.asarray(triangles), **given)), version)


def seeds():
    """Small files that together reach every part of the reader."""
    files = {f"medley{v}": encode(samples.medley(), v) for v in (24, 26, 28, 31)}
    files |= {f"arm{v}": encode(samples.arm(), v) for v in (25, 27, 28, 30)}
    files["flipbook"] = encode(samples.flipbook((1.0, 1, 1)), tolerated=True)
    files["zstd"] = encode(samples.arm(), compressed=True)
    files |= {f"walker{v}": encode(samples.walker(), v) for v in (19, 21, 22)}
    files["carried"] = encode(samples.carried_arm(), 24)
    files["unindexed"] = encode(samples.single(samples.triangle(primitives=[(0, 3, 0)])), 24)
    return files


def clip_seeds():
    return {"medley": encode_dsq(samples.medley()), "walker": encode_dsq(samples.walker(), 22)}
