"""The elements of a scene, close to glTF's. csrc/core/scene.h is their mirror in C.

Elements refer to each other by index into the scene's lists, and None means none. Colours are
linear, angles are radians, times are seconds, matrices multiply column vectors, and quaternions
are x, y, z, w. Arrays are read-only, and most are views of the file that may be unaligned.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

import numpy as np

from .arrays import Array, read_only
from .extras import Extras, defer_extras
from .text import counted

if TYPE_CHECKING:
    from .archive import Location
    from .images import ImageKind

Vector = tuple[float, float, float]
AlphaMode = Literal["opaque", "clip", "blend", "add"]
ChannelPath = Literal["translation", "rotation", "scale", "visibility", "weight", "uv_transform"]
Interpolation = Literal["linear", "step", "hermite"]
Role = Literal["model", "ground", "water", "sky", "collision", "navigation"]
TextureSlot = Literal[
    "base_color",
    "normal",
    "roughness",
    "metallic",
    "specular",
    "opacity",
    "emissive",
    "occlusion",
    "light_map",
    "shadow",
]

IDENTITY = read_only(np.identity(4))


@dataclass(frozen=True, slots=True)
class Axes:
    """The conventions of a scene's arrays."""

    up: Literal["Y", "Z"] = "Y"
    handedness: Literal["right", "left"] = "right"
    front_face: Literal["ccw", "cw"] = "ccw"
    uv_origin: Literal["top-left", "bottom-left"] = "top-left"


@dataclass(slots=True, eq=False, repr=False)
class Element:
    """What everything that a scene lists has."""

    name: str = ""
    extras: Extras = field(default_factory=dict, kw_only=True)
    """What the format holds beyond the model."""

    def __repr__(self) -> str:
        summary = self._summary()
        return f"<{type(self).__name__} {self.name!r}{': ' if summary else ''}{summary}>"

    def _summary(self) -> str:
        return getattr(self, "kind", "")


defer_extras(Element)


@dataclass(slots=True, eq=False, repr=False)
class Image(Element):
    """A picture: embedded, found by `assets=`, or known only by its path."""

    path: str | None = None
    """As the model or its material file names it."""
    data: bytes | memoryview | None = None
    """The embedded file."""
    location: Location | None = None
    """Where `assets=` found it."""

    @property
    def is_available(self) -> bool:
        """Whether `read` has something to give."""
        return self.data is not None or self.location is not None

    @property
    def kind(self) -> ImageKind:
        """Such as "png" or "pvr", told by content. "unknown" if it is not available."""
        from .images import kind_of

        return kind_of(self.read()) if self.is_available else "unknown"

    def read(self) -> bytes | memoryview:
        """The image file, undecoded. Raises FileNotFoundError if it is not available."""
        if self.data is not None:
            return self.data
        if self.location is None:
            raise FileNotFoundError(f"image {self.path or self.name!r} was not found; see assets=")
        return self.location.read()

    def pixels(self) -> Array:
        """(height, width, 4) uint8 RGBA, top row first. Raises ShapeError if it won't decode."""
        from .images import decode

        return decode(self.read(), self.path or self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        # A memoryview does not pickle, but an array of it does, and out of band.
        array = None if self.data is None else np.frombuffer(self.data, np.uint8)
        return _unpickle_image, (self.name, self.path, array, self.location, self.extras)

    def _summary(self) -> str:
        if self.data is not None:
            return counted(len(self.data), "byte")
        return repr(str(self.location)) if self.location else f"{self.path!r}, not found"


def _unpickle_image(
    name: str, path: str | None, array: Array | None, location: Location | None, extras: Extras
) -> Image:
    data = None if array is None else array.data.toreadonly()
    return Image(name, path, data, location, extras=extras)


@dataclass(slots=True)
class Texture:
    """One use of an image."""

    image: int
    uv_set: int = 0
    repeat: bool = True
    channel: Literal["r", "g", "b", "a"] = "r"
    """The one to read, where a single number is wanted."""


@dataclass(slots=True)
class Layer:
    """A colour texture that covers what is under it as far as its mask is 1."""

    texture: Texture
    mask: Texture


@dataclass(slots=True, eq=False, repr=False)
class Material(Element):
    """A metallic-roughness surface. Each texture multiplies the factor of the same name.

    The colour is: the base_color texture, covered by each layer in turn; times `base_color`, the
    vertex colours, the light_map texture and one minus the shadow texture. Alpha is that of the
    base colours times the opacity texture, and counts only as `alpha_mode` says. Normal maps are
    in tangent space, with green pointing up the image.
    """

    id: str = ""
    """What clips call it."""
    base_color: tuple[float, float, float, float] = (1.0, 1.0, 1.0, 1.0)
    emissive: Vector = (0.0, 0.0, 0.0)
    metallic: float = 0.0
    roughness: float = 1.0
    alpha_mode: AlphaMode = "opaque"
    alpha_cutoff: float = 0.5
    double_sided: bool = False
    unlit: bool = False
    vertex_colors: bool = False
    """Whether the vertex colours tint it. They are sRGB-encoded, like a colour texture."""
    uv_transform: tuple[float, ...] = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)
    """(a, b, c, d, tx, ty), which take the first UV set to (a u + c v + tx, b u + d v + ty)."""
    textures: dict[TextureSlot, Texture] = field(default_factory=dict)
    variants: list[int] = field(default_factory=list)
    """Images that can replace that of the base_color texture."""
    layers: list[Layer] = field(default_factory=list)

    def _summary(self) -> str:
        return ", ".join([self.alpha_mode, *(f"{slot} texture" for slot in self.textures)])


