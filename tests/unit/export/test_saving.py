"""What holds for every format: options, and the checks on a scene made by hand."""

import numpy as np
import pytest

import shapeio
from shapeio import Camera, Layer, Light, Lod, Material, Morph, Skybox, Texture, _core
from shapeio.export import WRITERS, save
from tests.builders import edits
from tests.builders.scenes import floats, quarters


def everything():
    scene = edits.waving()
    scene.materials = [Material("paint", textures={"base_color": Texture(0)})]
    scene.images, scene.lights, scene.cameras = [quarters()], [Light("sun")], [Camera("eye")]
    scene.skyboxes, scene.lods = [Skybox("sky", [0] * 6)], [Lod("near")]
    return scene


PART = "meshes[0].primitives[0]"
VERTICES, KEYS = f"{PART}.vertices", "animations[0].channels[0]"
FAULTS = [
    ("axes", "Z", "must be an Axes"),
    ("nodes", None, "must be a list"),
    ("meshes", [None], "must be a Mesh, not NoneType"),
    (f"{PART}.triangles", np.array([[0, 1, 4]]), "index 4, but the number of vertices is 4"),
    (f"{PART}.triangles", np.array([[0, 1, -1]]), "index -1"),
    (f"{PART}.triangles", np.array([[0, 1, (1 << 32) + 1]]), "index 4294967297"),
    (f"{PART}.triangles", floats([[0, 1, 2]]), "must hold integers, not float32"),
    (f"{PART}.triangles", np.arange(3), "shape (n, 3), not (3,)"),
    (f"{PART}.triangles", [[0, 1, 2]], "numpy array, not list"),
    (f"{PART}.material", 1, "the number of materials is 1"),
    (f"{PART}.material", "paint", "must be an index, not str"),
    (f"{PART}.vertices", np.zeros((4, 3)), "must be a Vertices"),
    (f"{VERTICES}.positions", np.zeros((4, 2)), "shape (n, 3)"),
    (f"{VERTICES}.positions", np.zeros((4, 3), object), "must hold numbers"),
    (f"{VERTICES}.normals", np.zeros((3, 3)), "shape (4, 3)"),
    (f"{VERTICES}.colors", np.zeros((4, 2)), "shape (4, 3 or 4)"),
    (f"{VERTICES}.colors", np.zeros((4, 3), np.int32), "uint8 or floats"),
    (f"{VERTICES}.uv_sets", [np.zeros((5, 2))], "shape (4, 2)"),
    (f"{VERTICES}.uv_sets", np.zeros((4, 2)), "a list of arrays"),
    (f"{VERTICES}.weights", None, "numpy array"),
    (f"{VERTICES}.joints", np.full((4, 3), -1), "index -1"),
    (f"{VERTICES}.targets", [shapeio.MorphTarget()], "each of 0 morphs"),
    ("meshes[0].morphs", [Morph("a", "much")], "a finite number"),
    ("nodes[1].name", 5, "must be a str"),
    ("nodes[1].parent", 1, "before its children"),
    ("nodes[1].parent", -1, "index -1"),
    ("nodes[1].matrix", np.identity(3), "shape (4, 4)"),
    ("nodes[1].matrix", edits.TURNED.T, "last column"),
    ("nodes[1].instances", np.identity(4), "shape (n, 4, 4)"),
    ("nodes[1].role", "decor", "must be one of 'model'"),
    ("nodes[1].lod", 1, "number of LODs"),
    ("nodes[3].mesh", True, "must be an index"),
    ("nodes[3].materials", [0, 0], "each of 1 primitives"),
    ("skins[0].joints", [0, 1, 9], "index 9"),
    ("skins[0].inverse_binds", np.zeros((2, 4, 4)), "shape (3, 4, 4)"),
    ("materials[0].base_color", (1, 1, 1), "4 finite numbers"),
    ("materials[0].textures", {"base_color": Texture(1)}, "number of images"),
    ("materials[0].textures", {"diffuse": Texture(0)}, "'diffuse'"),
    ("materials[0].layers", [Layer(Texture(0), None)], "must be a Texture"),
    ("images[0].data", "text", "bytes or None"),
    ("lights[0].kind", "area", "'area'"),
    ("cameras[0].shift", 1, "a list"),
    ("skyboxes[0].basis", np.identity(4), "shape (3, 3)"),
    ("lods[0].size", None, "finite number"),
    (f"{KEYS}.target", 5, "number of nodes is 5"),
    (f"{KEYS}.times", floats([0, 2, 1]), "never fall"),
    (f"{KEYS}.values", np.zeros((3, 3)), "shape (3, 4)"),
]


