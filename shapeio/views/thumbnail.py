"""A shaded picture of a scene, drawn without a GPU."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np

from .. import _core
from ..arrays import Array, unit_rows
from ..errors import LimitError
from ..export import inputs_of
from ..export.losses import Losses
from ..export.surfaces import PLAIN, Pixels, linear_tints
from ..files.archive import Location, StrPath
from ..files.writing import write_file
from ..geometry.conversion import Conversion
from ..geometry.display import for_viewers
from ..geometry.flattening import DrawList, Flat, draw_list, flatten_listed, gather
from ..geometry.posing import Pose
from ..images.pixels import halved, to_bytes, to_srgb_bytes
from ..images.png import encode_png
from ..model import AlphaMode, Axes, Lod, Material, Texture
from ..scene import Clip, Scene
from .thinning import affordable

View = str | Sequence[float]
BackFaces = Literal["show", "hide", "mark"]

VIEWS = {
    "corner": (35, 25),
    "front": (0, 0),
    "right": (90, 0),
    "back": (180, 0),
    "left": (-90, 0),
    "top": (0, 90),
    "bottom": (0, -90),
}
"""Degrees around the up axis, and above the horizon."""

MAX_SIDE = 4096
NOTHING_DRAWN = "nothing in this scene is drawn"

_FILLED_FRACTION = 0.94
_KEPT_MIPS = 16
_MAX_OVERDRAW = 500
_IDENTITY_UV_TRANSFORM = np.array(PLAIN.uv_transform)


@dataclass(slots=True, eq=False, repr=False)
class Picture:
    """An image that shows in a notebook and converts with `np.asarray`."""

    pixels: Array
    """(height, width, 4) uint8 sRGB with alpha, top row first."""
    warnings: list[str] = field(default_factory=list)
    """What was left out and why, or that the picture is blank."""
    _inputs: list[Location | None] = field(default_factory=list)

    def to_png(self) -> bytes:
        return encode_png(self.pixels)

    def save(self, path: StrPath) -> None:
        """Write a PNG file."""
        write_file(path, self.to_png(), self._inputs)

    def _repr_png_(self) -> bytes:
        return self.to_png()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.pixels, dtype) if copy else np.asarray(self.pixels, dtype)

    def __repr__(self) -> str:
        return f"<Picture: {self.pixels.shape[1]} x {self.pixels.shape[0]}>"


def draw(
    scene: Scene,
    size: int | tuple[int, int],
    view: View,
    lod: int | Lod,
    animation: Clip,
    time: float,
    back_faces: BackFaces,
    background: Sequence[int] | None,
) -> Picture:
    """See `Scene.thumbnail`."""
    width, height = np.broadcast_to(size, 2).tolist()
    if not all(isinstance(side, int) and 1 <= side <= MAX_SIDE for side in (width, height)):
        raise ValueError(f"size must be from 1 to {MAX_SIDE} pixels, not {size!r}")
    if back_faces not in get_args(BackFaces):
        raise ValueError(f"back_faces must be one of {get_args(BackFaces)}, not {back_faces!r}")
    rotation = _view_rotation(scene.axes, view)
    scene = for_viewers(scene, lod)
    pose = scene.pose(animation, time)
    canvas, losses = _Canvas(width, height), Losses()
    drawn = affordable(scene, draw_list(scene, lod, pose), pose, losses)
    pixels = Pixels(scene.images, losses.add_texture, 2 * max(canvas.width, canvas.height, 128))
    with np.errstate(all="ignore"):
        flat = _without_hidden(flatten_listed(scene, drawn, pose), pose)
        _project(flat, rotation, canvas.width, canvas.height)
        if scene.axes.front_face == "cw":
            flat.triangles = flat.triangles[:, ::-1]
        painter = _Painter(scene, drawn, pose, flat, canvas, pixels)
        for material, triangles in _batches(scene, flat):
            painter.paint(material, triangles, back_faces)
    warnings = scene.warnings + losses.messages() if canvas.is_painted() else [NOTHING_DRAWN]
    return Picture(canvas.resolve(background), warnings, inputs_of(scene))


def _view_rotation(axes: Axes, view: View) -> Array:
    """(3, 3), from the scene's axes to right, up and towards the viewer."""
    to_y_up = Conversion(axes, Axes()).vectors(np.identity(3)).T
    numbers = np.array(VIEWS.get(view, ()) if isinstance(view, str) else view, np.float64)
    if numbers.shape == (2,) and np.isfinite(numbers).all():
        around, above = np.radians(numbers)
    elif numbers.shape == (3,) and unit_rows(numbers).any():
        x, y, z = to_y_up @ numbers
        around, above = np.arctan2(x, z + 0.0), np.arctan2(y, np.hypot(x, z))
    else:
        raise ValueError(
            f"view must be two angles, a direction or one of {', '.join(VIEWS)}; not {view!r}"
        )
    right = np.array([np.cos(around), 0, -np.sin(around)])
    back = np.array([np.sin(around) * np.cos(above), np.sin(above), np.cos(around) * np.cos(above)])
    rotation: Array = np.array([right, np.cross(back, right), back]) @ to_y_up
    return rotation


