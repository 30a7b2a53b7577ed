"""Placed models, their collision, and the sky."""

import numpy as np
import pytest

from shapeio import LimitError, Limits, load, load_map
from shapeio.images.png import encode_png
from tests.builders import bdae
from tests.builders import maps as build

TREE = "Model/Scene/Tree.bdae"
QUARTER_TURN = 0, 0.5**0.5, 0, 0.5**0.5
PNG = encode_png(np.full((2, 2, 3), 99, np.uint8))
BOX = build.encode_collision([build.solid(3)])


def tiles(objects=None, paths=(TREE,)):
    return {"0001_0000.itm": build.encode_objects(1, 0, objects or [build.placed()], paths)}


def map_with(assets, *arguments, **options):
    """A pack that holds its own models."""
    pack = build.encode_zip({**build.game_paths(tiles(*arguments)), **assets})
    return load_map(pack, **options)


def only(scene, role):
    """The geometry of one role, whether `flatten` would draw it or not."""
    for node in scene.nodes:
        node.role = "model" if node.role == role else "sky"
    return scene.flatten()


def volume(flat):
    a, b, c = flat.positions[flat.triangles].astype(float).transpose(1, 0, 2)
    return (np.cross(a, b) * c).sum() / 6


def test_instances_share_one_mesh_and_stand_where_they_are_placed():
    objects = [build.placed(0, (1, 2, 3), QUARTER_TURN, (2, 1, 1)), build.placed(1)]
    scene = map_with({"model/scene/tree.bdae": build.encode_model()}, objects, [TREE, TREE.lower()])
    assert [(node.name, node.mesh) for node in scene.nodes] == [("Tree", 0), ("Tree", 0)]
    assert scene.nodes[0].extras == {"path": TREE, "type": 2, "serial": 7, "tile": (1, 0)}
    want = [(65, 2, 3), (65, 2, 1), (65, 4, 3)]
    np.testing.assert_allclose(scene.flatten().positions[:3], want, atol=1e-5)


def test_a_model_looks_as_it_does_by_itself():
    mirrored = build.shown("child", translation=(0, 1, 0), scale=(-1, 1, 1))
    model = build.encode_model(nodes=[build.shown(rotation=QUARTER_TURN, children=[mirrored])])
    scene = map_with({TREE: bdae.wrap(model)})
    got, want = scene.flatten(), load(model).flatten()
    assert len(scene.nodes) == 1
    corners = got.positions[got.triangles] - (64, 0, 0)
    np.testing.assert_allclose(corners, want.positions[want.triangles], atol=1e-5)


@pytest.mark.parametrize("name", bdae.seeds())
def test_every_kind_of_model_is_placed_at_rest(name):
    model = bdae.seeds()[name]
    alone, scene = load(model), map_with({TREE: model})
    got, want = scene.flatten(), alone.flatten()
    visible = np.array([alone.nodes[node].visible for node in want.nodes], bool)
    corners = got.positions[got.triangles] - (64, 0, 0)
    np.testing.assert_allclose(corners, want.positions[want.triangles[visible]], atol=1e-4)
    is_reported = any("at rest" in warning for warning in scene.warnings)
    assert is_reported == bool(alone.animations or alone.lights or alone.cameras)


def test_missing_models_are_named_empties_with_one_warning():
    paths = [TREE, "model/rock.bdae", "effects/fire.beff", "model/obj/phy.bdae", "model/bad.bdae"]
    objects = [build.placed(index, (index, 0, 0)) for index in (0, 0, 1, 2, 3, 4, -1)]
    assets = {"model/bad.bdae": build.encode_model()[:200], paths[3]: build.encode_model()}
    scene = map_with(assets, objects, paths)

    assert [n.name for n in scene.nodes] == ["Tree", "Tree", "rock", "fire", "phy", "bad", "object"]
    assert (scene.meshes, scene.nodes[2].translation.tolist()) == ([], [65, 0, 0])
    assert scene.extras["missing_models"] == [TREE, "model/rock.bdae", "model/bad.bdae"]
    (summary,) = [warning for warning in scene.warnings if "Tree" in warning]
    assert "(3)" in summary
    assert any(w.startswith("skipped") and "bad.bdae" in w for w in scene.warnings)


def test_an_object_that_is_nowhere_is_skipped():
    scene = map_with({}, [build.placed(0, (np.nan, 0, 0)), build.placed(scale=(0, 0, 0))])
    assert len(scene.nodes) == 1
    assert any("not a number" in warning for warning in scene.warnings)


GROUND = {"0001_0000.trn": build.encode_ground(1, 0), **tiles()}
MODELS = {"model/scene/tree.bdae": build.encode_model()}
TEXTURES = {"texture/bark.tga": PNG, "texture/tiles/grass.tga": PNG}
COLLISION = {"model/scene/tree.phy": BOX}
LAYOUTS = {
    "vale.bin": {
        "vale.bin": build.encode_pack(GROUND),
        "res.bin": build.encode_zip(MODELS, signature=b"GBMP"),
        "res_t.bin": build.encode_zip(TEXTURES),
        "model_phy.bin": build.encode_zip(COLLISION),
    },
    "world/vale": {**build.game_paths(GROUND), **MODELS, **TEXTURES, **COLLISION},
    "data/terrain/vale.trn": {
        **build.viewer_paths(GROUND),
        "data/terrain/physics.zip": build.encode_zip(COLLISION),
        "data/model/unsorted/scene/tree.bdae": build.encode_model(),
        "data/model/unsorted/elsewhere/tree.bdae": b"another tree",
        "data/texture/unsorted/bark.png": PNG,
        "data/texture/unsorted/tiles/grass.png": PNG,
    },
}


