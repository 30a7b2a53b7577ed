"""Nodes as Away3D can hold them: without shear, and each just one kind of thing."""

from collections.abc import Collection
from copy import copy
from dataclasses import replace

import numpy as np

from ...arrays import Array, unit_rows
from ...geometry.posing import evaluate
from ...model import Node, Vector
from ...scene import Scene
from ..losses import Losses

_ROUNDING = 1e-4
"""The cosine between two axes that is taken for an exporter's rounding rather than for shear."""


def with_optics_apart(scene: Scene, losses: Losses) -> Scene:
    """Each light and camera is on a childless node of its own, which faces along +Z."""
    nodes, parents = list(scene.nodes), {node.parent for node in scene.nodes}
    for index, node in enumerate(scene.nodes):
        optics = []
        if node.light is not None:
            light = scene.lights[node.light]
            if light.kind == "spot":
                losses.add("spot lights become point lights", light.name)
            aim = _aim(light.direction) if light.kind == "directional" else np.identity(4)
            optics.append(_bare(node, aim, light=node.light))
        if node.camera is not None:
            camera = scene.cameras[node.camera]
            optics.append(_bare(node, _aim(camera.direction, camera.up), camera=node.camera))
        if optics:
            is_needed = node.mesh is not None or index in parents
            nodes[index] = replace(node, light=None, camera=None) if is_needed else optics.pop()
            nodes += optics
    return replace(scene, nodes=nodes)


def _bare(node: Node, aim: Array, light: int | None = None, camera: int | None = None) -> Node:
    matrix = node.matrix @ aim
    return Node(node.name, "", node.parent, matrix, light=light, camera=camera, extras=node.extras)


def _aim(direction: Vector, up: Vector = (0.0, 1.0, 0.0)) -> Array:
    """The rotation that takes +Z to `direction`, and +Y as near to `up` as it can."""
    matrix = np.identity(4)
    for hint in up, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0):
        if np.linalg.norm(side := np.cross(hint, direction)) > _ROUNDING:
            matrix[:3, :3] = unit_rows(np.array([side, np.cross(direction, side), direction])).T
            break
    return matrix


class Layout:
    """The nodes to write. Shear is passed down from each matrix, until it ends in vertices."""

    def __init__(self, scene: Scene) -> None:
        self._nodes = [copy(node) for node in scene.nodes]
        self.shears: dict[int, Array] = {}
        """For each node that has any, what must be applied before its new matrix."""
        for index, node in enumerate(self._nodes):
            if node.parent in self.shears:
                node.matrix = self.shears[node.parent] @ node.matrix
            if (shear := _shear_of(node.matrix)) is not None:
                self.shears[index] = shear
                node.matrix = node.matrix @ np.linalg.inv(shear)
        self._worlds = evaluate(replace(scene, nodes=self._nodes), None, 0).world_matrices
        self._emptied: set[int] = set()

    def world(self, index: int | None) -> Array:
        """The new world matrix of a node, or of the root."""
        return np.identity(4) if index is None else self._worlds[index]

    def place(self, index: int, mesh: int) -> None:
        self._nodes[index].mesh, self._nodes[index].skin = mesh, None

    def place_skinned(self, index: int, mesh: int, anchor: int | None, skin: int) -> None:
        """Joints move a mesh within its node's space, so that must be the space of `anchor`."""
        node = self._nodes[index]
        node.mesh, node.skin = mesh, skin
        if not np.allclose(self.world(index), self.world(anchor), rtol=1e-6, atol=1e-9):
            self._nodes.append(replace(node, parent=anchor, matrix=np.identity(4)))
            node.mesh, node.skin, node.materials = None, None, []
            self._emptied.add(index)

    def nodes_without(self, joints: Collection[int]) -> list[Node]:
        """Joints go into skeletons, and stay here only as far as something hangs from them."""
        needed: set[int | None] = set()
        for index, node in reversed(list(enumerate(self._nodes))):
            is_spent = index in joints or index in self._emptied or node.lod is not None
            has_content = (node.mesh, node.light, node.camera) != (None, None, None)
            if has_content or not is_spent or index in needed:
                needed |= {index, node.parent}
        kept = [index for index in range(len(self._nodes)) if index in needed]
        places: dict[int | None, int] = {old: new for new, old in enumerate(kept)}
        parents = {self._nodes[index].parent for index in kept}

        def settled(index: int) -> Node:
            node = self._nodes[index]
            visible = node.visible or index in parents  # in AWD, children would be hidden too
            return replace(node, parent=places.get(node.parent), lod=None, visible=visible)

        return list(map(settled, kept))


def _shear_of(matrix: Array) -> Array | None:
    """The part that `matrix` applies before scaling, turning and moving; None if it is nothing."""
    axes = unit_rows(np.asarray(matrix[:3, :3].T, np.float64))
    if not np.abs(np.triu(axes @ axes.T, 1)).max() > _ROUNDING or abs(np.linalg.det(axes)) < 1e-9:
        return None
    triangle = np.linalg.qr(matrix[:3, :3], "r")
    shear = np.identity(4)
    shear[:3, :3] = triangle / np.diag(triangle)[:, None]
    return shear