@dataclass(slots=True, eq=False)
class MorphTarget:
    """Absolute values for one morph. What is None stays as in the base."""

    positions: Array | None = None
    normals: Array | None = None
    uvs: Array | None = None
    """For the first UV set."""


@dataclass(slots=True, eq=False, repr=False)
class Vertices:
    """A vertex buffer. Primitives that share one hold the same object."""

    positions: Array
    """(n, 3) floats."""
    normals: Array | None = None
    """(n, 3) floats, not always of unit length."""
    tangents: Array | None = None
    """(n, 3) floats along +u, or (n, 4) with a w such that w (normal x tangent) is along +v."""
    colors: Array | None = None
    """(n, 3) or (n, 4): uint8, or floats from 0 to 1."""
    joints: Array | None = None
    """(n, k) unsigned indices into the skin's joints."""
    weights: Array | None = None
    """(n, k) floats. Posing scales each row to sum to 1; a row of zeros follows the node."""
    uv_sets: list[Array] = field(default_factory=list)
    """Each (n, 2) floats."""
    targets: list[MorphTarget] = field(default_factory=list)
    """One for each morph of the mesh."""
    extras: Extras = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.positions)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        # numpy copies interleaved arrays into the stream, and only packed ones travel out of band.
        def packed(value: Any) -> Any:
            if isinstance(value, np.ndarray) and not value.flags.c_contiguous:
                return read_only(value.copy()) if int(protocol) >= 5 else value
            return list(map(packed, value)) if isinstance(value, list) else value

        return Vertices, tuple(packed(getattr(self, member.name)) for member in fields(self))

    def __repr__(self) -> str:
        names = ("normals", "tangents", "colors", "joints", "weights")
        present = [name for name in names if getattr(self, name) is not None]
        if self.uv_sets:
            present.append(counted(len(self.uv_sets), "UV set"))
        return f"<Vertices: {', '.join([counted(len(self), 'position'), *present])}>"


@dataclass(slots=True, eq=False, repr=False)
class Primitive:
    """Triangles with one material. The attributes of its `vertices` are repeated on it."""

    vertices: Vertices
    triangles: Array
    """(m, 3) unsigned indices into `positions`."""
    material: int | None = None
    extras: Extras = field(default_factory=dict)

    @property
    def positions(self) -> Array:
        return self.vertices.positions

    @property
    def normals(self) -> Array | None:
        return self.vertices.normals

    @property
    def tangents(self) -> Array | None:
        return self.vertices.tangents

    @property
    def uvs(self) -> Array | None:
        """The first UV set."""
        return self.uv_sets[0] if self.uv_sets else None

    @property
    def uv_sets(self) -> list[Array]:
        return self.vertices.uv_sets

    @property
    def colors(self) -> Array | None:
        return self.vertices.colors

    @property
    def joints(self) -> Array | None:
        return self.vertices.joints

    @property
    def weights(self) -> Array | None:
        return self.vertices.weights

    def __repr__(self) -> str:
        triangles = counted(len(self.triangles), "triangle")
        return f"<Primitive: {triangles}, material {self.material}, {self.vertices!r}>"


@dataclass(slots=True)
class Morph:
    """A blend shape: a vertex moves by weight * (target - base)."""

    name: str = ""
    weight: float = 0.0


@dataclass(slots=True, eq=False, repr=False)
class Mesh(Element):
    """Geometry, which any number of nodes can show."""

    id: str = ""
    """What clips call it."""
    primitives: list[Primitive] = field(default_factory=list)
    morphs: list[Morph] = field(default_factory=list)

    @property
    def vertex_buffers(self) -> list[Vertices]:
        """The distinct buffers of the primitives, in order of first use."""
        return list(dict.fromkeys(primitive.vertices for primitive in self.primitives))

    @property
    def vertex_count(self) -> int:
        return sum(map(len, self.vertex_buffers))

    @property
    def triangle_count(self) -> int:
        return sum(len(primitive.triangles) for primitive in self.primitives)

    def _summary(self) -> str:
        vertices = counted(self.vertex_count, "vertex", "vertices")
        triangles = counted(self.triangle_count, "triangle")
        return f"{vertices}, {triangles}, {counted(len(self.primitives), 'primitive')}"


@dataclass(slots=True, eq=False, repr=False)
class Skin(Element):
    """A vertex goes to world space by its joints' world matrices times their inverse binds."""

    joints: list[int] = field(default_factory=list)
    """Nodes."""
    inverse_binds: Array = field(default_factory=lambda: np.empty((0, 4, 4)))
    """(joints, 4, 4) floats."""

    def _summary(self) -> str:
        return counted(len(self.joints), "joint")


