"""Each function gives the text of one element, and `document` sorts those into libraries."""

import numpy as np

CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]

_NAMESPACE = "http://www.collada.org/2005/11/COLLADASchema"
_LIBRARIES = {
    "image": "images",
    "effect": "effects",
    "material": "materials",
    "geometry": "geometries",
    "controller": "controllers",
    "light": "lights",
    "camera": "cameras",
    "animation": "animations",
    "animation_clip": "animation_clips",
}


def words(values):
    if isinstance(values, str):
        return values
    return " ".join(f"{each:.9g}" for each in np.ravel(values).tolist())


def element(tag, /, *children, **attributes):
    """Children are text or numbers. An attribute that is None is left out."""
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items() if value is not None)
    return f"<{tag}{listed}>{''.join(map(words, children))}</{tag}>"


def source(id, rows, columns=()):
    """`rows` of numbers, or a string of names. `columns` are the names of the accessor's params."""
    if isinstance(rows, str):
        return element("source", element("Name_array", rows), id=id)
    rows = np.asarray(rows).reshape(len(rows), -1)
    array = element("float_array", rows, id=f"{id}-array", count=rows.size)
    params = [element("param", name=name, type="float") for name in columns]
    accessor = element(
        "accessor", *params, source=f"#{id}-array", count=len(rows), stride=rows.shape[1]
    )
    return element("source", array, element("technique_common", accessor), id=id) + "\n"


def inputs(**sources):
    return "".join(element("input", semantic=key, source=f"#{id}") for key, id in sources.items())


def primitive(tag, *runs, material=None, vcount=None, streams=(), count=None):
    """Each run is a <p>. `streams` are further inputs: (semantic, source id, offset, set)."""
    listed = [("VERTEX", "vertices", 0, None), *streams]
    children = [
        element("input", semantic=semantic, source=f"#{id}", offset=offset, set=number)
        for semantic, id, offset, number in listed
    ]
    children += [] if vcount is None else [element("vcount", vcount)]
    children += [element("p", run) for run in runs]
    return element(tag, *children, material=material, count=count) + "\n"


def geometry(id, positions, *children):
    """`children` are further sources, and primitives."""
    vertices = element("vertices", inputs(POSITION="positions"), id="vertices")
    mesh = element("mesh", source("positions", positions, "XYZ"), vertices, *children)
    return element("geometry", mesh, id=id)


def triangle(id="g", material="slot"):
    return geometry(id, CORNERS, primitive("triangles", [0, 1, 2], material=material))


def material(id, shader="<lambert/>", *, name=None, params=""):
    """An effect and its material."""
    profile = element("profile_COMMON", params, element("technique", shader, sid="common"))
    instance = element("instance_effect", url=f"#{id}-effect")
    effect = element("effect", profile, id=f"{id}-effect")
    return [effect, element("material", instance, id=id, name=name)]


def shows(id="g", *children, tag="instance_geometry", **targets):
    """`targets` bind symbols to the ids of materials."""
    bound = [element("instance_material", symbol=s, target=f"#{t}") for s, t in targets.items()]
    binding = element("bind_material", element("technique_common", *bound)) if bound else ""
    return element(tag, *children, binding, url=f"#{id}")


def node(name, *children, **attributes):
    return element("node", *children, **{"id": name, "name": name} | attributes) + "\n"


def skin(id, of, joints, binds, rows, bind_shape=None):
    """`rows` has a list of (joint, weight) for each position."""
    pairs = [pair for row in rows for pair in row]
    listed = element(
        "vertex_weights",
        element("input", semantic="JOINT", source="#joints", offset=0),
        element("input", semantic="WEIGHT", source="#weights", offset=1),
        element("vcount", [len(row) for row in rows]),
        element("v", [(joint, index) for index, (joint, _) in enumerate(pairs)]),
    )
    children = [
        "" if bind_shape is None else element("bind_shape_matrix", bind_shape),
        source("joints", joints),
        source("binds", binds),
        source("weights", [weight for _, weight in pairs]),
        element("joints", inputs(JOINT="joints", INV_BIND_MATRIX="binds")),
    ]
    return element("controller", element("skin", *children, listed, source=f"#{of}"), id=id)


def morph(id, of, targets, weights, method=None):
    sources = source(f"{id}-targets", targets) + source(f"{id}-weights", weights)
    listed = element("targets", inputs(MORPH_TARGET=f"{id}-targets", MORPH_WEIGHT=f"{id}-weights"))
    morphing = element("morph", sources, listed, source=f"#{of}", method=method)
    return element("controller", morphing, id=id)


def animation(target, times, values, id=None, **more):
    """`more` has INTERPOLATION, IN_TANGENT and OUT_TANGENT."""
    streams = {"INPUT": times, "OUTPUT": values} | more
    sources = [source(semantic, rows) for semantic, rows in streams.items()]
    sampler = element("sampler", inputs(**{each: each for each in streams}), id="sampler")
    channel = element("channel", source="#sampler", target=target)
    return element("animation", *sources, sampler, channel, id=id)


def clip(name, *animations, start=None, end=None, **torque):
    instances = [element("instance_animation", url=f"#{each}") for each in animations]
    return element("animation_clip", *instances, extra(**torque), name=name, start=start, end=end)


def extra(**values):
    technique = element("technique", *(element(tag, value) for tag, value in values.items()))
    return element("extra", technique) if values else ""


def document(*items, up="Z_UP", unit=None, tool=None, version="1.4.1", rest=""):
    """The text of a file. Items are nodes of the scene, members of libraries, or lists of them."""
    items = [each for item in items for each in ([item] if isinstance(item, str) else item)]
    by_tag = {}
    for item in items:
        by_tag.setdefault(item[1:].replace(">", " ").split()[0], []).append(item)
    asset = element(
        "asset",
        element("contributor", element("authoring_tool", tool)) if tool else "",
        "" if unit is None else element("unit", meter=unit),
        element("up_axis", up) if up else "",
    )
    nodes = element("visual_scene", *by_tag.pop("node", []), id="scene")
    scene = element("scene", element("instance_visual_scene", url="#scene"))
    libraries = [element(f"library_{_LIBRARIES[tag]}", *each) for tag, each in by_tag.items()]
    lines = [asset, *libraries, rest, element("library_visual_scenes", nodes), scene]
    root = element("COLLADA", "\n", "\n".join(lines), "\n", xmlns=_NAMESPACE, version=version)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{root}\n'
