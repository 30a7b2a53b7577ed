"""What the extension does with arrays that the loader would never give it."""

import numpy as np
import pytest

from shapeio import Limits, _core

STOPS, SQUARE = np.arange(2, dtype=np.float32), np.zeros((2, 2), np.float32)
GRID = STOPS, STOPS, SQUARE, SQUARE.astype(np.uint8)
PATHS = np.zeros((2, 8)), np.array([2], np.uint32), np.ones(1)


def replaced(arrays, index, wrong):
    return *arrays[:index], wrong, *arrays[index + 1 :]


@pytest.mark.parametrize("index", range(4))
@pytest.mark.parametrize("spoil", [lambda a: a[:1], lambda a: a.astype(float), lambda a: a[::-1]])
def test_a_wrong_grid_is_refused(index, spoil):
    with pytest.raises((ValueError, TypeError), match=r"wrong|array"):
        _core.build_ground(replaced(GRID, index, spoil(GRID[index])), (0, 0), Limits())


@pytest.mark.parametrize(
    ("index", "wrong"),
    [
        (0, np.zeros((2, 7))),
        (0, np.zeros((4, 8))[::2]),
        (0, np.zeros(129, np.uint8)[1:].view(float).reshape(2, 8)),
        (1, np.array([3], np.uint32)),
        (1, np.array([2], np.uint16)),
        (2, np.ones(2)),
        (2, np.ones(1, np.float32)),
    ],
)
def test_wrong_paths_are_refused(index, wrong):
    with pytest.raises(ValueError, match=r"wrong|do not match"):
        _core.trace_paths(*replaced(PATHS, index, wrong), 1, 1, Limits())


def test_wrong_bands_are_refused():
    with pytest.raises(ValueError, match="wrong"):
        _core.drape(GRID, SQUARE, Limits())


@pytest.mark.parametrize("name", ["load_terrain", "build_ground", "trace_paths", "drape"])
def test_missing_arguments(name):
    with pytest.raises(TypeError):
        getattr(_core, name)(b"")


def test_words_that_run_together_are_left_to_the_loose_parser():
    lines = [b'{"a":[true,null]}', b'{"a":[truefalse]}']
    objects = _core.load_object_lines(b"\n".join(lines), Limits())["objects"]
    assert objects == [{"a": [True, None]}, lines[1].decode()]


def test_brackets_in_a_string_reserve_no_nodes():
    line = b'{"nodes":[[%s]],"name":"%s"}' % (b"0," * 15 + b"0", b"[" * 100_000)
    (road,) = _core.load_object_lines(line, Limits(memory_bytes=2_000_000))["objects"]
    assert road["nodes"].shape == (1, 16)


def test_the_shortest_rows_of_nodes_fit():
    (road,) = _core.load_object_lines(b'{"nodes":[%s]}' % (b"[1 2]" * 99), Limits())["objects"]
    assert road["nodes"].tolist() == [[1, 2]] * 99


def test_a_forest_line_keeps_the_items_before_its_fault():
    parsed = _core.load_forest_lines(b'{"type":"a"} {"type":"b","pos":[1]}', Limits())
    assert parsed["types"] == ["a"]
    assert parsed["warnings"][0].endswith("the rest of the line is skipped")


def test_a_short_grid():
    with pytest.raises(TypeError):
        _core.build_ground(GRID[:3], (0, 0), Limits())


def test_a_path_whose_first_node_is_there_twice_starts_square():
    nodes = np.array([[x, 0, 0, 2, 0, 0, 0, 1] for x in (0, 0, 9)], float)
    traced = _core.trace_paths(nodes, np.array([3], np.uint32), np.ones(1), 99, 1, Limits())
    assert traced["left"].tolist() == [[0, 1, 0], [0, 1, 0], [9, 1, 0]]
