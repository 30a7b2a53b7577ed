"""A model as a map shows it: at rest, and as one mesh for all its placements."""

from dataclasses import replace

import numpy as np

from ...arrays import read_only
from ...geometry.posing import Pose, pose_vertices
from ...model import IDENTITY, Primitive, Vertices
from ...scene import Scene
from .budget import Budget


def drawn_primitives(model: Scene, budget: Budget, lod: int = 0) -> list[Primitive]:
    """What the model shows at rest, in its own space."""
    pose = model.pose()
    primitives = []
    for index in model.drawn_nodes(lod):
        node = model.nodes[index]
        if node.mesh is None or not node.visible:
            continue
        mesh = model.meshes[node.mesh]
        budget.spend("elements", len(mesh.primitives), "the number of the map's elements")
        placed = {each: _at_rest(model, pose, index, each, budget) for each in mesh.vertex_buffers}
        for primitive, material in zip(mesh.primitives, model.materials_of(node), strict=True):
            vertices, is_mirrored = placed[primitive.vertices]
            triangles = primitive.triangles
            if is_mirrored:
                budget.spend("memory_bytes", triangles.nbytes, "the memory that the map needs")
                triangles = read_only(triangles[:, [0, 2, 1]])
            primitives.append(Primitive(vertices, triangles, material, primitive.extras))
    return primitives


def _at_rest(
    model: Scene, pose: Pose, index: int, vertices: Vertices, budget: Budget
) -> tuple[Vertices, bool]:
    """A buffer of one node in the model's space, and whether that mirrors it."""
    still = replace(vertices, joints=None, weights=None, targets=[])
    is_rigid = model.nodes[index].skin is None and not vertices.targets
    if is_rigid and np.array_equal(pose.world_matrices[index], IDENTITY):
        return still, False
    budget.spend("memory_bytes", 24 * len(vertices), "the memory that the map needs")
    posed = pose_vertices(model, pose, index, vertices)
    still.positions = read_only(posed.positions)
    still.normals = None if posed.normals is None else read_only(posed.normals)
    still.tangents = None
    return still, posed.is_mirrored
