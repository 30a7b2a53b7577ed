"""Every function of the extension, called as real work calls it, as Python runs out of memory."""

import sys

import pytest

import shapeio
from shapeio import _core
from tests.builders import maps
from tests.real_files import PROJECT

FUNCTIONS = [name for name, value in vars(_core).items() if callable(value) and name[0] != "_"]
MOST_ALLOCATIONS = 150


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """The first arguments that each function gets while the examples are used."""
    calls = {}

    def recording(name, function):
        def call(*arguments):
            calls.setdefault(name, arguments)
            return function(*arguments)

        return call

    folder, examples = tmp_path_factory.mktemp("output"), PROJECT / "examples"
    with pytest.MonkeyPatch.context() as patch:
        for name in FUNCTIONS:
            patch.setattr(_core, name, recording(name, getattr(_core, name)))
        fish = shapeio.load(examples / "fish.awd")
        with pytest.warns(shapeio.ExportWarning):
            fish.save(folder / "fish.cdae")
        fish.thumbnail(16, animation=0)
        fish.bounds()
        shapeio.load(examples / "levels" / "cove", terrain_step=16)
        shapeio.load_tile(next(iter(maps.seeds().values())))
        shapeio.edges_of(fish.flatten().triangles)
        shapeio.game_name("wall_2", lods=True)
    return calls


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name != "bounds"])
def test_a_call_without_its_arguments_is_refused(name):
    with pytest.raises(TypeError):
        getattr(_core, name)()


def test_each_allocation_may_fail_without_a_crash_or_a_leak(recorded):
    testcapi = pytest.importorskip("_testcapi")
    assert {"encode", "load_terrain", "drape", "skin", "load_tile"} <= recorded.keys()
    failures = 0
    for name, arguments in recorded.items():
        function = getattr(_core, name)
        references = sys.getrefcount(arguments[0])
        for allocation in range(MOST_ALLOCATIONS):
            testcapi.set_nomemory(allocation, allocation + 1)
            try:
                function(*arguments)
            except MemoryError:
                failures += 1
            finally:
                testcapi.remove_mem_hooks()
        remaining = sys.getrefcount(arguments[0])
        assert remaining == references, name
    assert failures > 200
