"""Real BDAE files and textures against second witnesses."""

from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from shapeio.files.archive import Archive
from tests.real_files import CORPUS, needs_corpus, real_file

pytestmark = needs_corpus
PARSER_FILES = CORPUS / "bdae" / "fata1error404+oac-bdae-parser"


def numbers(element, width):
    return np.array(element.text.split(), float).reshape(-1, width)


def transform_of(step):
    """The matrix of a COLLADA translate, rotate or scale; the identity for any other element."""
    matrix = np.identity(4)
    if step.tag.endswith("}translate"):
        matrix[:3, 3] = numbers(step, 3)
    elif step.tag.endswith("}scale"):
        matrix[:3, :3] *= numbers(step, 3)
    elif step.tag.endswith("}rotate"):
        *axis, degrees = numbers(step, 4)[0]
        cross = np.cross(np.identity(3), np.divide(axis, np.linalg.norm(axis) or 1))
        angle = np.radians(degrees)
        matrix[:3, :3] += np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    return matrix


def worlds_by_sid(parent, above):
    for node in parent.findall("{*}node"):
        world = np.linalg.multi_dot([above, np.identity(4), *map(transform_of, node)])
        yield node.get("sid"), world
        yield from worlds_by_sid(node, world)


@pytest.fixture(scope="module")
def source():
    """What example.dae says, with a column of weights for each joint."""
    root = ElementTree.parse(real_file("example.bdae").with_suffix(".dae")).getroot()

    def array(name):
        return root.find(f".//{{*}}source[@id='Line001-mesh-{name}']")[0]

    joints = array("skin-joints").text.split()
    counts = numbers(root.find(".//{*}vcount"), 1).astype(int).ravel()
    columns, entries = numbers(root.find(".//{*}v"), 2).astype(int).T
    weights = np.zeros((len(counts), len(joints)))
    rows = np.repeat(np.arange(len(counts)), counts)
    weights[rows, columns] = numbers(array("skin-weights"), 1)[entries, 0]

    worlds = dict(worlds_by_sid(root.find(".//{*}visual_scene"), np.identity(4)))
    matrices = [worlds[joint] for joint in joints] @ numbers(array("skin-bind_poses"), 16).reshape(
        -1, 4, 4
    )
    matrices = matrices @ numbers(root.find(".//{*}bind_shape_matrix"), 4)
    points = np.column_stack([numbers(array("positions"), 3), np.ones(len(counts))])
    return SimpleNamespace(
        joints=joints,
        weights=weights,
        skinned=np.einsum("vj,jab,vb->va", weights, matrices, points)[:, :3],
        normals=numbers(array("normals"), 3),
        uvs=numbers(array("map-channel1"), 2),
        triangles=numbers(root.find(".//{*}p"), 3).astype(int),
    )


@pytest.mark.parametrize("name", ["example.bdae", "example32.bdae"])
def test_the_dragon_matches_its_collada_source(name, source):
    scene = shapeio.load(real_file(name))
    (part,) = scene.meshes[0].primitives
    weights = np.zeros((len(part.positions), len(source.joints)))
    np.add.at(weights, (np.arange(len(weights))[:, None], part.joints), part.weights)

    assert [scene.nodes[joint].extras["sid"] for joint in scene.skins[0].joints] == source.joints
    for got, expected in [
        (scene.flatten().positions, source.skinned),
        (part.normals, source.normals),
        (part.uvs, source.uvs),
        (weights, source.weights),
    ]:
        assert_allclose(got[part.triangles], expected[source.triangles], atol=2e-6)
    assert scene.warnings == []


def test_real_arrays_are_views_of_the_file():
    data = real_file("example.bdae").read_bytes()
    (part,) = shapeio.load(data).meshes[0].primitives
    for view in part.positions, part.tangents, part.uvs, part.joints, part.weights, part.triangles:
        assert np.shares_memory(view, np.frombuffer(data, np.uint8))


def test_the_dragons_material():
    scene = shapeio.load(real_file("example.bdae"))
    (material,) = scene.materials
    assert (material.unlit, material.alpha_mode, material.double_sided) == (True, "clip", True)
    assert material.alpha_cutoff == pytest.approx(0.05)
    image = scene.images[material.textures["base_color"].image]
    assert image.path == "texture/avatar/puppy_dragon_blue.tga"


def test_the_inconsistent_box_says_what_is_wrong():
    scene = shapeio.load(CORPUS / "bdae" / "converted" / "box_nested_animation.bdae")
    assert "8 influence records for 36 vertices" in scene.warnings[0]
    assert_array_equal(scene.flatten().bounds.round(), [(-1, -1, -1), (1, 1, 1)])


def test_the_sky_finds_its_texture():
    scene = shapeio.load(real_file("city_sky.bdae"), assets=True)
    assert scene.images[0].pixels().shape == (512, 512, 4)
    assert scene.materials[0].vertex_colors


def test_etc1_matches_its_png_twin():
    pvr, png = (
        shapeio.Image(data=(PARSER_FILES / "texture" / name).read_bytes()).pixels()
        for name in ("sky_city.pvr", "sky_city.png")
    )
    # The twin's converter took the texels for linear, and encoded them as sRGB once more.
    encoded = 255 * (1.055 * (pvr / 255) ** (1 / 2.4) - 0.055)
    assert np.abs(encoded - png).max() <= 1


def test_pvrtc_thumbnails_decode_from_an_lzma_pack():
    files = Archive(PARSER_FILES / "city_new.bin").files
    paths = [path for path in files if "/thumbnails/" in path]
    tiles = np.array([shapeio.Image(location=files[path]).pixels() for path in paths[::10]], float)
    assert tiles.shape == (24, 128, 128, 4)
    # Blocks in the wrong order would make their edges stand out from their insides.
    steps = np.abs(np.diff(tiles, axis=2)).mean(axis=(0, 1, 3))
    assert 0 < steps[3::4].mean() < 1.5 * steps[1::4].mean()
