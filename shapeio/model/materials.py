"""Images, and the surfaces that use them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..arrays import Array
from ..files.archive import Location
from ..images import ImageKind, decode, kind_of
from ..images.normals import NormalLayout, as_xyz, normal_layout
from ..images.portable import portable
from ..text import counted
from .elements import Element, Vector
from .extras import Extras

AlphaMode = Literal["opaque", "clip", "blend", "add"]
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
    "detail",
]


@dataclass(slots=True, eq=False, repr=False)
class Image(Element):
    """A picture: embedded, found by `assets=`, or known only by its path.

    As a colour it is sRGB-encoded, unless its extras["color_space"] is "linear".
    """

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
        return decode(self.read(), self.path or self.name)

    @property
    def normal_layout(self) -> NormalLayout:
        """Which channels hold the vector, if this is a normal map. "xyz" if it is not available."""
        return normal_layout(self.read()) if self.is_available else "xyz"

    def normal_pixels(self) -> Array:
        """As `pixels`, for a normal map of any layout: x, y and z are in red, green and blue."""
        data = self.read()
        return as_xyz(decode(data, self.path or self.name), normal_layout(data))

    def portable(self, normal_map: bool = False) -> bytes | memoryview:
        """A PNG, JPEG, DDS or like file that programs such as Blender show rightly.

        It is what `read` gives, if that will do. With `normal_map`, its layout is the usual one.
        """
        return portable(self.read(), self.path or self.name, normal_map)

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
class DetailTexture(Texture):
    """For the slot "detail": a fine pattern that overlays the colour. Mid-grey changes nothing."""

    scale: float = 1.0
    """How often it repeats in one unit of the UVs."""
    strength: float = 1.0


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
