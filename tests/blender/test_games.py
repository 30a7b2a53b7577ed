"""What the games' own files need: clip files, COLLADA, derived normals, and levels."""

from functools import partial

import bpy
import numpy as np
import pytest

import shapeio
from blender_addon.shade import relinking
from tests.builders.folders import write_folder
from tests.builders.generated_level import example_files
from tests.real_files import CASES, needs_cases

from .shapes import mesh_of, scene_of
from .support import (
    TOLERANCE,
    assert_matches_flatten,
    build,
    deviation,
    go_to,
    import_file,
    objects_of,
    read,
)


@needs_cases
@pytest.mark.parametrize("name", ["m_run.dsq", "m_look.dsq"], ids=["plain", "blend"])
def test_a_dsq_clip_moves_a_model_that_is_in_blender(tmp_path, name):
    shapes = CASES / "torque/blockland/base/data/shapes/player"
    (model := tmp_path / "man.dts").write_bytes((shapes / "m.dts").read_bytes())
    scene = shapeio.load(model)
    (clip,) = scene.attach(clip_file := shapes / name)
    import_file(model)
    import_file(clip_file)
    go_to(time := clip.duration / 4)
    assert deviation(scene, clip, time) < TOLERANCE < deviation(scene)


@needs_cases
@pytest.mark.parametrize("name", ["turbine_blades2.dae", "tro_tree_2_filler_02.dae", "ut_neon.DAE"])
def test_a_dae_stands_as_flatten_has_it(name):
    (path,) = CASES.glob(f"dae/*/{name}")
    assert_matches_flatten(shapeio.load(path, assets=True), partial(import_file, path))


@needs_cases
def test_darkorbits_ships_are_textured_and_move_without_their_markers():
    path = CASES / "darkorbit/meshes/sibelon.awd"
    assert_matches_flatten(shapeio.load(path), partial(import_file, path), fractions=[0.5])
    assert len([each for each in objects_of("MESH") if each.visible_get()]) == 2
    assert [image.size[0] for image in bpy.data.images] == [256] * 4


def test_an_awd_mesh_without_normals_is_smooth():
    roof = mesh_of([(0, 0, 1), (0, 1, 1), (-1, 0, 0), (1, 0, 0)], [(0, 1, 2), (1, 0, 3)])
    build(scene_of(shapeio.Node(mesh=0), meshes=[roof], format="awd"))
    normals = read(bpy.data.meshes[0].corner_normals, "vector", 3)
    np.testing.assert_allclose(normals[:2], [(0, 0, 1)] * 2, atol=1e-3)


def test_a_shape_with_only_collision_shows_it_and_remembers_what_it_is():
    hull = shapeio.Node("Col", mesh=0, lod=0, role="collision")
    triangle = mesh_of(np.identity(3), [(0, 1, 2)])
    lods = [shapeio.Lod("collision-1", "collision", -1)]
    (warning,) = build(scene_of(hull, meshes=[triangle], lods=lods))
    assert "no visible LOD" in warning
    (shown,) = bpy.context.visible_objects
    assert (shown["shapeio_role"], shown["shapeio_lod"]) == ("collision", -1)


def test_a_level_draws_every_triangle_with_few_objects(tmp_path):
    write_folder(tmp_path, example_files())
    level = next(tmp_path.rglob("info.json")).parent
    import_file(level)
    drawn = bpy.context.evaluated_depsgraph_get().object_instances
    count = sum(len(each.object.data.polygons) for each in drawn if each.object.type == "MESH")
    assert count == len(shapeio.load(level, assets=True).flatten().triangles)
    assert len(bpy.data.objects) < 40


def test_the_textures_of_a_level_can_be_located_later(tmp_path):
    files = example_files()
    textures = {name: files.pop(name) for name in list(files) if name.endswith(".png")}
    write_folder(tmp_path / "mod", files)
    write_folder(tmp_path / "game", textures)
    import_file(next(tmp_path.rglob("info.json")).parent)
    assert relinking.missing()
    assert relinking.relink(shapeio.Assets(tmp_path / "game")).missing == []