@pytest.mark.parametrize("path", LAYOUTS)
def test_assets_are_found_around_the_map_when_asked(tmp_path, path):
    source = build.write_tree(tmp_path, LAYOUTS[path]) / path
    scene = load_map(source, collision=True)
    assert scene.warnings == []
    assert sorted(node.role for node in scene.nodes) == ["collision", "ground", "model"]
    assert [bytes(image.read()) for image in scene.images] == [PNG, PNG]
    for bare in load(source), load_map(source, assets=False):
        assert (len(bare.meshes), bare.images[0].is_available) == (1, False)


def test_assets_elsewhere(tmp_path):
    build.write_tree(tmp_path, {"a/b/tree.bdae": b"x", "a/scene/tree.bdae": build.encode_model()})
    scene = load_map(build.encode_pack(tiles()), assets=tmp_path)
    assert scene.nodes[0].mesh == 0


def test_a_model_path_does_not_lead_outside(tmp_path):
    paths = ["../tree.bdae", str(tmp_path / "tree.bdae")]
    pack = build.encode_pack(tiles([build.placed(0), build.placed(1)], paths))
    build.write_tree(tmp_path, {"map/vale.bin": pack, "tree.bdae": build.encode_model()})
    assert load_map(tmp_path / "map/vale.bin").extras["missing_models"] == paths


def test_a_small_archive_with_a_tile_and_one_model_is_a_map():
    assert load(build.encode_zip({**tiles(), **MODELS})).format == "oac"
    assert load(build.encode_zip(MODELS)).format == "bdae"


def test_models_share_images_and_buildings_have_interiors():
    scene = map_with({**MODELS, **TEXTURES, "model/scene/tree_inside.bdae": build.encode_model()})
    assert [(node.name, node.parent) for node in scene.nodes] == [
        ("Tree", None),
        ("Tree_inside", 0),
    ]
    assert (len(scene.meshes), len(scene.images)) == (2, 1)


def test_sky_and_hills_enclose_the_map_but_are_not_drawn():
    sky = {f"model/skybox/vale_{name}.bdae": build.encode_model() for name in ("sky", "hill")}
    scene = map_with(sky)
    dome, hills = (node for node in scene.nodes if node.role == "sky")
    assert dome.scale[0] > hills.scale[0] > 64 / 2
    assert [material.unlit for material in scene.materials] == [True, True]
    assert len(scene.flatten().triangles) == 0


@pytest.mark.parametrize(
    ("shape", "bounds", "solid_volume"),
    [
        (build.solid(3, (1, 2, 3), (1, 2, 3)), [(0, 0, -4), (2, 6, 0)], 48),
        (build.solid(3, half_size=(1, 2, 3), yaw=np.pi / 2), [(-2, -3, -1), (2, 3, 1)], 48),
        (build.solid(4, half_size=(1, 2, 3)), [(-1, -3, -2), (1, 3, 2)], 12 * np.pi),
        (build.solid(2, half_size=(1, 0, 3)), [(-1, -3, 0), (1, 3, 0)], 0),
        (
            build.solid_mesh([(0, 0, 0), (1, 0, 0), (0, 0, 2)], [(0, 1, 2, 0)], (5, 0, 0)),
            [(5, 0, 0), (6, 2, 0)],
            0,
        ),
    ],
    ids=["box", "turned box", "cylinder", "rectangle", "mesh"],
)
def test_collision_follows_its_object(shape, bounds, solid_volume):
    assets = {"model/scene/tree.phy": build.encode_collision([build.solid_mesh([], []), shape])}
    assert len(map_with(assets).nodes) == 1
    flat = only(map_with(assets, collision=True), "collision")
    np.testing.assert_allclose(flat.bounds - (64, 0, 0), bounds, atol=1e-5)
    assert volume(flat) == pytest.approx(solid_volume, rel=0.03)


def test_navigation_is_in_world_space():
    corners = [(64, 1, 0), (64, 1, 4), (68, 1, 4)]
    pack = build.encode_pack({"0001_0000.nav": build.encode_navigation(1, 0, corners, [(0, 1, 2)])})
    assert only(load_map(pack, navigation=True), "navigation").positions.tolist() == [
        list(corner) for corner in corners
    ]


@pytest.mark.parametrize(("limit", "value"), [("expanded_items", 20_000), ("elements", 1_000)])
def test_limits_bound_what_instances_multiply(limit, value):
    assets = {TREE: build.encode_model(nodes=[build.shown(f"n{i}") for i in range(100)])}
    limits = Limits(**{limit: value})
    assert len(map_with(assets, [build.placed()] * 10, limits=limits).nodes) == 10
    with pytest.raises(LimitError, match=limit):
        map_with(assets, [build.placed()] * 1000, limits=limits)


def test_limits_count_what_the_wrappers_of_all_models_unpack_to():
    wrapper = build.encode_zip({"odd name": build.encode_model().ljust(100_000, b"\0")})
    assets = {f"model/{index}.bdae": wrapper for index in range(5)}
    objects, limits = list(map(build.placed, range(5))), Limits(decompressed_bytes=300_000)
    assert len(map_with(assets, objects[:2], list(assets), limits=limits).meshes) == 2
    with pytest.raises(LimitError, match="decompressed_bytes"):
        map_with(assets, objects, list(assets), limits=limits)
