"""Small shapes that the tests share."""

import numpy as np

from .shape import (
    ALIGNED_SCALE,
    ARBITRARY_SCALE,
    BLEND,
    CYCLIC,
    DECAL,
    FAN,
    LIST,
    NO_MATERIAL,
    NO_ROTATION,
    SKIN,
    SORTED,
    STRIP,
    UNIFORM_SCALE,
    Detail,
    Mesh,
    Node,
    Object,
    Sequence,
    Shape,
    turn,
)

CORNERS = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
SQUARE = [(0, 0, 0), (0, 1, 0), (1, 0, 0), (1, 1, 0)]


def triangle(**changes):
    return Mesh(**{"positions": CORNERS, "indices": [0, 1, 2]} | changes)


def single(mesh=None, node=None, **changes):
    """One mesh on one node."""
    return Shape([node or Node("arm")], [Object("hand", 0, [mesh or triangle()])], **changes)


def square():
    """Every attribute, each with values of its own."""
    return Mesh(
        SQUARE,
        [0, 1, 2, 2, 1, 3],
        normals=[(0, 0, 1)] * 4,
        uvs=np.arange(8).reshape(4, 2) / 8,
        second_uvs=np.arange(8).reshape(4, 2) / 16,
        colors=np.arange(16).reshape(4, 4) * 10,
        tangents=[(1, 0, 0, -1)] * 4,
    )


def shift(x, y, z):
    matrix = np.identity(4)
    matrix[:3, 3] = x, y, z
    return matrix


def arm(**changes):
    """Vertex 0 follows the shoulder, 1 the elbow at x = 1, and 2 both. A second LOD borrows it."""
    skin = Mesh(
        [(0, 0, 0), (2, 0, 0), (1, 1, 0)],
        [0, 1, 2],
        normals=[(0, 1, 0)] * 3,
        kind=SKIN,
        bones=[1, 0],
        inverse_binds=[shift(-1, 0, 0), shift(0, 0, 0)],
        influences=[(0, 1, 1), (1, 0, 1), (2, 0, 0.5), (2, 1, 0.5)],
    )
    child = Mesh(indices=[2, 1, 0], kind=SKIN, parent=0, borrowed=3)
    bend = Sequence("bend", 2, 2, rotations={1: [NO_ROTATION, turn((0, 0, 1), 90)]})
    return Shape(
        [Node("shoulder"), Node("elbow", 0, (1, 0, 0))],
        [Object("sleeve", -1, [skin, child])],
        [Detail("detail64", 64, 0), Detail("detail2", 2, 1)],
        **{"sequences": [bend]} | changes,
    )


def carried_arm():
    """The arm's object hangs from a cart, which is 5 up and drives 3 along y."""
    shape = arm()
    shape.nodes.append(Node("cart", translation=(0, 0, 5)))
    shape.objects[0].node = 2
    shape.sequences[0].translations = {2: [(0, 0, 5), (0, 3, 5)]}
    return shape


def walker():
    """Only what every version can hold."""
    keys = {"rotations": {0: [NO_ROTATION, turn((0, 0, 1), 90)]}, "translations": {0: CORNERS[:2]}}
    shape = single(
        sequences=[Sequence("walk", 2, 2, CYCLIC, ground=[((0, 4, 0), NO_ROTATION)], **keys)]
    )
    shape.objects.append(Object("scorch", 0, [triangle(kind=DECAL)]))
    shape.frame_lists = {0: "paint.ifl"}
    return shape


def flipbook(state=(1.0, 0, 0)):
    """Frame f is the triangle times f + 1, and material frame m has all its UVs at m."""
    mesh = triangle(
        positions=np.concatenate([np.multiply(CORNERS, f + 1) for f in range(3)]),
        uvs=np.repeat([0, 1], 6).reshape(-1, 2),
        frames=3,
        material_frames=2,
    )
    states = {0: [(1, 0, 0), (0.5, 0, 0), (0, 0, 0)], 1: [(1, 0, 0), (1, 2, 1), (1, 0, 0)]}
    flip = Sequence("flip", 2, 3, states=states, faded=[0], framed=[1], material_framed=[1])
    objects = [Object("ghost", 0, [triangle()]), Object("book", 0, [mesh], state)]
    return Shape([Node("root")], objects, sequences=[flip])


def medley():
    """Every kind of mesh, primitive, detail and key that has no sample above."""
    primitives = [(0, 4, STRIP), (4, 4, STRIP), (0, 4, FAN | 1), (0, 3, LIST | NO_MATERIAL)]
    strips = Mesh(SQUARE, [0, 1, 2, 3, 3, 3, 1, 0], primitives, kind=SORTED, flags=0xA0000000)
    moves = {"rotations": {0: [turn((1, 0, 0), 30)] * 2}, "translations": {1: CORNERS[:2]}}
    return Shape(
        [Node("hand", 1), Node("base", translation=(1, 2, 3))],
        [
            Object("hand", 0, [square()]),
            Object("strips", 1, [strips, None, triangle()]),
            Object("scorch", 1, [triangle(kind=DECAL)]),
        ],
        [
            Detail("detail9", 9, 0),
            Detail("bbDetail5", 5, 0, subshape=-1),
            Detail("nulldetail2", 2, 1),
            Detail("Collision-1", -1, 2),
        ],
        [("paint", 3), ("glass", 7), ("flame", 47)],
        [
            Sequence("blend", 1, 2, BLEND | UNIFORM_SCALE, scales={0: [1, 2]}, **moves),
            Sequence("squash", 1, 2, CYCLIC | ALIGNED_SCALE, scales={1: [(1, 1, 1), (1, 2, 3)]}),
            Sequence(
                "shear",
                1,
                1,
                ARBITRARY_SCALE,
                scales={1: [(2, 1, 1)]},
                scale_rotations={1: [turn((0, 0, 1), 45)]},
                ground=[((0, 1, 0), NO_ROTATION), ((0, 2, 0), turn((0, 0, 1), 90))],
                triggers=[(0x80000001, 0.25)],
            ),
        ],
    )
