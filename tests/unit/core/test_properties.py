"""Generated scenes survive each format, and whatever loads can be used."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders import awd, bdae, cdae
from tests.builders.cdae.samples import CORNERS, triangle
from tests.builders.cdae.shape import Node, Object, Shape, turn

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=100)
FORMATS = {"cdae": cdae, "awd": awd, "bdae": bdae}
SEEDS = {name: list(builder.seeds().values()) for name, builder in FORMATS.items()}
SMALL = shapeio.Limits(generated_triangles=20_000, expanded_items=200_000, elements=5000)


@st.composite
def meshes(draw):
    count = draw(st.integers(1, 30))
    numbers = st.floats(width=32, allow_nan=False, allow_infinity=False)
    shape = (draw(st.integers(1, 30)), 3)
    triangles = draw(arrays(np.uint16, shape, elements=st.integers(0, count - 1)))
    positions, normals, uvs = (draw(arrays("f4", (count, n), elements=numbers)) for n in (3, 3, 2))
    return positions, triangles, normals, uvs


@pytest.mark.parametrize("name", FORMATS)
@settings(seeded, max_examples=40)
@given(meshes())
def test_a_mesh_comes_back_bit_for_bit(name, mesh):
    (part,) = shapeio.load(FORMATS[name].encode_mesh(*mesh)).meshes[0].primitives
    loaded = part.positions, part.triangles, part.normals, part.uvs
    for ours, original in zip(loaded, mesh, strict=True):
        assert_array_equal(ours, original)


@settings(seeded, max_examples=40)
@given(
    st.lists(st.tuples(st.integers(0, 99), st.floats(-9, 9), st.floats(-180, 180)), min_size=1),
    st.sampled_from(cdae.VERSIONS),
)
def test_a_hierarchy_comes_back_in_place(rows, version):
    nodes, places = [], []  # turns about Z are products of complex numbers
    for index, (choice, offset, degrees) in enumerate(rows):
        parent = choice % (index + 1) - 1
        origin, heading = places[parent] if parent >= 0 else (0, 1)
        places.append((origin + heading * offset, heading * np.exp(1j * np.radians(degrees))))
        nodes.append(Node(f"n{index}", parent, (offset, 0, 0), turn((0, 0, 1), degrees)))
    shape = Shape(nodes, [Object("o", len(nodes) - 1, [triangle()])])
    origin, heading = places[-1]
    x, y, _ = shapeio.load(cdae.encode(shape, version)).flatten().positions.T
    assert_allclose(x + 1j * y, origin + heading * (np.array(CORNERS) @ (1, 1j, 0)), atol=0.02)


TELLING_VALUES = [np.float32(x).tobytes() for x in (np.nan, np.inf, -3e38, 1e-40, 0, -1)]
patches = st.one_of(st.binary(min_size=1, max_size=2), st.sampled_from(TELLING_VALUES))


@pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")
@pytest.mark.parametrize("name", FORMATS)
@settings(seeded, max_examples=150)
@given(st.randoms(use_true_random=True), st.lists(patches, min_size=1, max_size=3))
def test_whatever_loads_can_be_posed_converted_drawn_and_saved(
    name, tmp_path_factory, random, changes
):
    data = bytearray(random.choice(SEEDS[name]))
    for patch in changes:
        at = random.randrange(len(data))
        data[at : at + len(patch)] = patch
    try:
        scene = shapeio.load(data, limits=SMALL)
    except shapeio.ShapeError:
        return
    for clip in [None, *scene.animations[:3]]:
        flat = scene.flatten(animation=clip, time=0.2)
        assert (flat.triangles < len(flat.positions)).all()
    assert scene.converted().flatten().triangles.shape == flat.triangles.shape
    with suppress(shapeio.ShapeError):
        assert np.asarray(scene.thumbnail(size=16)).shape[:2] == (16, 16)
    for extension in ("glb", "obj"):
        with suppress(shapeio.ShapeError):
            scene.save(tmp_path_factory.getbasetemp() / f"{name}.{extension}")
