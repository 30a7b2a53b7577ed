"""What the exporter makes of Blender's data, before any format limits it."""

import math

import bpy
import numpy as np
import pytest

import shapeio
from blender_addon.export.options import Options
from blender_addon.export.scene import read_scene
from blender_addon.export.welding import weld
from tests.real_files import PROJECT

from .support import build, evaluated_triangles, import_file, objects_of


def exported(objects=None, **options):
    bpy.context.view_layer.update()
    objects = list(bpy.context.view_layer.objects) if objects is None else objects
    return read_scene(bpy.context, objects, Options(**options), lambda done: None)


def add(kind="cube", name=None, **settings):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**settings)
    bpy.context.object.name = name or kind
    return bpy.context.object


def corners_of(scene, clip=None, time=0.0):
    flat = scene.converted(up="Z").flatten(animation=clip, time=time)
    corners = flat.positions[flat.triangles]
    return corners[(flat.triangles != np.roll(flat.triangles, 1, axis=1)).all(axis=1)]


def assert_same_surface(actual, expected):
    """In any order, by the centres and the facing of the triangles."""
    assert len(actual) == len(expected)
    size = np.ptp(expected.reshape(-1, 3), axis=0).max()
    for direction in np.random.default_rng(0).normal(size=(3, 3)):
        heights = [np.sort(each.mean(axis=1) @ direction) for each in (actual, expected)]
        np.testing.assert_allclose(*heights, atol=2e-3 * size)
    volumes = [np.linalg.det(each / size).sum() for each in (actual, expected)]
    assert volumes[0] == pytest.approx(volumes[1], rel=0.01, abs=0.01)


def shown_corners():
    parts = []
    for each in objects_of("MESH"):
        each.modifiers.new("Triangulate", "TRIANGULATE").quad_method = "FIXED"
        parts.append(evaluated_triangles(each))
        each.modifiers.remove(each.modifiers[-1])
    return np.vstack(parts)


def node_named(scene, name):
    (node,) = [node for node in scene.nodes if node.name == name]
    return node


@pytest.mark.parametrize("variants", [1, 3, 40])
def test_corners_are_welded_only_where_they_agree(variants):
    random = np.random.default_rng(0)
    points = random.integers(5, size=2000, dtype=np.int32)
    values = random.integers(variants, size=(2000, 1)).astype(np.float32)
    corners, numbers = weld(points, [(values, 0)])
    assert len(corners) == 5 * variants
    assert (points[corners][numbers] == points).all()
    assert (values[corners][numbers] == values).all()


def test_faces_keep_their_place_facing_and_materials():
    cube = add(location=(1, 2, 3), rotation=(0.3, 0, 1))
    cube.scale = (-1, 2, 1)
    child = add("cone", location=(0, 0, 4), vertices=3)
    child.parent = cube
    for name in ("paint", "unused", "glass"):
        cube.data.materials.append(bpy.data.materials.new(name))
    cube.data.polygons[5].material_index = 2
    scene = exported()

    assert_same_surface(corners_of(scene), shown_corners())
    assert node_named(scene, "cone").parent == 0
    parts = scene.meshes[scene.nodes[0].mesh].primitives
    assert [(scene.materials[p.material].name, len(p.triangles)) for p in parts] == [
        ("paint", 10),
        ("glass", 2),
    ]
    assert len(parts[0].vertices) == 24
    assert (parts[1].normals[parts[1].triangles] == (0, 0, 1)).all()


@pytest.mark.parametrize("hiding", ["eye", "monitor", "collection"])
def test_modifiers_apply_to_what_is_hidden(hiding):
    cube = add()
    cube.modifiers.new("Array", "ARRAY").count = 3
    if hiding == "collection":
        bpy.context.scene.collection.children.link(box := bpy.data.collections.new("box"))
        bpy.context.scene.collection.objects.unlink(cube)
        box.objects.link(cube)
        box.hide_viewport = True
    else:
        cube.hide_set(hiding == "eye")
        cube.hide_viewport = hiding == "monitor"
    cube.location.z = 5
    collections = list(bpy.data.collections)

    scene = exported()
    assert scene.meshes[0].triangle_count == 36
    assert scene.bounds()[0, 2] == 4
    assert exported(apply_modifiers=False).meshes[0].triangle_count == 12
    assert not cube.visible_get()
    assert cube.modifiers[0].show_viewport
    assert list(bpy.data.collections) == collections


