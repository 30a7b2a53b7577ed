"""Every real file as a thumbnail, as glTF and in a scan."""

from pathlib import Path

import numpy as np
import pytest

import shapeio
from tests.real_files import CORPUS, EXPECTED, each_real_file, needs_corpus
from tests.tools import gltf_errors

pytestmark = pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")


@needs_corpus
def test_khronos_validator_finds_no_error(tmp_path):
    keys = [key for key, want in EXPECTED.items() if "error" not in want]
    paths = [tmp_path / f"{key.replace('/', '-')}.glb" for key in keys]
    for key, path in zip(keys, paths, strict=True):
        shapeio.load(CORPUS / key, assets=True).save(path)
    assert gltf_errors(*paths) == []


@each_real_file()
def test_thumbnail_shows_what_there_is(key):
    scene = shapeio.load(CORPUS / key)
    has_faces = any(mesh.triangle_count for mesh in scene.meshes)
    assert np.asarray(scene.thumbnail(128)).any() == has_faces


@each_real_file()
def test_bounds_are_those_of_flatten(key):
    scene = shapeio.load(CORPUS / key)
    found, wanted = scene.bounds(), scene.flatten().bounds
    assert found is wanted or np.allclose(found, wanted, rtol=1e-6)


@needs_corpus
def test_scan_finds_every_file_and_every_error():
    errors = {Path(row["file"]): row["error"] for row in shapeio.scan(CORPUS)}
    found = {key: errors[CORPUS / key] is not None for key in EXPECTED}
    assert found == {key: "error" in want for key, want in EXPECTED.items()}
