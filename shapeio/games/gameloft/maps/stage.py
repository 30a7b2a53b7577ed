"""The stage of a map that is made of tiles."""

from ....files.search import Search
from ....model import Image, Mesh, Node, Role
from ....scene import Scene
from ...maps.stage import Stage, stem_of, translation
from ..side_files import find_texture
from .reading import Reader
from .tiles import PlacedTile


class TileStage(Stage):
    """A stage that also knows the map's files, and how the game names its textures."""

    def __init__(self, scene: Scene, reader: Reader, search: Search) -> None:
        super().__init__(scene, reader.budget, reader.report, search)
        self.reader = reader
        self._textures: dict[str, int] = {}

    def add_tile(self, tile: PlacedTile, role: Role, mesh: Mesh) -> int:
        """A node for a mesh whose positions count from the tile's corner."""
        mesh.name = f"{role} {tile.name}"
        node = Node(mesh.name, matrix=translation(tile.origin), role=role)
        node.mesh, node.extras = self.add_mesh(mesh), {"tile": tile.place}
        return self.add_node(node)

    def add_texture(self, path: str) -> int:
        """The image for a path in the game, whether it is found or not."""
        if path not in self._textures:
            image = Image(stem_of(path), path, location=find_texture(self.search, path))
            self._textures[path] = self.add_image(image)
        return self._textures[path]
