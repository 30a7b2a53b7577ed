"""Slots, and the looks that the file describes itself."""

import pytest

from tests.builders.dae import (
    element,
    extra,
    geometry,
    material,
    node,
    primitive,
    shows,
    source,
    triangle,
)
from tests.builders.dae.markup import CORNERS

from .support import load, warned


def term(name, tag, *values, **attributes):
    return element(name, element(tag, *values), **attributes)


def mapped(name, image="i", *children, **attributes):
    return element(name, element("texture", *children, texture=image, texcoord="uv"), **attributes)


def image(id="i", path="a.png"):
    return element("image", element("init_from", path), id=id)


def painted(*terms, shader="phong", items=(), params="", **header):
    paint = material("m", element(shader, *terms), params=params)
    return load(triangle(), paint, items, node("a", shows(slot="m")), **header)


def slots(scene):
    shown = (each for each in scene.nodes if each.mesh is not None)
    return [
        [i is not None and scene.materials[i].name for i in scene.materials_of(n)] for n in shown
    ]


def test_slots_have_the_bound_materials_names_in_the_order_of_objects():
    library = [material("m1", name="Paint"), material("m2"), material("unused")]
    nodes = [node(name, shows(slot=id)) for name, id in (("a", "m1"), ("b", "m2"), ("c", "m2"))]
    scene = load(triangle(), *library, nodes)
    assert [each.name for each in scene.materials] == ["m2", "Paint"]
    assert slots(scene) == [["Paint"], ["m2"], ["m2"]]
    assert [each.materials for each in scene.nodes] == [[1], [], []]


def test_slots_without_a_binding():
    nodes = node("c", shows()), node("b", shows(slot="gone")), node("a", shows(other="m"))
    scene = load(triangle(), material("m"), nodes)
    assert slots(scene) == [["slot"], ["slot"], [False]]
    assert warned(scene, "names '#gone'", "has nothing for 'slot'")


def test_colours_are_linear_only_from_blender():
    terms = term("diffuse", "color", [0.5, 2, 0, 1]), term("emission", "color", [0, 0, 0.5, 1])
    (blender,) = painted(*terms, term("shininess", "float", 30), tool="Blender 3").materials
    assert (blender.base_color, blender.emissive) == ((0.5, 1, 0, 1), (0, 0, 0.5))
    assert blender.roughness == 0.5
    (other,) = painted(*terms, shader="constant").materials
    assert other.unlit
    assert other.base_color == pytest.approx((0, 0, 0.214, 1), abs=1e-3)


@pytest.mark.parametrize(
    ("opaque", "amount", "tool", "alpha"),
    [
        (None, 0.5, None, 0.125),
        ("A_ZERO", 1, None, 0.75),
        ("RGB_ZERO", 0.25, None, 0.75),
        ("RGB_ONE", 0.25, None, 0.25),
        (None, 0.25, "Google SketchUp 7", 0.75),
        ("RGB_ZERO", 1, None, 1),
    ],
)
def test_transparency(opaque, amount, tool, alpha):
    color = term("transparent", "color", [1, 1, 1, 0.25], opaque=opaque)
    (paint,) = painted(color, term("transparency", "float", amount), tool=tool).materials
    assert (paint.base_color[3], paint.alpha_mode) == (alpha, "blend" if alpha < 1 else "opaque")


@pytest.mark.parametrize(
    "sampler",
    [element("source", "surface"), element("instance_image", url="#i")],
    ids=["1.4", "1.5"],
)
def test_textures_through_samplers(sampler):
    params = element("newparam", term("surface", "init_from", "i"), sid="surface")
    params += element(
        "newparam", element("sampler2D", sampler, element("wrap_s", "CLAMP")), sid="s"
    )
    items = [image(path=element("ref", "file:///C:/my%20art/100%.png"))]
    scene = painted(mapped("diffuse", "s"), mapped("transparent", "s"), items=items, params=params)
    (paint,) = scene.materials
    assert (list(paint.textures), paint.alpha_mode) == (["base_color"], "blend")
    assert not paint.textures["base_color"].repeat
    assert [each.path for each in scene.images] == ["C:/my art/100%.png"]


def test_every_kind_of_map():
    placed = mapped("diffuse", "i", extra(repeatU=2, offsetV=0.5, rotateUV=1))
    bump = element("extra", mapped("bump"), element("double_sided", 1))
    embedded = element("image", element("data", "89 50\n4e4F"), id="e")
    terms = placed, mapped("emission"), mapped("specular", "gone"), mapped("transparent", "e"), bump
    scene = painted(*terms, items=[image(), embedded])
    (paint,) = scene.materials
    assert set(paint.textures) == {"base_color", "emissive", "normal", "opacity"}
    assert (paint.emissive, paint.double_sided) == ((1, 1, 1), True)
    assert (paint.uv_transform, paint.textures["opacity"].channel) == ((2, 0, 0, 1, 0, 0.5), "a")
    assert (bytes(scene.images[1].data), paint.extras["texture_without_image"]) == (
        b"\x89PNO",
        "gone",
    )
    assert warned(scene, "ignored the rotation of a texture")


def test_a_texture_takes_the_uv_set_that_is_bound():
    streams = [("TEXCOORD", "t", 0, number) for number in (1, 3)]
    triangles = primitive("triangles", [0, 1, 2], material="slot", streams=streams)
    binding = element("bind_vertex_input", semantic="uv", input_set=3)
    instance = shows(slot="m").replace("</instance_material>", f"{binding}</instance_material>")
    scene = load(
        geometry("g", CORNERS, source("t", CORNERS), triangles),
        image(),
        material("m", element("lambert", mapped("diffuse"))),
        node("a", instance),
    )
    assert scene.materials[0].textures["base_color"].uv_set == 1


@pytest.mark.parametrize(
    ("holder", "path", "data"),
    [
        (element("init_from", element("hex", "89 50")), None, b"\x89P"),
        (element("init_from", "a"), "a", None),
        (element("init_from", "file:///home/a.png"), "/home/a.png", None),
    ],
    ids=["embedded in 1.5", "short", "without a drive"],
)
def test_where_an_image_is(holder, path, data):
    (found,) = painted(mapped("diffuse"), items=[element("image", holder, id="i")]).images
    assert (found.path or None, found.data and bytes(found.data)) == (path, data)


def test_an_image_that_holds_nothing_is_no_texture():
    scene = painted(mapped("diffuse"), mapped("transparent"), items=[element("image", id="i")])
    (paint,) = scene.materials
    assert (scene.images, paint.textures, paint.alpha_mode) == ([], {}, "opaque")
