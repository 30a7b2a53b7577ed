"""Names, collections, and what is kept for the way back."""

import bpy

from shapeio import Lod, Node

from .shapes import matrix, scene_of, square
from .support import build, objects_of


def tree():
    return scene_of(
        Node("oak"),
        Node("oak", parent=0, mesh=0, lod=0),
        Node("oak", parent=0, mesh=0, lod=1),
        Node("twig2", parent=0, mesh=0, lod=1),
        Node("Colmesh", parent=0, mesh=0, lod=3, role="collision"),
        meshes=[square()],
        lods=[
            Lod("detail400", size=400),
            Lod("detail50", size=50),
            Lod("bbDetail25", "imposter", 25, extras={"dimension": 256}),
            Lod("collision-1", "collision", -1),
        ],
    )


def test_collision_and_lesser_lods_keep_their_numbers():
    build(tree(), lods=True, collision=True)
    assert [each.name for each in objects_of("MESH")] == ["Colmesh-1", "oak", "oak50", "twig2 50"]


def test_objects_remember_their_lod_role_and_name():
    build(tree(), lods=True, collision=True)
    keys = "shapeio_name", "shapeio_lod", "shapeio_role"
    found = {each.name: tuple(map(each.get, keys)) for each in bpy.data.objects}
    assert found["oak"] == (None, 400, None)
    assert found["oak.001"] == ("oak", None, None)
    assert found["oak50"] == ("oak", 50, None)
    assert found["Colmesh-1"] == ("Colmesh", -1, "collision")


def test_the_collection_remembers_every_detail():
    build(tree(), collision=True)
    details = [each.to_dict() for each in bpy.data.collections["scene"]["shapeio_lods"]]
    assert [each["imported"] for each in details] == [True, False, True, True]
    assert details[2] == {
        "name": "bbDetail25",
        "kind": "imposter",
        "size": 25,
        "imported": True,
        "extras": {"dimension": 256},
    }


def test_stand_ins_for_the_models_of_a_map_are_small_and_hidden():
    ground = Node("ground", mesh=0, role="ground", matrix=matrix(scale=(900, 900, 1)))
    nodes = ground, Node("lost"), Node("house"), Node("roof", parent=2, mesh=0)
    build(scene_of(*nodes, meshes=[square()]))
    (lost,) = bpy.data.collections["scene Stand-ins"].objects
    assert (lost.name, lost.visible_get(), lost.empty_display_size) == ("lost", False, 0.5)
    assert bpy.data.objects["house"].visible_get()


def test_markers_are_hidden():
    build(scene_of(Node("hull", mesh=0), Node("engine", mesh=0, role="marker"), meshes=[square()]))
    assert [each.name for each in bpy.data.objects if each.visible_get()] == ["hull"]
    assert bpy.data.collections["scene Markers"].hide_render
