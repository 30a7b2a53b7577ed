"""The scene that a map is being built into."""

from __future__ import annotations

import posixpath
from dataclasses import replace

from ..archive import Location, search_key
from ..arrays import Array, read_only
from ..assets.bdae import find_texture
from ..assets.search import Search
from ..model import IDENTITY, Image, Material, Mesh, Node, Role
from ..scene import Scene
from .reading import Reader
from .tiles import PlacedTile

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

    def __init__(self, scene: Scene, reader: Reader, search: Search) -> None:
        self.scene = scene
        self.reader = reader
        self.search = search
        self.report = reader.report
        self.budget = reader.budget
        self._images: dict[str | tuple[int, str], int] = {}
        self._textures: dict[str, int] = {}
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

    def add_tile(self, tile: PlacedTile, role: Role, mesh: Mesh) -> int:
        """A node for a mesh whose positions count from the tile's corner."""
        mesh.name = f"{role} {tile.name}"
        node = Node(mesh.name, matrix=translation(tile.origin), role=role)
        node.mesh, node.extras = self.add_mesh(mesh), {"tile": tile.place}
        return self.add_node(node)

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

    def add_texture(self, path: str) -> int:
        """The image for a path in the game, whether it is found or not."""
        if path not in self._textures:
            image = Image(stem_of(path), path, location=find_texture(self.search, path))
            self._textures[path] = self.add_image(image)
        return self._textures[path]

    def _append_image(self, image: Image) -> int:
        self._count(1)
        self.scene.images.append(image)
        return len(self.scene.images) - 1

    def _count(self, elements: int) -> None:
        self.budget.spend("elements", elements, "the number of the map's elements")


def file_identity(location: Location) -> tuple[int, str]:
    """A key that, unlike the location itself, does not hash an archive that is in memory."""
    return 0 if isinstance(location.container, str) else id(location.container), str(location)