def test_edits_count_while_in_edit_mode():
    add()
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.subdivide()
    assert exported().meshes[0].triangle_count == 48
    assert bpy.context.mode == "EDIT_MESH"


def test_instances_and_text_become_meshes():
    box = bpy.data.collections.new("box")
    box.objects.link(cube := add(location=(0, 0, 1)))
    bpy.context.scene.collection.objects.unlink(cube)
    for x in (0, 10):
        bpy.ops.object.collection_instance_add(collection="box", location=(x, 0, 0))
    scene = exported()
    assert len(scene.meshes) == 1
    np.testing.assert_allclose(scene.bounds(), [[-1, -1, 0], [11, 1, 2]])

    bpy.ops.object.text_add()
    text = exported([bpy.context.object])
    assert [node.mesh for node in text.nodes] == [0]


def test_a_selected_child_stays_where_it_is():
    parent, child = add(location=(5, 0, 0)), add("plane", location=(0, 3, 0))
    child.parent = parent
    assert exported([child], scale=2).nodes[0].translation.tolist() == [10, 6, 0]


@pytest.mark.parametrize("name", ["fish.awd", "windmill.bdae", "truck.cdae"])
def test_an_import_comes_back_with_its_poses_at_its_own_scale(name):
    original = shapeio.load(PROJECT / "examples" / name, assets=True)
    import_file(PROJECT / "examples" / name, scale=0.1)
    bpy.context.scene.frame_set(7)
    before = shown_corners()
    scene = exported()

    np.testing.assert_allclose(shown_corners(), before, atol=1e-6)
    assert bpy.context.scene.frame_current == 7
    assert_same_surface(corners_of(scene), corners_of(original))
    assert [clip.name for clip in scene.animations] == [clip.name for clip in original.animations]
    for clip in original.animations:
        assert scene.clip(clip.name).duration == pytest.approx(clip.duration, abs=1e-4)
        moment = clip.name, 0.37 * clip.duration
        assert_same_surface(corners_of(scene, *moment), corners_of(original, *moment))


def test_a_rig_of_the_users_own_moves_as_in_blender():
    bpy.ops.object.armature_add(location=(0, 1, 0))
    rig, cube = bpy.context.object, add(location=(0, 0, 2))
    cube.vertex_groups.new(name="not a bone").add([0], 1, "ADD")
    cube.vertex_groups.new(name="Bone").add(range(4), 0.5, "ADD")
    cube.modifiers.new("Armature", "ARMATURE").object = rig
    cube.shape_key_add()
    key = cube.shape_key_add(name="wide", from_mix=False)
    key.points[7].co.x = 3
    bone = rig.pose.bones[0]
    bone.rotation_mode = "XYZ"
    for frame, value in ((1, 0.0), (25, 1.0)):
        bone.rotation_euler.x = key.value = value
        bone.keyframe_insert("rotation_euler", frame=frame)
        key.keyframe_insert("value", frame=frame)
    bpy.context.scene.frame_set(10)
    scene = exported()

    (clip,) = scene.animations
    assert {channel.path for channel in clip.channels} == {"rotation", "weight"}
    assert_same_surface(corners_of(scene, clip, 9 / 24), shown_corners())
    still = exported(animations=False, skins=False, morphs=False)
    assert not still.skins
    assert_same_surface(corners_of(still), shown_corners())


def test_shape_keys_pass_through_modifiers():
    cube = add()
    cube.shape_key_add()
    key = cube.shape_key_add(from_mix=False)
    key.points[7].co.z, key.value = 4, 0.5
    cube.modifiers.new("Array", "ARRAY").use_relative_offset = False
    assert_same_surface(corners_of(exported()), shown_corners())
    assert not cube.show_only_shape_key


