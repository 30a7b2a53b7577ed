"""Whether a shape that went through Blender is still the same one."""

from collections import defaultdict

import bpy
import numpy as np


def export_file(path, **options):
    assert bpy.ops.export_scene.shapeio(filepath=str(path), **options) == {"FINISHED"}


def color_bytes(colors):
    """As the game stores them: it cuts off the fraction of those in a .dae."""
    if colors is None:
        return 255
    return colors if colors.dtype == np.uint8 else np.trunc(colors.astype(float) * 255)


def corners_by_part(scene):
    """(triangles, 3, 11) positions, two UVs and colours, by LOD size, object and material.

    Blender holds no triangle that repeats a vertex, and so neither does this.
    """
    scene = scene.converted(up="Z", uv_origin="top-left")
    parts = defaultdict(list)
    for node, world in zip(scene.nodes, scene.world_matrices(), strict=True):
        primitives = [] if node.mesh is None else scene.meshes[node.mesh].primitives
        for part, material in zip(primitives, scene.materials_of(node), strict=True):
            rows = np.zeros((len(part.vertices), 11))
            rows[:, :3] = part.positions @ world[:3, :3].T + world[:3, 3]
            for index, uvs in enumerate(part.uv_sets[:2]):
                rows[:, 3 + 2 * index : 5 + 2 * index] = np.nan_to_num(uvs, posinf=0, neginf=0)
            rows[:, 7:] = color_bytes(part.colors)
            triangles = part.triangles[
                (part.triangles != np.roll(part.triangles, 1, 1)).all(axis=1)
            ]
            name = None if material is None else scene.materials[material].name
            if len(triangles):
                parts[scene.lods[node.lod].size, node.name, name].append(rows[triangles])
    return {key: np.vstack(each) for key, each in parts.items()}


def assert_same_shape(actual, expected):
    """Its details, objects and materials, and their triangles in the same order and winding."""
    assert [(lod.name, lod.kind, lod.size) for lod in actual.lods] == [
        (lod.name, lod.kind, lod.size) for lod in expected.lods
    ]
    ours, theirs = corners_by_part(actual), corners_by_part(expected)
    assert ours.keys() == theirs.keys()
    for key, corners in theirs.items():
        size = np.abs(corners[..., :3]).max()
        np.testing.assert_allclose(
            ours[key][..., :3], corners[..., :3], atol=3e-4 * size, err_msg=str(key)
        )
        np.testing.assert_allclose(
            ours[key][..., 3:], corners[..., 3:], 1e-5, 1e-5, err_msg=str(key)
        )
