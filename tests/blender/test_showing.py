"""Where an import lands, and what it leaves alone."""

from itertools import combinations

import bpy
import numpy as np
import pytest

from shapeio import Node
from tests.real_files import PROJECT

from .shapes import limb, matrix, scene_of, square
from .support import build, evaluated_triangles, go_to

EXAMPLES = ("fish.awd", "truck.cdae", "windmill.bdae")


def import_examples(**options):
    files = [{"name": name} for name in EXAMPLES]
    bpy.ops.import_scene.shapeio(directory=str(PROJECT / "examples"), files=files, **options)
    return [bpy.data.collections[name.partition(".")[0]] for name in EXAMPLES]


def footprint(collection):
    meshes = (each for each in collection.objects if each.type == "MESH")
    points = np.vstack([evaluated_triangles(each) for each in meshes]).reshape(-1, 3)[:, :2]
    return points.min(axis=0), points.max(axis=0)


def layout_view():
    (view,) = [a.spaces[0] for a in bpy.data.screens["Layout"].areas if a.type == "VIEW_3D"]
    return view


def sheet(size):
    return scene_of(Node(mesh=0, matrix=matrix(scale=(size,) * 3)), meshes=[square()])


@pytest.mark.parametrize("chosen", [(1, 1000), (1, 10), (20, 250)])
def test_a_frame_range_that_the_user_set_stays(chosen):
    scene = bpy.context.scene
    scene.frame_start, scene.frame_end = chosen
    build(limb())
    bpy.ops.object.shapeio_clip(name="jump")
    assert (scene.frame_start, scene.frame_end) == chosen


def test_until_then_it_follows_the_clip():
    build(limb())
    ends = [bpy.context.scene.frame_end]
    for name in ("jump", "kick"):
        bpy.ops.object.shapeio_rest_pose()
        bpy.ops.object.shapeio_clip(name=name)
        ends.append(bpy.context.scene.frame_end)
    assert ends == [25, 18, 25]


@pytest.mark.parametrize("size", [0.01, 1, 5000])
@pytest.mark.parametrize("reason", ["the scene is empty", "the view is the default"])
def test_a_model_of_any_size_is_framed(size, reason):
    view = layout_view()
    if reason == "the scene is empty":
        view.region_3d.view_location = (70, 0, 0)
    else:
        bpy.ops.mesh.primitive_cube_add()
    build(sheet(size))
    distance = view.region_3d.view_distance
    assert view.region_3d.view_location.length < size
    assert 2 * size < distance < 10 * size
    assert view.clip_start < distance - size < distance + size < view.clip_end


def test_a_view_of_other_work_stays():
    bpy.ops.mesh.primitive_cube_add(location=(70, 0, 0))
    region = layout_view().region_3d
    region.view_location, region.view_distance = (70, 0, 0), 5
    build(sheet(5000))
    assert (region.view_location[:], region.view_distance) == ((70, 0, 0), 5)


def test_all_shapes_are_selected_in_the_active_collection_and_share_an_origin():
    bpy.ops.mesh.primitive_cube_add()
    bpy.context.scene.collection.children.link(props := bpy.data.collections.new("Props"))
    layer = bpy.context.view_layer
    layer.active_layer_collection = layer.layer_collection.children["Props"]
    collections = import_examples()
    assert list(props.children) == collections
    assert set(bpy.context.selected_objects) == {o for c in collections for o in c.objects}
    assert all((low < 0).all() and (high > 0).all() for low, high in map(footprint, collections))


def test_side_by_side_no_shapes_overlap_and_each_asset_keeps_its_own_origin():
    collections = import_examples(side_by_side=True, mark_assets=True)
    go_to(0.5)
    boxes = list(map(footprint, collections))
    for (low, high), (other_low, other_high) in combinations(boxes, 2):
        assert (high < other_low).any() or (other_high < low).any()
    for collection, (low, high) in zip(collections, boxes, strict=True):
        assert collection.asset_data
        origin = np.array(collection.instance_offset[:2])
        assert (low < origin).all() and (origin < high).all()
