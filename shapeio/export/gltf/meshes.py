"""Meshes and skins. What the scene shares, the file shares too."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Array, unit_rows
from ...errors import LimitError
from ...geometry.instancing import inverse
from ...geometry.posing import Pose, is_skin_mirrored, skin_matrices
from ...model import Mesh, MorphTarget, Primitive, Vertices
from ..losses import Losses
from ..surfaces import PLAIN, linear_tints
from .attributes import INFLUENCES_PER_SET, influences, signed_tangents, unit_normals
from .document import INDEX_DATA, VERTEX_DATA, Document, Json, finite, numbers
from .hierarchy import Hierarchy
from .materials import MaterialWriter

if TYPE_CHECKING:
    from ...scene import Scene

_MAX_SHORT = 0xFFFF


@dataclass(slots=True)
class _Buffer:
    """The accessors of one vertex buffer."""

    attributes: Json
    uv_sets: list[int]
    colors: int | None = None
    targets: list[Json] = field(default_factory=list)


class MeshWriter:
    def __init__(
        self, document: Document, scene: Scene, hierarchy: Hierarchy, losses: Losses
    ) -> None:
        self._document, self._scene, self._hierarchy = document, scene, hierarchy
        self._losses = losses
        self._materials = MaterialWriter(document, scene, losses)
        self.instances: defaultdict[int, list[int]] = defaultdict(list)
        """The glTF nodes that show each of the scene's meshes."""

        self._users: defaultdict[Vertices, list[Primitive]] = defaultdict(list)
        for primitive in (each for mesh in scene.meshes for each in mesh.primitives):
            self._users[primitive.vertices].append(primitive)
        self._mesh, self._skin = cache(self._add_mesh), cache(self._add_skin)
        self._buffer, self._indices = cache(self._add_buffer), cache(self._add_indices)
        self._weights, self._zeros = cache(self._add_weights), cache(self._add_zeros)
        self._influences = cache(influences)
        self._is_finite = cache(lambda vertices: np.isfinite(vertices.positions).all(axis=1))

    def add_instance(self, index: int, copies: Array | None) -> None:
        """Give the glTF node of a node its mesh and skin. `copies` are as from `placements`."""
        node = self._scene.nodes[index]
        assert node.mesh is not None
        mesh, holder = self._scene.meshes[node.mesh], self._hierarchy.nodes[index]
        buffers = [vertices for vertices in mesh.vertex_buffers if len(vertices)]
        joint_count, mirrored = None, frozenset[Vertices]()
        if node.skin is not None and any(vertices.weights is not None for vertices in buffers):
            joint_count = len(self._scene.skins[node.skin].joints)
            matrices = skin_matrices(self._scene, self.rest, node)
            mirrored = frozenset(each for each in buffers if is_skin_mirrored(matrices, each))

        written = self._mesh(mesh, tuple(self._scene.materials_of(node)), joint_count, mirrored)
        if written is None or (copies is not None and not len(copies)):
            return
        holders = [holder]
        if joint_count is not None:
            has_loose = any(self._influences(each)[0].min() < 0 for each in buffers)
            skin = self._skin(node.skin, holder if has_loose else None)
            # A skin ignores its node's matrix, but viewers still take the winding from it.
            if has_loose or not np.linalg.det(self.rest.world_matrices[index]) > 0:
                holders = [self._hierarchy.add({"name": node.name}, None)]
            self._hierarchy[holders[0]]["skin"] = skin
            if copies is not None:
                self._losses.add("skinned meshes stand once, without their instances", node.name)
        elif copies is not None:
            relative = inverse(self.rest.world_matrices[index]) @ copies
            holders = self._hierarchy.add_copies(holder, relative)
        for each in holders:
            self._hierarchy[each]["mesh"] = written
        self.instances[node.mesh] += holders

    @cached_property
    def rest(self) -> Pose:
        return self._scene.pose()

    def _add_skin(self, index: int, loose_joint: int | None) -> int:
        """`loose_joint` is the node that the vertices without any weight follow."""
        skin = self._scene.skins[index]
        nodes = [self._hierarchy.nodes[joint] for joint in skin.joints]
        binds = finite(skin.inverse_binds)
        if loose_joint is not None:
            nodes.append(loose_joint)
            binds = np.concatenate([binds, np.identity(4, np.float32)[None]])
        binds[:, 3] = 0, 0, 0, 1
        joints: dict[int, None] = {}
        for node in nodes:
            # glTF lists no node twice, so a child that stands in the same place takes over.
            name = self._hierarchy[node]["name"]
            joints[self._hierarchy.add({"name": name}, node) if node in joints else node] = None
        self._hierarchy.join(joints)
        accessor = self._document.add_accessor(binds.transpose(0, 2, 1))
        item = {"name": skin.name, "joints": list(joints), "inverseBindMatrices": accessor}
        return self._document.add("skins", item)

    def _add_mesh(
        self,
        mesh: Mesh,
        materials: tuple[int | None, ...],
        joint_count: int | None,
        mirrored: frozenset[Vertices],
    ) -> int | None:
        primitives: list[Json] = []
        for primitive, material in zip(mesh.primitives, materials, strict=True):
            vertices = primitive.vertices
            if (indices := self._indices(primitive, vertices in mirrored, mesh.name)) is None:
                continue
            primitives.append(self._primitive(vertices, material) | {"indices": indices})
            if joint_count is not None:
                primitives[-1]["attributes"] |= self._weights(vertices, joint_count, mesh.name)
        if not primitives:
            self._losses.add("meshes without faces are left out", mesh.name)
            return None
        item: Json = {"name": mesh.name, "primitives": primitives}
        if mesh.morphs:
            item["weights"] = numbers([morph.weight for morph in mesh.morphs])
            item["extras"] = {"targetNames": [morph.name for morph in mesh.morphs]}
        return self._document.add("meshes", item)

    def _primitive(self, vertices: Vertices, material: int | None) -> Json:
        buffer = self._buffer(vertices)
        attributes, uv_sets = dict(buffer.attributes), buffer.uv_sets
        item: Json = {"attributes": attributes, "material": self._materials.index(material)}
        if missing := max(self._materials.uv_set_counts[item["material"]] - len(uv_sets), 0):
            uv_sets = uv_sets + (uv_sets[-1:] or [self._zeros(len(vertices), 2)]) * missing
        attributes |= {f"TEXCOORD_{number}": each for number, each in enumerate(uv_sets)}
        if buffer.colors is not None:
            # COLOR_0 always tints, so colours that mean something else go by another name.
            tints = (PLAIN if material is None else self._scene.materials[material]).vertex_colors
            attributes["COLOR_0" if tints else "_COLOR"] = buffer.colors
        return item | {"targets": buffer.targets} if buffer.targets else item

    def _add_indices(self, primitive: Primitive, flips: bool, name: str) -> int | None:
        triangles, is_finite = primitive.triangles, self._is_finite(primitive.vertices)
        if not is_finite.all():
            triangles = triangles[is_finite[triangles].all(axis=1)]
            if len(triangles) < len(primitive.triangles):
                self._losses.add("faces whose corners are not numbers are left out", name)
        if not len(triangles):
            return None
        dtype = np.uint16 if len(is_finite) <= _MAX_SHORT else np.uint32
        corners = (triangles[:, ::-1] if flips else triangles).astype(dtype, order="C")
        return self._document.add_accessor(corners.ravel(), INDEX_DATA)

    def _add_buffer(self, vertices: Vertices) -> _Buffer:
        triangles = np.concatenate([user.triangles for user in self._users[vertices]])
        positions = np.where(self._is_finite(vertices)[:, None], vertices.positions, 0)
        attributes = {"POSITION": self._attribute(positions, bounded=True)}
        if (normals := unit_normals(vertices, triangles)) is not None:
            attributes["NORMAL"] = self._attribute(normals)
        if (tangents := signed_tangents(vertices, triangles)) is not None:
            attributes["TANGENT"] = self._attribute(tangents)
        buffer = _Buffer(attributes, [self._attribute(uvs) for uvs in vertices.uv_sets])
        if (tints := linear_tints(vertices)) is not None:
            shorts = np.rint(tints * _MAX_SHORT).astype(np.uint16)
            buffer.colors = self._document.add_accessor(shorts, VERTEX_DATA, normalized=True)
        buffer.targets = [self._target(each, vertices, normals) for each in vertices.targets]
        return buffer

    def _target(self, target: MorphTarget, base: Vertices, normals: Array | None) -> Json:
        if target.positions is None:
            item = {"POSITION": self._zeros(len(base), 3)}
        else:
            item = {"POSITION": self._attribute(target.positions - base.positions, bounded=True)}
        if target.normals is not None and normals is not None:
            item["NORMAL"] = self._attribute(unit_rows(target.normals) - normals)
        if target.uvs is not None and base.uv_sets:
            item["TEXCOORD_0"] = self._attribute(target.uvs - base.uv_sets[0])
        return item

    def _add_weights(self, vertices: Vertices, joint_count: int, name: str) -> Json:
        if joint_count > _MAX_SHORT:
            raise LimitError(f"glTF holds at most {_MAX_SHORT:,} joints in a skin")
        if vertices.weights is not None and not (vertices.weights >= 0).all():
            self._losses.add("weights that are negative or not numbers count as 0", name)
        joints, weights = self._influences(vertices)
        joints = np.where(joints < 0, joint_count, joints).astype(np.uint16)
        attributes = {}
        for number in range(joints.shape[1] // INFLUENCES_PER_SET):
            columns = np.s_[:, number * INFLUENCES_PER_SET : (number + 1) * INFLUENCES_PER_SET]
            attributes[f"JOINTS_{number}"] = self._document.add_accessor(
                joints[columns], VERTEX_DATA
            )
            attributes[f"WEIGHTS_{number}"] = self._attribute(weights[columns])
        return attributes

    def _add_zeros(self, count: int, width: int) -> int:
        return self._attribute(np.zeros((count, width), np.float32), bounded=True)

    def _attribute(self, rows: Array, bounded: bool = False) -> int:
        return self._document.add_accessor(finite(rows), VERTEX_DATA, bounded)
