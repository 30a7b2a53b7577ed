import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import shapeio
from shapeio.export import save
from tests.builders.folders import write_zip
from tests.real_files import PROJECT

EXAMPLES = [PROJECT / "examples" / name for name in ("truck.cdae", "fish.awd", "windmill.bdae")]


def as_glb(scene, folder):
    """Nearly all of a scene, in a form that compares."""
    save(scene, folder / "scene.glb")
    return (folder / "scene.glb").read_bytes()


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("protocol", [2, 4, 5])
def test_scene_survives_whole(path, protocol, tmp_path):
    scene = shapeio.load(path, assets=True)
    copy = pickle.loads(pickle.dumps(scene, protocol))
    assert as_glb(copy, tmp_path) == as_glb(scene, tmp_path)
    assert repr(copy.extras) == repr(scene.extras)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_protocol_5_carries_arrays_out_of_band(path, tmp_path):
    scene, buffers = shapeio.load(path), []
    stream = pickle.dumps(scene, 5, buffer_callback=buffers.append)
    received = [bytes(buffer.raw()) for buffer in buffers]
    copy = pickle.loads(stream, buffers=received)
    assert as_glb(copy, tmp_path) == as_glb(scene, tmp_path)
    positions = copy.meshes[0].primitives[0].positions
    assert any(np.shares_memory(positions, np.frombuffer(each, np.uint8)) for each in received)
    assert not positions.flags.writeable


def test_processes_load_members_and_return_scenes_or_errors(tmp_path):
    truck = EXAMPLES[0].read_bytes()
    write_zip(tmp_path / "mod.zip", {"good.cdae": truck, "cut.cdae": truck[:200]})
    members = shapeio.Archive(tmp_path / "mod.zip").files.values()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        good, cut = (pool.submit(shapeio.load, member) for member in members)
    assert np.array_equal(good.result().bounds(), shapeio.load(EXAMPLES[0]).bounds())
    assert isinstance(cut.exception(), shapeio.CorruptError)
    assert cut.exception().file.endswith("mod.zip/cut.cdae")
