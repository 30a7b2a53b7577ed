import numpy as np
import pytest
from numpy.testing import assert_array_equal

import shapeio
from tests.builders.dae import document, element, geometry, node, primitive, shows, source, triangle
from tests.builders.dae.samples import SQUARE

from .support import corners, load, warned

HEXAGON = [[0, 0, 0], [1, 0, 0], [2, 1, 0], [1, 2, 0], [0, 2, 0], [-1, 1, 0]]


def scene_of(*children, positions=SQUARE):
    return load(geometry("g", positions, *children), node("a", shows()))


def parts_of(*children, positions=SQUARE):
    return scene_of(*children, positions=positions).meshes[0].primitives


@pytest.mark.parametrize(
    ("markup", "triangles"),
    [
        (primitive("triangles", [0, 1, 2, 3, 4, 5]), [[0, 1, 2], [3, 4, 5]]),
        (primitive("triangles", [0, 1, 2], [3, 4, 5]), [[0, 1, 2], [3, 4, 5]]),
        (primitive("triangles", "0.0 +1 2e0"), [[0, 1, 2]]),
        (
            primitive("polylist", [0, 1, 2, 3, 0, 1, 3, 4, 5], vcount=[4, 2, 3]),
            [[0, 1, 2], [0, 2, 3], [3, 4, 5]],
        ),
        (primitive("polygons", [0, 1, 2, 3], [], [3, 4, 5]), [[0, 1, 2], [0, 2, 3], [3, 4, 5]]),
        (primitive("trifans", [5, 0, 1, 2], [3, 4, 5]), [[5, 0, 1], [5, 1, 2], [3, 4, 5]]),
        (primitive("tristrips", [0, 1, 5, 2, 4]), [[0, 1, 5], [1, 2, 5], [5, 2, 4]]),
    ],
)
def test_each_topology(markup, triangles):
    scene = scene_of(markup, positions=HEXAGON)
    (part,) = scene.meshes[0].primitives
    assert (part.triangles.tolist(), scene.warnings) == (triangles, [])
    assert_array_equal(part.positions, HEXAGON)
    assert scene.axes == shapeio.Axes("Z", "right", "ccw", "bottom-left")


def test_holes_are_filled_with_a_warning():
    holed = element("ph", element("p", [0, 1, 2, 3]), element("h", [4, 5, 0]))
    markup = primitive("polygons", [3, 4, 5]).replace("</polygons>", f"{holed}</polygons>")
    scene = scene_of(markup, positions=HEXAGON)
    assert scene.meshes[0].triangle_count == 3
    assert warned(scene, "filled the holes")


def test_corners_are_welded_by_value_in_order_of_first_use():
    uvs = [[0, 0], [1, 0], [1, 1], [0, 0], [9, 9], [0, 1]]
    indices = np.column_stack([[3, 1, 2, 3, 2, 0], range(6)])
    markup = primitive("triangles", indices, streams=[("TEXCOORD", "t", 1, 0)])
    (part,) = parts_of(source("t", uvs), markup)
    assert part.triangles.tolist() == [[0, 1, 2], [0, 3, 4]]
    assert_array_equal(part.uvs[part.triangles].reshape(-1, 2), uvs)
    assert_array_equal(part.positions, np.array(SQUARE)[[3, 1, 2, 2, 0]])


def test_many_vertices_at_one_position_keep_their_values():
    uvs = np.tile(np.arange(120).reshape(-1, 2), (2, 1))
    indices = np.column_stack([np.zeros(120), range(120)])
    markup = primitive("triangles", indices, streams=[("TEXCOORD", "t", 1, 0)])
    (part,) = parts_of(source("t", uvs), markup)
    assert_array_equal(part.uvs[part.triangles].reshape(-1, 2), uvs)


def test_sets_go_by_their_numbers():
    sources = [source(id, [row]) for id, row in {"a": [1, 2, 3], "b": [4, 5, 6, 7]}.items()]
    streams = [
        *(("TEXCOORD", "a", 1, 7), ("TEXCOORD", "b", 1, 2), ("NORMAL", "a", 1, None)),
        *(("COLOR", "a", 1, 1), ("COLOR", "b", 1, 0), ("TEXTANGENT", "a", 2, None)),
    ]
    markup = primitive("triangles", [0, 0, 0, 1, 0, 0, 2, 0, 0], streams=streams)
    (mesh,) = scene_of(*sources, markup).meshes
    (part,) = mesh.primitives
    assert [uvs[0].tolist() for uvs in part.uv_sets] == [[4, 5], [1, 2]]
    assert (part.normals[0].tolist(), part.colors[0].tolist()) == ([1, 2, 3], [4, 5, 6, 7])
    assert mesh.extras["unused_input"] == "TEXTANGENT"


def test_primitives_with_the_same_inputs_share_vertices():
    streams = [("NORMAL", "n", 1, None)]
    first, bare, last = parts_of(
        source("n", [[0, 0, 1]]),
        primitive("triangles", [0, 0, 1, 0, 2, 0], streams=streams),
        primitive("triangles", [0, 1, 3]),
        primitive("trifans", [0, 0, 2, 0, 3, 0], streams=streams),
    )
    assert first.vertices is last.vertices
    assert (len(first.normals), bare.normals) == (4, None)


