"""The scene that a map is being built into."""

from __future__ import annotations

import posixpath
from dataclasses import replace

from ...arrays import Array, read_only
from ...files.archive import Location, search_key
from ...files.search import Search
from ...model import IDENTITY, Image, Material, Mesh, Node
from ...scene import Scene
from .budget import Budget
from .report import Report

MISSING_TEXTURES = "textures that were not found, so that plain colour shows"


def stem_of(path: str) -> str:
    """The name of a game's file without its folders and extension."""
    return posixpath.splitext(posixpath.basename(path.replace("\\", "/")))[0]


def translation(offset: Array) -> Array:
    matrix = IDENTITY.copy()
    matrix[:3, 3] = offset
    return read_only(matrix)


class Stage:
    """Adds elements to a scene, within the limits. Each method returns the new element's index."""

    def __init__(self, scene: Scene, budget: Budget, report: Report, search: Search) -> None:
        self.scene = scene
        self.search = search
        self.report = report
        self.budget = budget
        self._images: dict[str | tuple[int, str], int] = {}
        self._mesh_sizes: list[int] = []

    def add_node(self, node: Node) -> int:
        self._count(1)
        if node.mesh is not None:
            size = self._mesh_sizes[node.mesh]
            self.budget.spend("expanded_items", size, "the map's geometry, with every instance,")
        self.scene.nodes.append(node)
        return len(self.scene.nodes) - 1

    def add_mesh(self, mesh: Mesh) -> int:
        self._count(1 + len(mesh.primitives))
        self._mesh_sizes.append(mesh.vertex_count + mesh.triangle_count + len(mesh.primitives))
        self.scene.meshes.append(mesh)
        return len(self.scene.meshes) - 1

    def add_material(self, material: Material) -> int:
        self._count(1)
        self.scene.materials.append(material)
        return len(self.scene.materials) - 1

    def add_image(self, image: Image) -> int:
        """Images of one file, and missing ones of one path, are added once."""
        if image.data is not None:
            return self._append_image(image)
        key = (
            file_identity(image.location)
            if image.location
            else search_key(image.path or image.name)
        )
        if key not in self._images:
            self._images[key] = self._append_image(replace(image))
            if image.location is None:
                self.report.add(MISSING_TEXTURES, image.path or image.name)
        return self._images[key]

    def _append_image(self, image: Image) -> int:
        self._count(1)
        self.scene.images.append(image)
        return len(self.scene.images) - 1

    def _count(self, elements: int) -> None:
        self.budget.spend("elements", elements, "the number of the map's elements")


def file_identity(location: Location) -> tuple[int, str]:
    """A key that, unlike the location itself, does not hash an archive that is in memory."""
    return 0 if isinstance(location.container, str) else id(location.container), str(location)