def _without_hidden(flat: Flat, pose: Pose) -> Flat:
    """A scene that hides everything, as effects do at rest, is shown whole."""
    is_shown = (pose.visibility > 0)[flat.nodes]
    if is_shown.any() and not is_shown.all():
        flat.triangles, flat.materials = flat.triangles[is_shown], flat.materials[is_shown]
    return flat


def _project(flat: Flat, rotation: Array, width: int, height: int) -> None:
    """Turn `flat` to the viewer, and fit it to the canvas."""
    # A quarter, so that not even the largest floats overflow.
    flat.positions = flat.positions @ (rotation.T / 4).astype(np.float32)
    flat.normals = flat.normals @ rotation.T.astype(np.float32)
    if (bounds := flat.bounds) is None:
        return
    span_x, span_y, _ = np.maximum(bounds[1].astype(np.float64) - bounds[0], 1e-30)
    np.subtract(flat.positions, bounds.mean(axis=0), out=flat.positions)
    flat.positions *= _FILLED_FRACTION * min(width / span_x, height / span_y)
    flat.positions += np.array([width / 2, height / 2, 0], np.float32)


def _batches(scene: Scene, flat: Flat) -> Iterator[tuple[int, Array]]:
    """The triangles of each material: solid ones first, then the others from back to front."""
    if not len(flat.triangles):
        return
    order = np.argsort(flat.materials, kind="stable")
    see_through = []
    for rows in np.split(order, np.flatnonzero(np.diff(flat.materials[order])) + 1):
        material, triangles = int(flat.materials[rows[0]]), flat.triangles[rows]
        if material < 0 or scene.materials[material].alpha_mode in ("opaque", "clip"):
            yield material, triangles
        else:
            depths = flat.positions[:, 2][triangles].sum(axis=1)
            see_through.append((depths.mean(), material, triangles[np.argsort(depths)]))
    for _, material, triangles in sorted(see_through, key=lambda batch: batch[0]):
        yield material, triangles


class _Canvas:
    """Several samples for each pixel, which smooths the edges."""

    def __init__(self, width: int, height: int) -> None:
        area = width * height
        self._samples = 3 if area <= 320 * 320 else 2 if area <= 2048 * 2048 else 1
        self.width, self.height = width * self._samples, height * self._samples
        self._colors = np.zeros((self.width * self.height, 4), np.float32)
        self._depths = np.full((len(self._colors), 1), -np.inf, np.float32)
        self._budget = _MAX_OVERDRAW * max(len(self._colors), 1 << 20)

    def draw(self, *batch: tuple[Any, ...]) -> None:
        target = self._colors, self._depths, self.width, self.height, self._budget
        self._budget = _core.rasterize(target, *batch)
        if self._budget < 0:
            raise LimitError(f"the faces cover the thumbnail more than {_MAX_OVERDRAW} times over")

    def is_painted(self) -> bool:
        return bool(self._colors.any())

    def resolve(self, background: Sequence[int] | None) -> Array:
        step, samples = self._samples, self._colors.reshape(self.height, self.width, 4)
        sums = np.sum([samples[y::step, x::step] for y, x in np.ndindex(step, step)], axis=0)
        colors = to_srgb_bytes(sums[..., :3] / np.maximum(sums[..., 3:], 1e-6))
        alpha = sums[..., 3:] / step**2
        if background is not None:
            colors = to_bytes((colors * alpha + np.asarray(background) * (1 - alpha)) / 255)
            alpha = np.ones_like(alpha)
        return np.dstack([colors, to_bytes(alpha)])


