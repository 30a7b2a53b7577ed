"""Each model that a map places, parsed once and merged into one mesh for all its instances."""

from __future__ import annotations

from dataclasses import replace

from .... import _core
from ....errors import UnsupportedError
from ....files.archive import ZIP_SIGNATURES, Archive, Location, naming
from ....files.search import Search
from ....model import Material, Mesh
from ....scene import Scene
from ...maps.budget import Budget, read_reserved
from ...maps.models import drawn_primitives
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
            with self._stage.report.tolerating():
                model = _parse(location, self._stage.budget)
                self._stage.report.warn(*(f"{path}: {warning}" for warning in model.warnings))
                add_textures(model, Search(self._stage.search.roots, location))
                self._meshes[key] = self._add(model, path)
        return self._meshes[key]

    def _add(self, model: Scene, path: str) -> int:
        stage = self._stage
        if model.animations or model.lights or model.cameras:
            stage.report.add(_STILL_MODELS, path)
        primitives = drawn_primitives(model, stage.budget)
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
