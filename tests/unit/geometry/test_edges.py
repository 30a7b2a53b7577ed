"""`edges_of`, against sets of pairs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shapeio


@given(st.lists(st.tuples(*[st.integers(0, 9)] * 3)), st.sampled_from(["u1", "u2", "u4", "i8"]))
def test_each_side_names_its_edge_and_no_edge_is_there_twice(rows, kind):
    edges, sides = shapeio.edges_of(np.array(rows, kind).reshape(-1, 3))
    wanted = [[sorted([row[k], row[(k + 1) % 3]]) for k in range(3)] for row in rows]
    assert edges[sides].tolist() == wanted
    assert len(edges) == len({tuple(pair) for row in wanted for pair in row})


def test_a_strided_view_is_read_as_it_shows():
    edges, sides = shapeio.edges_of(np.array([[0, 1, 2, 9], [2, 1, 3, 9]], np.int32)[:, 2::-1])
    assert len(edges) == 5
    assert edges[sides[:, 0]].tolist() == [[1, 2], [1, 3]]


@pytest.mark.parametrize(
    "triangles",
    [
        np.array([[0, 1, -1]], np.int32),
        np.array([[0, 1, 1 << 31]], np.uint32),
        np.array([[0, 1, (1 << 32) + 2]], np.int64),
        np.array([[0, 1, 1 << 63]], np.uint64),
        np.array([[0, 1, 2.0]]),
        np.array([0, 1, 2]),
    ],
)
def test_what_is_no_list_of_triangles_is_refused(triangles):
    with pytest.raises(ValueError, match="triangles"):
        shapeio.edges_of(triangles)
