"""Models of rigid parts. AWD moves only joints, so each part becomes a skin with one joint."""

from dataclasses import replace
from functools import cache

import numpy as np

from ...arrays import Array
from ...model import Mesh, Skin, Vertices
from ...scene import Scene
from .rigs import carriers


def with_moving_parts_skinned(scene: Scene) -> Scene:
    """A mesh with morphs is left alone, since Away3D plays no vertex clip on a skin."""
    nodes, meshes, skins = list(scene.nodes), list(scene.meshes), list(scene.skins)
    binds: dict[int | None, Array] = {}  # from the space of a node to that of its carrier
    for index, carrier in carriers(scene).items():
        node = nodes[index]
        binds[index] = np.identity(4) if index == carrier else binds[node.parent] @ node.matrix
        if node.mesh is not None and node.skin is None and not meshes[node.mesh].morphs:
            nodes[index] = replace(node, mesh=len(meshes), skin=len(skins))
            meshes.append(_on_first_joint(meshes[node.mesh]))
            skins.append(Skin(node.name, [carrier], binds[index][None]))
    return replace(scene, nodes=nodes, meshes=meshes, skins=skins)


def _on_first_joint(mesh: Mesh) -> Mesh:
    @cache
    def bound(old: Vertices) -> Vertices:
        shape = len(old), 1
        return replace(old, joints=np.zeros(shape, np.uint8), weights=np.ones(shape, np.float32))

    parts = [replace(part, vertices=bound(part.vertices)) for part in mesh.primitives]
    return replace(mesh, primitives=parts)
