"""Finding a model's textures, variants, clips and sounds."""

import pytest

import shapeio
from tests.builders.bdae import Material, Model, Track, encode, mesh, pack, wrap
from tests.builders.bdae.samples import CORNERS, TRIANGLE, showing


def model(*images):
    parameters = {"texture": 0} if images else {}
    geometry = mesh("body", CORNERS, TRIANGLE, "skin")
    materials = [Material("skin", parameters=parameters)]
    return encode(Model([showing("body", "body-mesh")], [geometry], materials, list(images)))


def clip(target="body-node"):
    return wrap(encode(Model(animations=[Track(target, 1, [0, 30], CORNERS[:2])])))


def load(folder, path, content, files, **options):
    """Writes `files`, each holding its own path unless it is given with content."""
    contents = files if isinstance(files, dict) else {name: name.encode() for name in files}
    for name, data in {path: content, **contents}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return shapeio.load(folder / path, **{"assets": True} | options)


def found(scene):
    return [bytes(image.read()).decode() for image in scene.images if image.is_available]


@pytest.mark.parametrize(
    ("path", "texture"),
    [
        ("model/npc/wolf.bdae", "Texture/Avatar/FUR.tga"),
        ("model/npc/wolf.bdae", "texture/avatar/fur.pvr"),
        ("data/model/npc/wolf.bdae", "data/texture/npc/fur.png"),
        ("data/model/unsorted/npc/wolf.bdae", "data/texture/unsorted/avatar/fur.png"),
        ("loose/wolf.bdae", "loose/fur.png"),
        ("project/tools/wolf.bdae", "project/texture/avatar/fur.png"),
    ],
)
def test_the_right_texture_wins_over_namesakes(tmp_path, path, texture):
    top = path.partition("model/")[0] if "model/" in path else path.partition("/")[0] + "/"
    files = [texture, f"{top}texture/a/fur.tga"]
    scene = load(tmp_path, path, model("texture/avatar/Fur.tga"), files)
    assert (found(scene), scene.warnings) == ([texture], [])


def test_a_bare_name_is_sought_in_texture_folders_first(tmp_path):
    files = ["icons/fur.tga", "textures/deep/fur.png"]
    assert found(load(tmp_path, "model/wolf.bdae", model("fur.tga"), files)) == files[1:]


def test_nothing_is_opened_unless_asked(tmp_path):
    scene = load(tmp_path, "model/a.bdae", model("texture/a.tga"), ["texture/a.tga"], assets=False)
    assert found(scene) == []


@pytest.mark.parametrize("path", ["game/model/a.bdae", "game/a.bdae"])
def test_a_path_cannot_leave_the_root(tmp_path, path):
    images = "../secret.png", "../../secret.png", str(tmp_path / "secret.png")
    scene = load(tmp_path, path, model(*images), ["secret.png"])
    assert found(scene) == []
    assert scene.warnings == [f"texture {image!r} was not found" for image in images]


@pytest.mark.parametrize(
    ("images", "expected"),
    [((), ["wolf"]), (("fur.tga",), ["wolf"]), (("fur.tga", "eye.tga"), ["fur", "eye"])],
)
def test_the_viewers_namesake_serves_models_with_at_most_one_image(tmp_path, images, expected):
    files = [f"texture/npc/{name}.png" for name in ("wolf", "fur", "eye")]
    scene = load(tmp_path, "model/npc/wolf.bdae", model(*images), files)
    assert found(scene) == [f"texture/npc/{name}.png" for name in expected]
    assert scene.materials[0].textures["base_color"].image == 0


@pytest.mark.parametrize(
    ("own", "variants", "others"),
    [
        ("boar", "boar_01 boar_red", "boars"),
        ("boar_02", "boar boar_01", "bear_01"),
        ("pup_dragon_blue", "pup_dragon_gold pup_dragon_red", "pup_cat_red"),
        ("axe_lvl2_world", "axe_lvl2_world_b", "axe_lvl2_a axe_lvl2_b axe_lvl2_c"),
        ("wolf_grey", "", "wolf_black"),
    ],
)
def test_variants(tmp_path, own, variants, others):
    files = [f"texture/npc/{name}.png" for name in f"{own} {variants} {others}".split()]
    scene = load(tmp_path, "model/npc/it.bdae", model(f"texture/{own}.tga"), files)
    names = [found(scene)[index] for index in scene.materials[0].variants]
    assert names == [f"texture/npc/{name}.png" for name in variants.split()]


def test_unsorted_models_have_no_variants(tmp_path):
    files = ["texture/unsorted/wall_01.png", "texture/unsorted/wall_02.png"]
    scene = load(tmp_path, "model/unsorted/a.bdae", model("texture/wall_01.tga"), files)
    assert (found(scene), scene.materials[0].variants) == (files[:1], [])


@pytest.mark.parametrize("folder", ["anim", "animations/wolf"])
def test_clips_are_attached_in_order_and_bad_ones_reported(tmp_path, folder):
    files = {"Walk.bdae": clip(), "idle.bdae": clip(), "cut.bdae": clip()[:50], "note.txt": b""}
    files = {f"model/npc/{folder}/{name}": data for name, data in files.items()}
    files["model/npc/animations/bear/roar.bdae"] = clip()
    scene = load(tmp_path, "model/npc/wolf.bdae", model(), files)
    assert [(c.name, c.channels[0].target) for c in scene.animations] == [("idle", 0), ("Walk", 0)]
    (warning,) = scene.warnings
    assert "cut.bdae" in warning


def test_another_models_clip_is_skipped(tmp_path):
    scene = load(tmp_path, "model/wolf.bdae", model(), {"model/anim/fly.bdae": clip("wing-node")})
    assert scene.animations == []
    assert scene.warnings == ["skipped model/anim/fly.bdae: it moves nothing in this model"]


def test_sounds(tmp_path):
    files = ["sound/sfx_wolf_howl.wav", "sound/sfx_bear.wav", "sound/wolf.txt"]
    scene = load(tmp_path, "model/npc/wolf.bdae", model(), files)
    assert scene.extras["sounds"] == [str(tmp_path / files[0])]


def test_assets_come_from_packs(tmp_path):
    files = {
        "model/npc/wolf.bdae": wrap(model("texture/fur.tga")),
        "model/npc/anim/run.bdae": clip(),
    }
    (tmp_path / "res.bin").write_bytes(pack(files))
    (tmp_path / "res_t.bin").write_bytes(pack({"texture/fur.tga": b"packed"}))
    scene = shapeio.load(tmp_path / "res.bin/model/npc/wolf.bdae", assets=tmp_path / "res_t.bin")
    assert (found(scene), [each.name for each in scene.animations]) == (["packed"], ["run"])