def test_attributes_of_the_vertices_element():
    text = document(
        geometry(
            "g", SQUARE, source("n", np.identity(4)[:, :3]), primitive("triangles", [2, 1, 0])
        ),
        node("a", shows()),
    ).replace("</vertices>", '<input semantic="NORMAL" source="#n"/></vertices>')
    (part,) = shapeio.load(text.encode()).meshes[0].primitives
    assert part.normals[part.triangles[0]].tolist() == [[0, 0, 1], [0, 1, 0], [1, 0, 0]]


def test_accessors_pick_from_an_array():
    def view(id, params, **attributes):
        accessor = element("accessor", params, source="#all-array", stride=4, **attributes)
        return element("source", element("technique_common", accessor), id=id)

    streams = [("TEXCOORD", "skips", 0, 0), ("TEXCOORD", "late", 0, 1), ("COLOR", "plain", 0, 0)]
    (part,) = parts_of(
        source("all", np.arange(16).reshape(4, 4)),
        view("skips", '<param/><param name="S"/><param/><param name="T"/>'),
        view("late", '<param name="S"/><param name="T"/>', offset=2),
        element("source", element("float_array", range(12)), id="plain"),
        primitive("triangles", [0, 1, 3], streams=streams),
    )
    assert [uvs[3].tolist() for uvs in part.uv_sets] == [[13, 15], [14, 15]]
    assert part.colors[3].tolist() == [9, 10, 11]


def test_lines_and_splines_are_named():
    spline = element("geometry", element("spline"), id="wire")
    mesh = geometry("g", SQUARE, primitive("lines", [0, 1]), primitive("triangles", [0, 1, 2]))
    scene = load(mesh, spline, node("a", shows()), node("b", shows("wire")))
    assert [each.mesh for each in scene.nodes] == [0, None]
    assert warned(scene, "<lines> of geometry 'g'", "<spline> of geometry 'wire'")


@pytest.mark.parametrize(
    ("markup", "count", "warning"),
    [
        (primitive("triangles", [0, 1, 2], count=5), 1, "holds 1, but its count is 5"),
        (primitive("triangles", [0, 1, 2, 3]), 1, "4 indices, too many"),
        (primitive("polylist", [0, 1, 2, 3], vcount=[3, 4000000000]), 1, "4 indices, too few"),
        (primitive("polylist", [0, 1, 2, 3], vcount=[3]), 1, "4 indices, too many"),
        (
            primitive("triangles", [0, 1, 2], streams=[("NORMAL", "gone", 0, None)]),
            1,
            "<input> names '#gone', but this file has no such <source>",
        ),
        (
            source("n", [[0, 0, 1]])
            + primitive("triangles", [0, 0, 0, -1, 2, 7], streams=[("NORMAL", "n", 1, None)]),
            1,
            "2 vertices use rows beyond the 1 of <source> 'n'",
        ),
        (element("triangles", element("p", [0, 1, 2])), 0, "a <triangles> without positions"),
    ],
)
def test_what_can_be_repaired(markup, count, warning):
    scene = scene_of(markup)
    assert len(corners(scene)) == count
    assert warned(scene, warning)


@pytest.mark.parametrize(
    ("markup", "message"),
    [
        (primitive("triangles", [0, 1, 4]), "line 5: <p> uses position 4, .* line 4 has 4"),
        (primitive("triangles", [0, 1, -1]), "position -1"),
        (primitive("triangles", "0 1 4294967298"), "uses position"),
        (primitive("triangles", [0, 1, 1.5]), "<p> holds '1.5'"),
        (primitive("triangles", [0], streams=[("NORMAL", "n", -1, None)]), "offset .* is '-1'"),
    ],
)
def test_what_cannot(markup, message):
    with pytest.raises(shapeio.CorruptError, match=message):
        scene_of(markup)


def test_what_is_not_read_is_named():
    physics = element("library_physics_models", element("physics_model"))
    scene = load(triangle("spare"), geometry("empty", SQUARE, primitive("triangles")), rest=physics)
    assert warned(scene, "geometry 'spare', which no node shows", "<library_physics_models>")


def test_a_polylist_without_its_lengths_is_not_taken_for_one_polygon():
    mesh = geometry("g", np.zeros((6, 3)), primitive("polylist", np.arange(6)))
    scene = load(mesh, node("a", shows()))
    assert scene.meshes == []
    assert warned(scene, "<p> has 6 indices, too many for its polygons")


def test_physics_and_geometry_that_nothing_shows_are_named():
    physics = element("library_physics_models", element("physics_model"))
    unused = geometry("spare", np.zeros((3, 3)), primitive("triangles", [0, 1, 2]))
    scene = load(unused, rest=physics + element("library_kinematics_models"))
    assert warned(scene, "skipped geometry 'spare'", "skipped <library_physics_models>")
