"""The scene, and the front door to everything that can be done with one."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from .errors import ExportWarning
from .limits import DEFAULT_LIMITS, Limits
from .model import Animation, Axes, Camera, Image, Light, Lod, Material, Mesh, Node, Skin, Skybox
from .model.extras import Extras, defer_extras
from .text import counted

if TYPE_CHECKING:
    from trimesh import Trimesh

    from .arrays import Array
    from .files.archive import Location, StrPath
    from .files.sources import Source
    from .geometry.flattening import Flat
    from .geometry.posing import Pose
    from .views.notebook import Viewer
    from .views.tables import Table
    from .views.thumbnail import BackFaces, Picture, View

Clip = Animation | str | int | None
"""A clip, its name or its index; None is the rest pose."""


@dataclass(slots=True, eq=False, repr=False)
class Scene:
    """Everything that one file holds, in the file's own order and axes."""

    format: str = ""
    version: str = ""
    axes: Axes = field(default_factory=Axes)
    nodes: list[Node] = field(default_factory=list)
    meshes: list[Mesh] = field(default_factory=list)
    materials: list[Material] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)
    skins: list[Skin] = field(default_factory=list)
    animations: list[Animation] = field(default_factory=list)
    lights: list[Light] = field(default_factory=list)
    cameras: list[Camera] = field(default_factory=list)
    skyboxes: list[Skybox] = field(default_factory=list)
    lods: list[Lod] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What was skipped or repaired, and where."""
    extras: Extras = field(default_factory=dict)
    location: Location | None = None
    """Where it was read from, unless that was memory."""

    @property
    def name(self) -> str:
        """The file's name without its extensions."""
        return (self.location.name.partition(".")[0] if self.location else "") or "scene"

    @property
    def limits(self) -> Limits:
        """Those that it was loaded under, which also bound what is computed from it."""
        return self.location.limits if self.location else DEFAULT_LIMITS

    def materials_of(self, node: Node) -> list[int | None]:
        """The material that `node` shows on each primitive of its mesh."""
        if node.mesh is None or node.materials:
            return node.materials
        return [primitive.material for primitive in self.meshes[node.mesh].primitives]

    def clip(self, animation: Animation | str | int) -> Animation:
        """The clip with this name or index."""
        if isinstance(animation, Animation):
            return animation
        if not isinstance(animation, str):
            return self.animations[animation]
        for clip in self.animations:
            if clip.name == animation:
                return clip
        raise KeyError(f"no clip {animation!r}; there are {[c.name for c in self.animations]}")

    def drawn_nodes(self, lod: int | Lod = 0) -> list[int]:
        """The nodes whose meshes `flatten` takes."""
        from .geometry.flattening import drawn_nodes

        return drawn_nodes(self, lod)

    def pose(self, animation: Clip = None, time: float = 0.0) -> Pose:
        """Every animated property at `time` seconds into a clip."""
        from .geometry.posing import evaluate

        return evaluate(self, None if animation is None else self.clip(animation), time)

    def world_matrices(self, animation: Clip = None, time: float = 0.0) -> Array:
        """(nodes, 4, 4) float64, from each node's space to the scene's."""
        return self.pose(animation, time).world_matrices

    def flatten(self, lod: int | Lod = 0, animation: Clip = None, time: float = 0.0) -> Flat:
        """What is drawn, as one mesh in world space, with skins and morphs applied.

        `lod` counts the visible LODs from the best; a `Lod` of any kind selects exactly that one.
        Collision, navigation and sky are left out. Visibility is not applied.
        """
        from .geometry.flattening import flatten

        return flatten(self, lod, self.pose(animation, time))

    def bounds(self, lod: int | Lod = 0, animation: Clip = None, time: float = 0.0) -> Array | None:
        """(2, 3): the least and greatest corner of what `flatten` gives; None if that is empty."""
        from .geometry.bounding import bounds

        return bounds(self, lod, self.pose(animation, time))

    def converted(
        self,
        up: Literal["Y", "Z"] = "Z",
        uv_origin: Literal["top-left", "bottom-left"] | None = None,
    ) -> Scene:
        """A right-handed copy with counter-clockwise faces. It shares what does not change."""
        from .geometry.conversion import convert

        return convert(self, up, uv_origin or self.axes.uv_origin)

    def for_display(self) -> Scene:
        """The scene as pictures, glTF, OBJ and Blender show it. Its elements keep their indices.

        Missing normals are derived where the game derives them. If no visible LOD has a mesh,
        what there is becomes visible, with a warning.
        """
        from .geometry.display import for_display

        return for_display(self)

    def attach(self, clips: Scene | Source) -> list[Animation]:
        """Add the clips of another file, matching their targets by id, and return them."""
        from .loading import attach

        return attach(self, clips)

    def thumbnail(
        self,
        size: int | tuple[int, int] = 512,
        *,
        view: View = "corner",
        lod: int | Lod = 0,
        animation: Clip = None,
        time: float = 0.0,
        back_faces: BackFaces = "show",
        background: tuple[int, int, int] | None = None,
    ) -> Picture:
        """A shaded picture, with the textures that decode. `size` is a side, or width and height.

        `view` says where the viewer stands: "corner", "front", "back", "left", "right", "top" or
        "bottom"; degrees around the up axis and above the horizon; or a direction in the scene's
        axes. The backs of one-sided faces can "show", "hide", or be given a magenta "mark".
        """
        from .views.thumbnail import draw

        return draw(self, size, view, lod, animation, time, back_faces, background)

    def save(self, path: StrPath, lod: int | Lod | None = None, **options: Any) -> list[str]:
        """Write ".cdae", ".dae", ".awd", ".glb", ".gltf" or ".obj", whole or not at all.

        ".cdae" and ".dae" get every LOD, collision and imposters unless `lod` chooses one; the
        others get one LOD, by default the best. The options are:

        - `compression`: "zstd" for ".cdae"; "none", "zlib" or "lzma" for ".awd".
        - `materials`: True adds a materials.json and its textures to a ".cdae" or ".dae", for the
          materials that the game does not define. Only "replace" writes over existing ones.
        - `layout`: "flat" as for a vehicle or "lods" as for a level's object, for the same two.
        - `in_place`: True lets the output replace the file that the scene was loaded from.

        What the format cannot hold is returned, and issued as one `ExportWarning`. A wrong
        shape, type or index in the scene raises a ValueError that names the element.
        """
        from .export import save

        if losses := save(self, path, lod, **options):
            warnings.warn(f"{path}: {'; '.join(losses)}", ExportWarning, stacklevel=2)
        return losses

    def show(self, lod: int | Lod = 0, height: int = 480, script: StrPath | None = None) -> Viewer:
        """An interactive view for a notebook, with orbit, a choice of clips and playback.

        It loads Google's <model-viewer> from the web, unless `script` or the environment variable
        SHAPEIO_MODEL_VIEWER gives the path or URL of a copy.
        """
        from .views.notebook import show

        return show(self, lod, height, script)

    def table(self, kind: str) -> Table:
        """Rows of "nodes", "meshes", "materials", "images", "clips", "lods" or "keys".

        "placements" has a row for each object of a level, and for each instance.
        """
        from .views.tables import table

        return table(self, kind)

    def to_trimesh(self, lod: int | Lod = 0, animation: Clip = None, time: float = 0.0) -> Trimesh:
        """`flatten` as one Trimesh: right-handed, with the same up axis and order of vertices."""
        from .export.to_trimesh import to_trimesh

        return to_trimesh(self, lod, self.pose(animation, time))

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        from .views.notebook import card

        return card(self)

    def _repr_html_(self) -> str:
        return self._repr_mimebundle_()["text/html"]

    def __repr__(self) -> str:
        counts = [
            counted(len(self.nodes), "node"),
            counted(len(self.meshes), "mesh", "meshes"),
            counted(sum(mesh.triangle_count for mesh in self.meshes), "triangle"),
        ]
        for name in ("material", "skin", "animation", "lod", "warning"):
            if count := len(getattr(self, f"{name}s")):
                counts.append(counted(count, name))
        return f"<Scene {self.name!r} ({self.format} {self.version}): {', '.join(counts)}>"


defer_extras(Scene)
