"""examples/fish.awd: a clownfish, textured, skinned and swimming. It faces +X."""

import tempfile
from pathlib import Path

import numpy as np

from shapeio import (
    Animation,
    Axes,
    Channel,
    Image,
    Material,
    Mesh,
    Node,
    Primitive,
    Scene,
    Skin,
    Texture,
    Vertices,
)
from shapeio.images.png import encode_png

from .awd.writer import moved, turned

_NOSE, _TAIL = 1.0, -0.78
_JOINTS = {"head": 0.55, "chest": 0.15, "waist": -0.25, "peduncle": -0.6, "tail": -0.9}
_SCALES, _FINS = range(2)
_ORANGE, _WHITE, _BLACK = (250, 110, 15, 255), (250, 248, 240, 255), (22, 18, 20, 255)

# The texture is the body's side view above, and a strip for the fins, from root to rim, below.
_TEXTURE_SIZE = 256
_BODY_SHARE = 0.75
_BODY_HALF_HEIGHT = 0.55


def _half_height(x):
    along = np.clip((_NOSE - x) / (_NOSE - _TAIL), 0, 1)
    return 0.47 * np.sin(np.pi * along**0.72) ** 0.62 * (1 - 0.25 * along) + 0.1 * along**3


def _texture():
    size, body_rows = _TEXTURE_SIZE, int(_TEXTURE_SIZE * _BODY_SHARE)
    pixels = np.full((size, size, 4), _ORANGE, np.uint8)
    x, y = np.meshgrid(
        np.linspace(_TAIL, _NOSE, size), np.linspace(1, -1, body_rows) * _BODY_HALF_HEIGHT
    )
    body, fins = pixels[:body_rows], pixels[body_rows:]
    body[..., 1] = 110 - np.round(y * 12) * 7
    for centre, bulge, width in ((0.5, -0.7, 0.07), (-0.08, 0.6, 0.09), (-0.66, 0.0, 0.045)):
        distance = np.abs(x - centre + bulge * (y * y - 0.05))
        body[distance < width + 0.028] = _BLACK
        body[distance < width] = _WHITE
    for (eye_x, eye_y), radius, color in (
        ((0.77, 0.1), 0.075, _WHITE),
        ((0.78, 0.1), 0.052, _BLACK),
        ((0.795, 0.12), 0.014, _WHITE),
    ):
        body[np.hypot(x - eye_x, y - eye_y) < radius] = color
    body[(x > 0.87) & (np.abs(y + 0.07 - 2 * (x - 0.97) ** 2) < 0.008)] = _BLACK
    fins[:, np.arange(size) % 16 < 3, 1] = 80
    fins[-14:] = _BLACK
    return encode_png(pixels)


def _part(points, uvs, material):
    """A skinned surface from (rows, columns, 3) points. From outside, columns run right."""
    rows, columns = points.shape[:2]
    corner = np.arange(rows * columns).reshape(rows, columns)
    a, b, c, d = corner[:-1, :-1], corner[:-1, 1:], corner[1:, 1:], corner[1:, :-1]
    triangles = np.stack([a, b, c, a, c, d], -1).reshape(-1, 3)
    positions = points.reshape(-1, 3).round(4) + 0.0

    # Sum face normals by position, so that seams and tips are smooth.
    _, welded = np.unique(positions, axis=0, return_inverse=True)
    welded, sums, corners = welded.reshape(-1), np.zeros_like(positions), positions[triangles]
    faces = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    np.add.at(sums, welded[triangles], faces[:, None])
    normals = sums[welded] / np.linalg.norm(sums[welded], axis=1, keepdims=True)

    place = np.interp(-positions[:, 0], [-x for x in _JOINTS.values()], range(len(_JOINTS)))
    first = np.minimum(place.astype(int), len(_JOINTS) - 2)
    share = (place - first).round(3)
    vertices = Vertices(
        positions,
        normals.round(3) + 0.0,
        joints=np.stack([first, first + 1], -1),
        weights=np.stack([1 - share, share], -1),
        uv_sets=[uvs.reshape(-1, 2).round(4)],
    )
    return Primitive(vertices, triangles[np.linalg.norm(faces, axis=1) > 0], material)


