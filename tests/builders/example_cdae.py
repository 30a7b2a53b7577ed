"""examples/truck.*: a tipper with two LODs and a collision box, which faces -Y.

shapeio's own writers make all three files. The .dae has a clip too.
"""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from shapeio import Animation, Axes, Channel, Lod, Material, Mesh, Node, Primitive, Scene, Vertices
from shapeio.export import save

from .scenes import moved

COLORS = {
    "paint": (0.75, 0.09, 0.03),
    "glass": (0.08, 0.2, 0.3),
    "rubber": (0.02, 0.02, 0.02),
    "steel": (0.45, 0.47, 0.5),
    "bed": (0.9, 0.55, 0.04),
    "lamp": (1.0, 0.95, 0.7),
}
WHEELS = {
    "wheel_front_left": (0.85, -1.35, 0.45),
    "wheel_front_right": (-0.85, -1.35, 0.45),
    "wheel_rear_left": (0.85, 1.2, 0.45),
    "wheel_rear_right": (-0.85, 1.2, 0.45),
}


def prism(material, outline, left, right):
    """The faces of a convex (y, z) outline, drawn out along x, each with its outward normal."""
    near, far = (np.array([(x, y, z) for y, z in outline], float) for x in (left, right))
    sides = [[near[i - 1], near[i], far[i], far[i - 1]] for i in range(len(outline))]
    center = (near.mean(axis=0) + far.mean(axis=0)) / 2
    for corners in map(np.array, [near, far, *sides]):
        normal = np.cross(corners[1] - corners[0], corners[2] - corners[0])
        normal /= np.linalg.norm(normal)
        is_outward = normal @ (corners[0] - center) > 0
        yield (material, corners, normal) if is_outward else (material, corners[::-1], -normal)


def box(material, xs, ys, zs):
    return prism(material, [(ys[0], zs[0]), (ys[1], zs[0]), (ys[1], zs[1]), (ys[0], zs[1])], *xs)


def mesh(*solids):
    faces = [face for solid in solids for face in solid]
    positions, normals, triangles = [], [], {}
    for number, name in enumerate(COLORS):
        for _, corners, normal in (face for face in faces if face[0] == name):
            first = len(positions)
            fan = [(first, first + i, first + i + 1) for i in range(1, len(corners) - 1)]
            triangles.setdefault(number, []).extend(fan)
            positions += list(corners)
            normals += [normal] * len(corners)
    positions, normals = (np.round(array, 4) + 0.0 for array in (positions, normals))
    vertices = Vertices(positions, normals, uv_sets=[positions[:, 1:] / 4])
    return Mesh(primitives=[Primitive(vertices, np.array(v), k) for k, v in triangles.items()])


def wheel(sides):
    angles = np.arange(sides) * 2 * np.pi / sides
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    return mesh(prism("rubber", 0.45 * ring, -0.17, 0.17), prism("steel", 0.24 * ring, -0.19, 0.19))


def body(is_detailed):
    cab = [(-1.45, 1.3), (-0.35, 1.3), (-0.35, 2.1), (-1.1, 2.1)]
    solids = [
        box("steel", (-0.6, 0.6), (-2.1, 2.0), (0.45, 0.9)),
        prism(
            "paint", [(-2.2, 0.7), (-0.35, 0.7), (-0.35, 1.3), (-1.45, 1.3), (-2.2, 1.2)], -0.8, 0.8
        ),
        prism("paint", cab, -0.8, 0.8),
        prism("glass", [(-1.3, 1.42), (-0.55, 1.42), (-0.55, 1.98), (-1.06, 1.98)], -0.81, 0.81),
        prism("glass", [(-1.42, 1.42), (-1.2, 1.42), (-1.0, 2.0), (-1.16, 2.0)], -0.68, 0.68),
    ]
    if is_detailed:
        solids += [
            box("steel", (-0.9, 0.9), (-2.35, -2.1), (0.5, 0.72)),
            box("rubber", (-0.35, 0.35), (-2.22, -2.1), (0.8, 1.12)),
            box("lamp", (0.47, 0.72), (-2.23, -2.1), (0.9, 1.1)),
            box("lamp", (-0.72, -0.47), (-2.23, -2.1), (0.9, 1.1)),
            box("steel", (0.68, 0.8), (-0.33, -0.21), (0.9, 2.5)),  # the exhaust, on its left
        ]
    return mesh(*solids)


def bed():
    return mesh(
        box("bed", (-0.85, 0.85), (-2.1, 0.15), (0.0, 0.1)),
        box("bed", (0.85, 0.95), (-2.1, 0.15), (0.0, 0.7)),
        box("bed", (-0.95, -0.85), (-2.1, 0.15), (0.0, 0.7)),
        box("bed", (-0.85, 0.85), (-2.1, -2.0), (0.1, 1.0)),
    )


def truck():
    scene = Scene(axes=Axes("Z"))
    scene.materials = [Material(n, base_color=(*c, 1), roughness=0.45) for n, c in COLORS.items()]
    scene.lods = [Lod("detail200", size=200), Lod("detail20", size=20)]
    scene.lods.append(Lod("collision-1", "collision", -1))
    scene.nodes = [Node("truck"), Node("bed", parent=0, matrix=moved(0, 1.95, 0.95))]
    scene.nodes += [Node(name, parent=0, matrix=moved(*place)) for name, place in WHEELS.items()]

    def add_object(name, parent, meshes, first_lod=0):
        for lod, each in enumerate(meshes, first_lod):
            scene.nodes.append(Node(name, f"{name}@{lod}", parent, mesh=len(scene.meshes), lod=lod))
            scene.meshes.append(each)

    add_object("body", 0, [body(True), body(False)])
    add_object("tray", 1, [bed(), bed()])
    for index, name in enumerate(WHEELS, 2):
        add_object(name.replace("wheel", "tyre"), index, [wheel(16), wheel(6)])
    add_object("Colmesh", 0, [mesh(box("steel", (-1, 1), (-2.35, 2.1), (0, 2.1)))], first_lod=2)

    times = np.linspace(0, 2, 25)
    halves = np.radians(10) * (np.cos(np.pi * times) - 1)
    turns = np.column_stack([np.sin(halves), 0 * times, 0 * times, np.cos(halves)])
    scene.animations = [Animation("tip", 2, True, [Channel("rotation", 1, times, turns.round(5))])]
    return scene


@cache
def files():
    with tempfile.TemporaryDirectory() as folder:
        save(truck(), Path(folder, "truck.cdae"), materials=True)
        save(truck(), Path(folder, "truck.dae"))
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}
