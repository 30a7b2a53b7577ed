"""A flat file of many parts, laid out as Blender exports a vehicle."""

import re

import numpy as np

from .markup import document, element, geometry, material, node, primitive, shows, source

_SIDE = 36
_MATERIAL_COUNT = 12


def _panel(random):
    """Shared positions and normals, and a UV for each corner."""
    v, u = np.mgrid[: _SIDE + 1, : _SIDE + 1].reshape(2, -1) / _SIDE
    u, v = u + random.random(len(u)) / 200, v + random.random(len(u)) / 200
    bulge = random.uniform(2, 5)
    positions = np.column_stack([u, v, np.sin(bulge * u) / 5])
    normals = np.column_stack([-np.cos(bulge * u) * bulge / 5, 0 * u, 0 * u + 1])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    first = np.arange(len(u)).reshape(_SIDE + 1, -1)[:-1, :-1].reshape(-1, 1)
    corners = (first + np.array([0, 1, _SIDE + 2, 0, _SIDE + 2, _SIDE + 1])).ravel()
    indices = np.column_stack([corners, corners, np.arange(len(corners))])
    streams = [("NORMAL", "normals", 1, None), ("TEXCOORD", "uvs", 2, 0)]
    return geometry(
        "mesh",
        positions.round(7),
        source("normals", normals.round(7), "XYZ"),
        source("uvs", positions[corners, :2].round(7), "ST"),
        primitive("triangles", indices, material="slot", streams=streams, count=len(corners) // 3),
    )


def _named(panel, name):
    """Other readers need ids that are unique in the whole file."""
    return re.sub(r'( id="|source="#)', rf"\1{name}-", panel)


def vehicle(size=50_000_000):
    """About `size` bytes, which Blender's importer and pycollada read too."""
    random = np.random.default_rng(0)
    panels = [_panel(random) for _ in range(4)]
    items = [material(f"paint{i}", name=f"paint{i}") for i in range(_MATERIAL_COUNT)]
    for index in range(max(round(size / len(panels[0])), 1)):
        name = f"part_{index}"
        place = element("translate", [index % 6, index // 6 % 6, index // 36 / 2])
        instance = shows(f"{name}-mesh", slot=f"paint{index % _MATERIAL_COUNT}")
        items += [_named(panels[index % len(panels)], name), node(name, place, instance)]
    return document(*items, unit=1).encode()