def spoiled(place, value):
    scene = everything()
    exec(f"scene.{place} = value", {"scene": scene, "value": value})
    return scene


@pytest.mark.parametrize(("place", "value", "fault"), FAULTS)
def test_error_names_the_element_and_its_field(tmp_path, place, value, fault):
    for extension in WRITERS:
        with pytest.raises(ValueError, match=r"^scene\.") as caught:
            save(spoiled(place, value), tmp_path / f"a{extension}")
        assert all(text in str(caught.value) for text in (*place.split("."), fault))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("place", "value", "fault"), FAULTS)
def test_c_is_safe_without_those_checks(place, value, fault):
    try:
        content, _ = _core.encode("dae", spoiled(place, value), {}, shapeio.Limits())
    except (ValueError, TypeError, AttributeError, OverflowError):
        return
    assert shapeio.load(content).format == "dae"


@pytest.mark.parametrize(
    ("format", "place", "value", "message"),
    [
        ("fbx", "version", "", "no writer for 'fbx'"),
        ("dae", f"{KEYS}.path", "colour", "unknown path 'colour'"),
        ("dae", f"{VERTICES}.positions", np.empty((0, 1 << 31), "f4"), "too wide"),
    ],
)
def test_c_says_what_it_cannot_take(format, place, value, message):
    with pytest.raises(ValueError, match=message):
        _core.encode(format, spoiled(place, value), {}, shapeio.Limits())


def test_error_has_the_name_of_the_element(tmp_path):
    scene = everything()
    scene.skins[0].joints, scene.skins[0].inverse_binds = [0], np.identity(4)[None]
    with pytest.raises(ValueError, match=r"nodes\[4\] \('body'\).*'square'.*skin's joints is 1"):
        save(scene, tmp_path / "a.glb")


@pytest.mark.parametrize("extension", [".cdae", ".dae", ".awd"])
def test_game_formats_refuse_a_matrix_that_is_no_number(tmp_path, extension):
    with pytest.raises(ValueError, match=r"'arm'\)\.matrix must hold finite"):
        save(spoiled("nodes[1].matrix", np.diag([np.nan, 1, 1, 1])), tmp_path / f"a{extension}")


@pytest.mark.parametrize("extension", WRITERS)
def test_any_type_and_layout_of_numbers_gives_the_same_file(tmp_path, extension):
    odd = everything()
    part = odd.meshes[0].primitives[0]
    part.triangles = np.asfortranarray(part.triangles, np.int64)
    part.vertices.positions = part.positions[::-1].astype(np.int32)[::-1]
    part.vertices.uv_sets = [part.uvs.astype(">f4")]
    part.vertices.joints = part.joints.astype(np.int16)
    odd.nodes[1].parent = np.int64(0)
    usual = everything()
    usual.meshes[0].primitives[0].triangles = part.triangles.astype(np.uint32, order="C")
    usual.meshes[0].primitives[0].vertices.joints = part.joints.astype(np.uint32)
    files = []
    for scene in odd, usual:
        save(scene, tmp_path / f"a{extension}")
        files.append((tmp_path / f"a{extension}").read_bytes())
    assert files[0] == files[1]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.fbx", {}, "must end in"),
        ("a.glb", {"materials": True}, "materials=True"),
        ("a.dae", {"compression": "zstd"}, "compression='zstd'"),
        ("a.cdae", {"compression": "lzma"}, "it takes 'none' or 'zstd'"),
        ("a.dae", {"layout": "round"}, "'flat' or 'lods'"),
    ],
)
def test_option_that_a_format_lacks_is_refused(tmp_path, name, options, message):
    with pytest.raises(ValueError, match=message):
        save(everything(), tmp_path / name, **options)


def test_source_is_replaced_only_in_place(tmp_path):
    save(edits.named("door"), tmp_path / "a.cdae")
    scene = shapeio.load(tmp_path / "a.cdae")
    scene.nodes[0].name = "hood"
    with pytest.raises(FileExistsError, match="replace an input"):
        scene.save(tmp_path / "a.cdae")
    scene.save(tmp_path / "a.cdae", in_place=True)
    assert shapeio.load(tmp_path / "a.cdae").nodes[0].name == "hood"
