"""Scenes as users build and edit them, each with something that a game's shape cannot just hold."""

from dataclasses import replace

import numpy as np

from shapeio import (
    Animation,
    Axes,
    Channel,
    Lod,
    Material,
    Mesh,
    Morph,
    MorphTarget,
    Node,
    Primitive,
    Scene,
    Vertices,
)

from .scenes import floats, mirrored_rig, moved, square

SHEARED = np.array([[2, 0.5, 0, 1], [0, 1, 0.3, 2], [0.2, 0, 3, 3], [0, 0, 0, 1]])
MIRRORED = np.diag([-1.0, 2, 1, 1])
TURNED = np.array([[0.6, -0.8, 0, 1], [0.8, 0.6, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
IMPOSTER = {"imposter_dimension": 256, "imposter_equator_steps": 8, "imposter_polar_angle": 0.25}


def wedge(material=None, size=1, **attributes):
    """A tetrahedron without symmetry, in the types that numpy gives by default."""
    positions = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]]) * size
    attributes.setdefault("uv_sets", [positions[:, :2] / 2 + positions[:, 2:] / 7])
    triangles = np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
    return Mesh(
        "wedge", primitives=[Primitive(Vertices(positions, **attributes), triangles, material)]
    )


def named(*names, **fields):
    return Scene(axes=Axes("Z"), nodes=[Node(n, mesh=0) for n in names], meshes=[wedge()], **fields)


def with_lods(*names):
    """Each name in two LODs, with an imposter, an empty LOD and collision."""
    lods = [Lod("near", size=100), Lod("far", size=20), Lod("", "imposter", 10, extras=IMPOSTER)]
    lods += [Lod("gone", "empty", 3), Lod("collision-1", "collision", -1)]
    nodes = [
        Node(name, matrix=moved(place, lod), mesh=lod, lod=lod)
        for place, name in enumerate(names)
        for lod in (0, 1)
    ]
    nodes.append(Node("Colmesh", mesh=1, lod=4, role="collision"))
    meshes, materials = [wedge(1), wedge(0, 2)], [Material("plain"), Material("brick")]
    return Scene(axes=Axes("Z"), nodes=nodes, meshes=meshes, materials=materials, lods=lods)


def transformed(axes=None):
    nodes = [
        Node("sheared", matrix=SHEARED, mesh=0),
        Node("turned", parent=0, matrix=TURNED, mesh=0),
        Node("mirrored", parent=1, matrix=MIRRORED, mesh=0),
        Node("twice", parent=2, matrix=TURNED @ MIRRORED, mesh=0),
        Node("flattened", matrix=np.diag([1.0, 1, 0, 1]), mesh=1),
    ]
    return Scene(axes=axes or Axes(), nodes=nodes, meshes=[wedge(), square()])


def painted():
    """Buffers with different attributes in one mesh, and an instance with its own materials."""
    colors = np.arange(16, dtype=np.uint8).reshape(4, 4) * 17
    rich = wedge(0, colors=colors, uv_sets=[floats([[0.25, 0.5]] * 4), floats([[2, -3]] * 4)])
    bare = wedge(1, 2, uv_sets=[], normals=floats([[0, 0, 5]] * 4))
    unused = replace(bare.primitives[0], triangles=np.empty((0, 3), int))
    mesh = Mesh(primitives=[*rich.primitives, unused, *bare.primitives])
    nodes = [Node("a", mesh=0), Node("b", matrix=moved(5), mesh=0, materials=[2, None, None])]
    materials = [Material("paint"), Material("glass", alpha_mode="blend"), Material("rust")]
    return Scene(axes=Axes("Z"), nodes=nodes, meshes=[mesh], materials=materials)


def forest():
    nodes = [
        Node("row", matrix=TURNED, instances=np.array([moved(9), MIRRORED])),
        Node("tree", parent=0, mesh=0, instances=np.array([moved(), moved(0, 4), SHEARED])),
        Node("none", mesh=0, instances=np.empty((0, 4, 4))),
    ]
    return Scene(nodes=nodes, meshes=[wedge()])


def morphed():
    mesh = wedge(targets=[MorphTarget(floats(np.arange(12).reshape(4, 3)))])
    mesh.morphs = [Morph("bulge", 0.25)]
    return Scene(nodes=[Node("face", matrix=MIRRORED @ TURNED, mesh=0)], meshes=[mesh])


def waving(interpolation="linear"):
    """A skin with one vertex that follows no joint, and two clips that move different nodes."""
    scene = mirrored_rig()
    scene.meshes[0].primitives[0].vertices.weights[3] = 0
    scene.nodes[4].matrix = moved(0, 0, 2)
    turns = floats([[0, 0, 0, 1], [0, 0.8, 0, 0.6], [0.6, 0, 0, 0.8]])
    wave = [
        Channel("rotation", 2, floats([0, 0.5, 1.5]), turns, interpolation),
        Channel("translation", 2, floats([0.25, 1]), floats([[1, 0, 1], [2, 2, 0]]), interpolation),
    ]
    grow = [Channel("scale", 0, floats([0, 2]), floats([[1, 1, 1], [2, 2, 2]]), interpolation)]
    scene.animations = [Animation("wave", 1.5, True, wave), Animation("grow", 2, False, grow)]
    return scene


def landscape(side=260):
    """One mesh of `side` squared vertices, with two materials."""
    y, x = np.mgrid[:side, :side].astype(np.float32)
    positions = np.stack([x, y, np.sin(x) * np.cos(y / 3)], axis=-1).reshape(-1, 3)
    grid = np.arange(side * side, dtype=np.uint32).reshape(side, side)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    halves = np.array_split(np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3), [999])
    vertices = Vertices(positions, uv_sets=[positions[:, :2] / 4])
    mesh = Mesh(primitives=[Primitive(vertices, part, i) for i, part in enumerate(halves)])
    materials = [Material("sand"), Material("grass")]
    return Scene(axes=Axes("Z"), nodes=[Node("land", mesh=0)], meshes=[mesh], materials=materials)


SCENES = {
    "flat": lambda: named("door", "hood"),
    "lods": lambda: with_lods("wall", "roof"),
    "transformed": transformed,
    "left-handed": lambda: transformed(Axes("Y", "left", "cw")),
    "painted": painted,
    "forest": forest,
    "morphed": morphed,
    "waving": waving,
}


def faces(scene, lod=0, animation=None, time=0.0):
    """A row for each face, in an order of its own: its centre, its area vector and its mean UV."""
    converted = scene.converted("Z", "top-left")
    own_lod = converted.lods[scene.lods.index(lod)] if isinstance(lod, Lod) else lod
    flat = converted.flatten(own_lod, animation, time)
    a, b, c = np.moveaxis(flat.positions[flat.triangles].astype(float), 1, 0)
    return np.hstack(
        [(a + b + c) / 3, np.cross(b - a, c - a), flat.uvs[flat.triangles].mean(axis=1)]
    )


def assert_same_faces(found, wanted, tolerance=2e-3, columns=6):
    assert len(found) == len(wanted)
    distances = np.abs(found[:, None, :columns] - wanted[None, :, :columns]).max(axis=2, initial=0)
    assert distances.min(axis=0).max() < tolerance
    assert distances.min(axis=1).max() < tolerance


def objects(scene):
    """The name, LOD size, triangle count and material names of each mesh that is shown."""
    return sorted(
        (
            node.name,
            scene.lods[node.lod].size,
            scene.meshes[node.mesh].triangle_count,
            [scene.materials[i].name for i in scene.materials_of(node) if i is not None],
        )
        for node in scene.nodes
        if node.mesh is not None
    )