def test_materials_come_back_with_their_textures():
    original = shapeio.load(PROJECT / "examples/fish.awd")
    build(original)
    build(original)
    scene = exported()
    for source in original.materials:
        material = next(each for each in scene.materials if each.name == source.name)
        assert material.base_color == pytest.approx(source.base_color)
        assert (material.alpha_mode, material.unlit) == (source.alpha_mode, source.unlit)
        assert material.textures.keys() == source.textures.keys()
        for slot, texture in source.textures.items():
            pixels = scene.images[material.textures[slot].image].pixels()
            assert (pixels == original.images[texture.image].pixels()).all()


def test_a_painted_image_and_a_renamed_material_are_taken_as_they_are():
    add().data.materials.append(material := bpy.data.materials.new("mine"))
    material["shapeio_name"], material.use_nodes = "imported", True
    node = material.node_tree.nodes.new("ShaderNodeTexImage")
    node.image = bpy.data.images.new("paint", 1, 2)
    node.image.pixels = (1, 0, 0, 1, 0, 0, 1, 1)
    shader = material.node_tree.nodes["Principled BSDF"]
    material.node_tree.links.new(node.outputs["Color"], shader.inputs["Base Color"])
    scene = exported()
    assert scene.materials[0].name == "mine"
    assert scene.images[0].pixels()[:, 0].tolist() == [[0, 0, 255, 255], [255, 0, 0, 255]]
    assert node.image.is_dirty


def test_lights_and_cameras_come_back():
    light = shapeio.Light("sun", "directional", (1, 0.5, 0), 2.0)
    camera = shapeio.Camera("eye", fov=0.7, near=0.5, far=90)
    nodes = [shapeio.Node("sun", light=0), shapeio.Node("eye", camera=0)]
    build(shapeio.Scene(axes=shapeio.Axes("Z"), nodes=nodes, lights=[light], cameras=[camera]))
    scene = exported()
    assert (scene.lights[0].color, scene.lights[0].intensity) == ((1, 0.5, 0), pytest.approx(2))
    back = scene.cameras[0]
    assert (back.fov, back.near, back.far) == pytest.approx((0.7, 0.5, 90))

    bpy.data.cameras[0].sensor_fit, bpy.data.cameras[0].angle_x = "AUTO", math.pi / 2
    assert math.tan(exported().cameras[0].fov / 2) == pytest.approx(9 / 16)


def test_the_panel_sets_names_lods_and_collision():
    for name, size in (("far", 20), ("near", 200)):
        settings = add(name=name).shapeio_game
        settings.game_name, settings.use = "crate", "LOD"
        settings.size = size
    add(name="Colmesh").shapeio_game.use = "COLLISION"
    add(name="sign")
    scene = exported()
    assert [(lod.kind, lod.size) for lod in scene.lods] == [
        ("visible", 200),
        ("visible", 20),
        ("collision", -1),
    ]
    assert {(node.name, node.lod, node.role) for node in scene.nodes} == {
        ("crate", 0, "model"),
        ("crate", 1, "model"),
        ("Colmesh", 2, "collision"),
        ("sign", None, "model"),
    }


def test_a_hierarchy_built_for_the_game_is_read_by_its_rules():
    def empty(name, parent=None):
        bpy.ops.object.empty_add()
        bpy.context.object.name, bpy.context.object.parent = name, parent
        return bpy.context.object

    base = empty("base00")
    start = empty("start01", base)
    empty("nulldetail5", base)
    for name in ("wall_a100", "Colmesh-1", "bounds"):
        add(name=name).parent = start
    scene = exported()
    assert [(lod.kind, lod.size) for lod in scene.lods] == [
        ("visible", 100),
        ("empty", 5),
        ("collision", -1),
    ]
    assert node_named(scene, "Colmesh").role == "collision"
