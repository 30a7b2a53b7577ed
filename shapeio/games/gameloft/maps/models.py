"""Each model that a map places, parsed once and merged into one mesh for all its instances."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .... import _core
from ....arrays import read_only
from ....errors import UnsupportedError
from ....files.archive import ZIP_SIGNATURES, Archive, Location, naming
from ....files.search import Search
from ....geometry.posing import Pose, pose_vertices
from ....model import IDENTITY, Material, Mesh, Primitive, Vertices
from ....scene import Scene
from ...maps.budget import Budget, read_reserved
from ...maps.stage import file_identity, stem_of
from ..side_files import add_textures
from .library import find_model_file
from .stage import TileStage

_STILL_MODELS = "models that are shown at rest, without their clips, lights and cameras"


class Models:
    """The meshes of a stage's models."""

    def __init__(self, stage: TileStage) -> None:
        self._stage = stage
        self._meshes: dict[tuple[int, str], int | None] = {}

    def mesh(self, path: str) -> int | None:
        """The mesh for a path in the game; None if the model is missing or bad."""
        location = find_model_file(self._stage.search, path, ".bdae")
        if location is None:
            return None
        key = file_identity(location)
        if key not in self._meshes:
            self._meshes[key] = None
            with self._stage.reader.tolerating():
                model = _parse(location, self._stage.budget)
                self._stage.report.warn(*(f"{path}: {warning}" for warning in model.warnings))
                add_textures(model, Search(self._stage.search.roots, location))
                self._meshes[key] = self._add(model, path)
        return self._meshes[key]

    def _add(self, model: Scene, path: str) -> int:
        stage = self._stage
        if model.animations or model.lights or model.cameras:
            stage.report.add(_STILL_MODELS, path)
        primitives = _drawn_primitives(model, stage.budget)
        used = dict.fromkeys(each.material for each in primitives)
        materials = {
            index: stage.add_material(self._adopted(model, model.materials[index]))
            for index in used
            if index is not None
        }
        for primitive in primitives:
            if primitive.material is not None:
                primitive.material = materials[primitive.material]
        return stage.add_mesh(Mesh(stem_of(path), primitives=primitives, extras={"path": path}))

    def _adopted(self, model: Scene, material: Material) -> Material:
        """`material`, with the stage's images in place of the model's."""
        textures = {
            slot: replace(texture, image=self._stage.add_image(model.images[texture.image]))
            for slot, texture in material.textures.items()
        }
        return replace(material, textures=textures, variants=[])


def _parse(location: Location, budget: Budget) -> Scene:
    budget.reserve(location)
    content = read_reserved(location)
    with naming(location):
        unpacked_size = 0
        if bytes(content[:4]) in ZIP_SIGNATURES:
            members = [file.member for file in Archive(content, budget.limits).files.values()]
            budget.spend("archive_members", len(members), "the number of the map's files")
            unpacked_size = sum(member.size for member in members if member and member.method)
            budget.spend("decompressed_bytes", unpacked_size, "the map's decompressed size")
        elif bytes(content[:4]) != b"BRES":
            raise UnsupportedError("this is not a BDAE model")
        # A wrapper with unusual names is unpacked once to find the model, and once to read it.
        allowed = min(2 * unpacked_size, budget.limits.decompressed_bytes)
        model = _core.load(content, replace(budget.limits, decompressed_bytes=allowed))

    channels = [channel for clip in model.animations for channel in clip.channels]
    elements = len(model.nodes) + len(model.materials) + len(model.images) + len(channels)
    elements += sum(len(mesh.primitives) for mesh in model.meshes)
    budget.spend("elements", elements, "the number of the map's elements")
    items = sum(mesh.vertex_count + mesh.triangle_count for mesh in model.meshes)
    items += sum(len(channel.times) for channel in channels)
    budget.spend("expanded_items", items, "the data of the map's models")
    return model


def _drawn_primitives(model: Scene, budget: Budget) -> list[Primitive]:
    """What the model shows at rest, in its own space."""
    pose = model.pose()
    primitives = []
    for index in model.drawn_nodes():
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
