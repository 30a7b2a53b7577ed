"""The .cdae and .dae writers, against the game's own files and the rules drawn from them."""

import runpy
from functools import cache

import numpy as np
import pytest

import shapeio
from shapeio.export import save
from tests.builders import edits
from tests.collada_readers import pycollada_triangle_count, schema_errors
from tests.real_files import CASES, CORPUS, PROJECT, each_real_file, needs_cases

pytestmark = needs_cases


def each_game_file(version):
    """Those that the game wrote: not the ones made or compressed for the tests."""
    found = [path for folder in (CORPUS, CASES) for path in sorted(folder.glob("**/*.cdae"))]
    paths = [
        path
        for path in found
        if not {"made", "recompressed"} & set(path.parts) and _is_whole(path, version)
    ]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


def _is_whole(path, version):
    with path.open("rb") as file:
        start = file.read(4096)
    return start[:4] == bytes([version, 0, 124, 0]) and b"\xef\xbf\xbd" not in start


@cache
def _rules():
    return runpy.run_path(str(CASES / "cdae_rules.py"))["violations"]


@pytest.fixture
def written(tmp_path):
    def write(scene, extension=".cdae", **options):
        save(scene, tmp_path / f"out{extension}", **options)
        return (tmp_path / f"out{extension}").read_bytes()

    return write


@each_game_file(31)
def test_unchanged_file_comes_out_identical(path, written):
    assert written(shapeio.load(path)) == path.read_bytes()


@each_game_file(26)
def test_version_26_is_written_as_the_game_writes_31(path, written):
    scene = shapeio.load(path)
    data = written(scene)
    assert _rules()(data, strict=True) == []
    shown = [[each[:3] for each in edits.objects(one)] for one in (shapeio.load(data), scene)]
    assert shown[0] == shown[1] or scene.skins


@each_game_file(31)
def test_edited_file_keeps_the_rules(path, written):
    scene = shapeio.load(path)
    scene.nodes[0].matrix = edits.SHEARED @ edits.MIRRORED
    part = scene.meshes[0].primitives[0]
    part.vertices.uv_sets[0] = part.uvs[:, ::-1]
    part.triangles = part.triangles[::2]
    scene.meshes.append(edits.wedge())
    scene.nodes.append(shapeio.Node("added", parent=0, mesh=len(scene.meshes) - 1))
    data = written(scene)
    assert _rules()(data, strict=True) == []
    np.testing.assert_allclose(shapeio.load(data).bounds(), scene.bounds(), rtol=1e-4, atol=1e-4)


@each_game_file(31)
def test_dae_compiles_to_the_same_shape(path, written):
    scene = shapeio.load(path)
    data = written(scene, ".dae")
    back = shapeio.load(data)
    assert [(x.kind, x.size) for x in back.lods] == [(x.kind, x.size) for x in scene.lods]
    assert edits.objects(back) == edits.objects(scene)
    np.testing.assert_allclose(back.bounds(), scene.bounds(), rtol=1e-4, atol=1e-4)
    assert schema_errors(data) == []
    assert pycollada_triangle_count(data) == sum(each[2] for each in edits.objects(scene))


@each_real_file(
    lambda key, want: key.endswith(("onkba.awd", "PolarBear.awd", ".bdae")) and "error" not in want
)
def test_other_games_keep_their_poses(key, written):
    scene = shapeio.load(CORPUS / key).converted("Z")
    assert _rules()(written(scene), strict=True) == []
    back = shapeio.load(written(scene, ".dae"))
    for clip in None, *back.animations[:2]:
        name, time = (clip.name, 0.4 * clip.duration) if clip else (None, 0)
        if (wanted := scene.bounds(0, name, time)) is not None:
            slack = 2e-3 * np.ptp(wanted, axis=0).max()
            np.testing.assert_allclose(back.bounds(0, name, time), wanted, atol=slack)


@pytest.mark.parametrize("options", [{}, {"layout": "lods", "compression": "zstd"}])
@pytest.mark.parametrize("build", [*edits.SCENES.values(), edits.landscape, shapeio.Scene])
def test_scenes_built_by_hand_keep_the_rules(build, options, written):
    assert _rules()(written(build(), **options), strict=True) == []


def test_the_example_keeps_the_rules():
    assert _rules()((PROJECT / "examples" / "truck.cdae").read_bytes(), strict=True) == []
