"""Small files that use every part of the reader between them."""

import numpy as np

from .markup import (
    CORNERS,
    animation,
    clip,
    document,
    element,
    extra,
    geometry,
    material,
    morph,
    node,
    primitive,
    shows,
    skin,
    source,
    triangle,
)

SQUARE = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]


def controlled(id, *children, **targets):
    return shows(id, *children, tag="instance_controller", **targets)


def tree():
    """Two LODs, collision, an imposter and an empty detail."""
    meshes = [node(name, shows(slot="bark")) for name in ("tree_a40", "tree_a300", "Colmesh-1")]
    markers = node("nulldetail5"), node("bb__autobillboard20", extra(user_properties="BB::DIM=256"))
    root = node("base00", node("start01", *meshes), *markers)
    return document(triangle(), material("bark"), root)


def polygons():
    streams = [("NORMAL", "n", 1, None), ("TEXCOORD", "t", 0, 1), ("COLOR", "c", 1, None)]
    mesh = geometry(
        "g",
        SQUARE,
        source("n", [[0, 0, 1]]),
        source("t", np.array(SQUARE)[:, :2]),
        source("c", [[1, 0.5, 0, 1]]),
        primitive("polylist", [0, 0, 1, 0, 2, 0, 3, 0], vcount=[4], streams=streams),
        primitive("tristrips", [0, 1, 3, 2], [1, 2, 3]),
        primitive("lines", [0, 1]),
    )
    steps = [
        element("lookat", [1, 2, 3, 0, 0, 0, 0, 0, 1]),
        element("skew", [20, 0, 1, 0, 1, 0, 0]),
        element("matrix", np.identity(4)),
    ]
    twin = node("b", element("instance_node", url="#a"))
    return document(mesh, node("a", *steps, shows()), twin, node("bounds"), up="Y_UP", unit=0.01)


def character():
    rows = [[(0, 1)], [(0, 0.5), (1, 0.5)], [(1, 1)]]
    bone = node("hip", element("rotate", [0, 0, 1, 0], sid="r"), node("knee"))
    return document(
        triangle(),
        geometry("tall", np.multiply(CORNERS, 2)),
        morph("m", "g", "tall", [0.5]),
        skin("s", "m", "hip knee", [np.identity(4)] * 2, rows),
        bone,
        node("body", controlled("s", element("skeleton", "#hip"))),
    )


def motion():
    tangents = {"IN_TANGENT": [[0, 0], [0.1, 9]], "OUT_TANGENT": [[0.1, 0], [1, 9]]}
    return document(
        triangle(),
        animation("a/r.ANGLE", [0, 0.2], [0, 90], "turn", INTERPOLATION="BEZIER", **tangents),
        animation("a/visibility", [0, 1], [1, 0], "fade", INTERPOLATION="STEP"),
        clip("go", "turn", "fade", start=0.1, cyclic=1, trigger_time0=0.5),
        node("a", element("rotate", [0, 0, 1, 0], sid="r"), shows()),
    )


def looks():
    texture = element("texture", texture="i", texcoord="uv")
    shader = element("phong", element("diffuse", texture), element("transparent", texture))
    lens = element("technique_common", element("perspective", element("xfov", 50)))
    spot = element("technique_common", element("spot", element("color", [1, 1, 1])))
    optics = element("instance_light", url="#l"), element("instance_camera", url="#c")
    return document(
        element("image", element("init_from", "file:///C:/a%20b.png"), id="i"),
        material("paint", shader),
        triangle(),
        element("light", spot, id="l"),
        element("camera", element("optics", lens), id="c"),
        node("a", shows(slot="paint"), *optics),
    )


def seeds():
    files = {make.__name__: make().encode() for make in (tree, polygons, character, motion, looks)}
    long_list = geometry("g", np.arange(60).reshape(-1, 3) / 8, primitive("triangles", [0, 1, 2]))
    odd = document(long_list, node("R & é", shows())).replace("0.5 ", "0,5\n1.#INF ", 1)
    return files | {"legacy": odd.encode("cp1252"), "wide": document(node("é")).encode("utf-16")}