class _Painter:
    """Turns materials into what the rasteriser takes."""

    def __init__(
        self, scene: Scene, drawn: DrawList, pose: Pose, flat: Flat, canvas: _Canvas, pixels: Pixels
    ) -> None:
        self._scene, self._drawn, self._pose, self._flat = scene, drawn, pose, flat
        self._canvas, self._pixels = canvas, pixels
        self._tints: Array | None = None
        self._uv_sets = {0: flat.uvs}
        self._mips: dict[int, tuple[Array, Array]] = {}

    def paint(self, index: int, triangles: Array, back_faces: BackFaces) -> None:
        material = PLAIN if index < 0 else self._scene.materials[index]
        if material.vertex_colors and self._tints is None:
            self._tints = gather(self._scene, self._drawn, linear_tints, (1, 1, 1, 1))
        tints = self._tints if material.vertex_colors else None
        geometry = self._flat.positions, self._flat.normals, tints, np.ascontiguousarray(triangles)
        stages = [self._stage(index, *each) for each in _factors(material, self._pixels)]
        # An unlit surface whose texture is missing would be a mere silhouette.
        is_unlit = material.unlit and (bool(stages) or "base_color" not in material.textures)
        surface = (
            material.base_color,
            (0, 0, 0) if "emissive" in material.textures else material.emissive,
            material.alpha_cutoff,
            get_args(AlphaMode).index(material.alpha_mode),
            get_args(BackFaces).index("show" if material.double_sided else back_faces),
            is_unlit,
        )
        self._canvas.draw(geometry, surface, *stages)

    def _stage(self, material: int, pixels: Array, texture: Texture) -> tuple[Any, ...]:
        uv_set = texture.uv_set
        if uv_set not in self._uv_sets:
            self._uv_sets[uv_set] = gather(
                self._scene,
                self._drawn,
                lambda each: [None, *each.uv_sets[: uv_set + 1]][-1],
                (0, 0),
            )
        transform = _IDENTITY_UV_TRANSFORM if uv_set else self._pose.uv_transforms[material]
        if self._scene.axes.uv_origin == "bottom-left":
            transform = transform * (1, -1, 1, -1, 1, -1) + (0, 0, 0, 0, 0, 1)
        height, width, _ = pixels.shape
        uvs = self._uv_sets[uv_set]
        return self._mip_levels(pixels), width, height, texture.repeat, uvs, (*transform,)

    def _mip_levels(self, pixels: Array) -> Array:
        """Their texels, one level after another. Many materials may share an image."""
        if id(pixels) not in self._mips:
            levels = [pixels]
            while levels[-1].size > 4:
                levels.append(halved(levels[-1]))
            texels = np.concatenate([level.reshape(-1, 4) for level in levels])
            if len(self._mips) >= _KEPT_MIPS:
                self._mips.clear()
            # Keeping `pixels` keeps its id from being used again.
            self._mips[id(pixels)] = pixels, np.ascontiguousarray(texels)
        return self._mips[id(pixels)][1]


def _factors(material: Material, pixels: Pixels) -> Iterator[tuple[Array, Texture]]:
    """The RGBA images whose product is the material's colour."""
    textures = material.textures
    if (blended := pixels.blended_layers(material)) is not None:
        yield blended
    for slot in ("light_map",) if blended else ("base_color", "light_map"):
        if slot in textures and (image := pixels.rgba(textures[slot].image)) is not None:
            yield image, textures[slot]
    if (opacity := pixels.channel(textures.get("opacity"))) is not None:
        yield np.dstack([np.full_like(opacity, 255)] * 3 + [opacity]), textures["opacity"]
    if (shadow := pixels.channel(textures.get("shadow"))) is not None:
        light = to_srgb_bytes(np.linspace(1, 0, 256))[shadow]
        yield np.dstack([light] * 3 + [np.full_like(light, 255)]), textures["shadow"]