def _body():
    spacing = 1 - np.cos(np.linspace(0, np.pi / 2, 24))
    stations = np.append(_NOSE + (_TAIL - _NOSE) * spacing, _TAIL - 0.05)
    angle, x = np.meshgrid(np.linspace(0, 2 * np.pi, 21), stations)
    height = np.where(x < _TAIL - 0.01, 0, _half_height(x))
    y, z = height * np.sin(angle), -height * np.cos(angle) * (0.42 + 0.14 * x)
    u = np.clip((x - _TAIL) / (_NOSE - _TAIL), 0.004, 0.996)
    v = (1 - y / _BODY_HALF_HEIGHT) / 2 * _BODY_SHARE
    return _part(np.stack([x, y, z], -1)[:, ::-1], np.stack([u, v], -1)[:, ::-1], _SCALES)


def _fin(root, rim):
    """The sheet between two rows of points."""
    across, reach = np.meshgrid(np.linspace(0.01, 0.99, len(root)), np.linspace(0, 1, 4))
    points = root + (rim - root) * reach[..., None]
    return _part(points, np.stack([across, _BODY_SHARE + 0.02 + 0.22 * reach], -1), _FINS)


def _ridge_fin(start, end, side, height):
    along = np.linspace(0, 1, 13)
    x = start + (end - start) * along
    root = np.stack([x, side * (_half_height(x) - 0.03), 0 * x], -1)
    rise = 0.02 + height * np.sin(np.pi * along**1.3) ** 0.6
    return _fin(root, root + rise[:, None] * [-0.45, side, 0])


def _fan_fin(placement, length, width):
    """A fan that spreads along the -X of `placement`."""
    spread = np.linspace(-1, 1, 13)
    root = np.stack([0 * spread, width * spread, 0 * spread], -1)
    reach = length * (1 - 0.25 * spread**4)
    rim = root + reach[:, None] * np.stack(
        [-np.cos(0.7 * spread), np.sin(0.7 * spread), root[:, 2]], -1
    )
    return _fin(*(points @ placement[:3, :3].T + placement[:3, 3] for points in (root, rim)))


def _fins():
    paired = [
        _fan_fin(
            moved(0.3, -0.1, 0.18 * side) @ turned("y", 38 * side) @ turned("z", 20), 0.3, 0.05
        )
        for side in (-1, 1)
    ]
    return [
        _ridge_fin(0.5, 0.0, 1, 0.15),
        _ridge_fin(0.02, -0.55, 1, 0.24),
        _ridge_fin(-0.15, -0.55, -1, 0.2),
        _ridge_fin(0.35, 0.1, -1, 0.17),
        _fan_fin(moved(_TAIL + 0.04), 0.45, 0.095),
        *paired,
    ]


def _clip(name, sway, duration):
    """One wave that runs from head to tail."""
    share = np.linspace(0, 1, 13)
    channels = []
    for i in range(len(_JOINTS)):
        half = np.radians(sway * (0.3 + 0.2 * i) * np.sin(2 * np.pi * share - 0.9 * i)) / 2
        turns = np.stack([0 * half, np.sin(half), 0 * half, np.cos(half)], -1)
        channels.append(Channel("rotation", i + 1, share * duration, turns.round(6) + 0.0))
    return Animation(name, duration, True, channels)


def _scene():
    offsets = np.diff([0, *_JOINTS.values()])
    joints = [Node(name, parent=i, matrix=moved(offsets[i])) for i, name in enumerate(_JOINTS)]
    inverse_binds = np.array([moved(-x) for x in _JOINTS.values()])
    textures = {"base_color": Texture(0, repeat=False)}
    return Scene(
        format="awd",
        axes=Axes("Y", "left", "cw", "top-left"),
        nodes=[Node("fish", matrix=moved(y=0.65), mesh=0, skin=0), *joints],
        meshes=[Mesh("fish", primitives=[_body(), *_fins()])],
        materials=[
            Material("scales", roughness=0.47, textures=textures),
            Material("fins", roughness=0.64, textures=textures, double_sided=True),
        ],
        images=[Image("clownfish", data=_texture())],
        skins=[Skin("spine", list(range(1, len(joints) + 1)), inverse_binds)],
        animations=[_clip("swim", 22, 1.2), _clip("dart", 34, 0.48)],
    )


def build():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fish.awd")
        _scene().save(path, compression="zlib")
        return path.read_bytes()