@dataclass(slots=True, eq=False, repr=False)
class Light(Element):
    """A light. At intensity 1, a white surface that faces it shows white."""

    kind: Literal["point", "directional", "ambient"] = "point"
    color: Vector = (1.0, 1.0, 1.0)
    intensity: float = 1.0
    range: float = 0.0
    """Where a point light has faded out; 0 if it never does."""
    direction: Vector = (0.0, 0.0, -1.0)
    """The way that directional light travels, in its node's space."""


@dataclass(slots=True, eq=False, repr=False)
class Camera(Element):
    """A camera. Its `direction` and `up` are in its node's space."""

    kind: Literal["perspective", "orthographic"] = "perspective"
    fov: float = np.pi / 3
    """The full vertical angle of a perspective camera."""
    height: float = 1.0
    """The full height that an orthographic camera sees."""
    aspect: float = 0.0
    """Width over height; 0 if the file leaves it to the screen."""
    shift: tuple[float, float] = (0.0, 0.0)
    """How far right and up the view's centre lies, in heights."""
    near: float = 0.1
    far: float = 1000.0
    direction: Vector = (0.0, 0.0, -1.0)
    up: Vector = (0.0, 1.0, 0.0)


@dataclass(slots=True, eq=False, repr=False)
class Skybox(Element):
    """A cube map around the viewer, laid out as Direct3D and OpenGL do."""

    faces: list[int | None] = field(default_factory=list)
    """The images for +X, -X, +Y, -Y, +Z and -Z."""
    basis: Array | None = None
    """(3, 3), from the cube map's directions to the scene's; None if they are the same."""


@dataclass(slots=True, eq=False, repr=False)
class Lod(Element):
    """A level of detail. Its members are the nodes whose `lod` is its index."""

    kind: Literal["visible", "empty", "collision", "imposter"] = "visible"
    size: float = 0.0
    """The smallest height on screen, in pixels, at which it is drawn."""

    def _summary(self) -> str:
        return f"{self.kind}, size {self.size:g}"


@dataclass(slots=True, eq=False, repr=False)
class Node(Element):
    """A place in the hierarchy. Parents come before their children."""

    id: str = ""
    """What clips call it."""
    parent: int | None = None
    matrix: Array = field(default_factory=lambda: IDENTITY)
    """(4, 4) float64, from this node's space to its parent's. It may have shear."""
    mesh: int | None = None
    skin: int | None = None
    materials: list[int | None] = field(default_factory=list)
    """Empty, or this instance's own material for each primitive: see `Scene.materials_of`."""
    light: int | None = None
    camera: int | None = None
    lod: int | None = None
    """The one LOD that shows its mesh, or None for all of them."""
    role: Role = "model"
    part: str | None = None
    """Nodes with the same part, such as "hair", are alternatives: a game shows one of them."""
    visible: bool = True
    """Whether its mesh is shown at rest. Children do not inherit it."""

    @property
    def translation(self) -> Array:
        return self.matrix[:3, 3]

    @property
    def rotation(self) -> Array:
        return self._decomposed()[1]

    @property
    def scale(self) -> Array:
        """A mirror shows as a negative x."""
        return self._decomposed()[2]

    def _decomposed(self) -> tuple[Array, Array, Array]:
        from .transforms import decompose

        return decompose(self.matrix)

    def _summary(self) -> str:
        links = ((name, getattr(self, name)) for name in ("parent", "mesh", "skin", "lod"))
        return ", ".join(f"{name} {index}" for name, index in links if index is not None)


@dataclass(slots=True, eq=False, repr=False)
class Channel:
    """Keys that replace one property. The first and last hold outside their range.

    | path                   | target   | values                 |
    |------------------------|----------|------------------------|
    | translation, scale     | node     | (k, 3)                 |
    | rotation               | node     | (k, 4)                 |
    | visibility             | node     | (k,), 0 to 1           |
    | weight                 | mesh     | (k,), for its `morph`  |
    | uv_transform           | material | (k, 6)                 |
    """

    path: ChannelPath
    target: int | None
    """None if it is in another file: see `Scene.attach`."""
    times: Array
    """(k,) floats that never fall; k is at least 1."""
    values: Array
    interpolation: Interpolation = "linear"
    """Rotations take the shorter arc. Hermite keys have flat tangents."""
    target_id: str = ""
    morph: int = 0
    extras: Extras = field(default_factory=dict)

    def sample(self, times: float | Array) -> Array:
        """The value at a time, or a row for each of several."""
        from .keys import sample

        return sample(self, times)

    def __repr__(self) -> str:
        keys = counted(len(self.times), f"{self.interpolation} key")
        return f"<Channel {self.path} of {self.target_id!r}: {keys}>"


@dataclass(slots=True, eq=False, repr=False)
class Animation(Element):
    """A clip, which starts at time 0."""

    duration: float = 0.0
    cyclic: bool = False
    channels: list[Channel] = field(default_factory=list)

    def _summary(self) -> str:
        return f"{self.duration:.3g} s, {counted(len(self.channels), 'channel')}"
