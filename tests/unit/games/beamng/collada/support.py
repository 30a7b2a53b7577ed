import numpy as np

import shapeio
from tests.builders.dae import document


def load(*items, limits=shapeio.Limits(), **header):  # noqa: B008 - it is frozen
    return shapeio.load(document(*items, **header).encode(), limits=limits)


def corners(scene, **moment):
    """(triangles, 3, 3), in world space."""
    flat = scene.flatten(**moment)
    return np.asarray(flat.positions[flat.triangles])


def named(scene, name):
    return next(node for node in scene.nodes if node.name == name)


def objects(scene):
    """The name and LOD size of each node with a mesh."""
    shown = (node for node in scene.nodes if node.mesh is not None)
    return sorted((node.name, scene.lods[node.lod].size) for node in shown)


def lods(scene):
    return [(lod.name, lod.kind, lod.size) for lod in scene.lods]


def warned(scene, *phrases):
    """Whether the scene has just these warnings, in this order."""
    pairs = zip(scene.warnings, phrases, strict=False)
    return len(scene.warnings) == len(phrases) and all(part in whole for whole, part in pairs)
