"""Clip files: alone, attached, and found for a shape."""

from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.cdae import encode, encode_dsq, samples
from tests.builders.cdae.samples import CORNERS, single
from tests.builders.cdae.shape import ARBITRARY_SCALE, BLEND, Node, Sequence, Shape, turn
from tests.real_files import PROJECT

from .mods import write

ARM = Node("arm", translation=(1, 2, 3), rotation=turn((1, 2, 0), 70))
KEYS = {"rotations": {0: [turn((0, 1, 1), 40)] * 2}, "translations": {0: CORNERS[:2]}}


def clip_file(name="run"):
    return encode_dsq(single(sequences=[Sequence(name, 1, 2, **KEYS)]))


@pytest.mark.parametrize("version", [22, 24, 26])
def test_a_clip_file_loads_alone(version):
    scene = shapeio.load(encode_dsq(samples.walker(), version))
    (clip,) = scene.animations
    assert (scene.nodes, scene.version, scene.warnings) == ([], str(version), [])
    assert (clip.name, clip.duration, clip.cyclic) == ("walk", 2, True)
    assert [(each.target, each.target_id) for each in clip.channels] == [(None, "arm")] * 2
    assert clip.extras["ground_translations"].tolist() == [[0, 4, 0]]


@pytest.mark.parametrize("names", [[], ["a"], ["a", "b"], ["ab"] * 200], ids=len)
def test_a_clip_file_is_told_from_a_shape_whatever_its_nodes(names):
    data = encode_dsq(Shape([*map(Node, names)], [], sequences=[Sequence("idle", 1, 0)]))
    assert shapeio.load(data).animations[0].name == "idle"


def test_older_clip_files_are_refused_by_number():
    with pytest.raises(shapeio.UnsupportedError, match="DSQ clip file of version 21"):
        shapeio.load(encode_dsq(samples.walker(), 21))


@pytest.mark.parametrize("flags", [0, BLEND])
@pytest.mark.parametrize("up", [None, "Y"])
def test_an_attached_clip_moves_a_shape_as_its_own_would(flags, up):
    shape = single(node=ARM, sequences=[Sequence("wave", 1, 2, flags, **KEYS)])
    scene = shapeio.load(encode(shape, 24))
    scene = scene.converted(up) if up else scene
    (clip,) = scene.attach(encode_dsq(replace(shape, nodes=[Node("ARM")])))
    own, attached = (scene.flatten(0, each, 0.7).positions for each in (0, clip))
    assert_allclose(attached, own, atol=1e-4)
    assert scene.warnings == []


def test_an_attached_clip_moves_the_copied_bones_of_a_carried_skin():
    shape = samples.carried_arm()
    shape.nodes[0].parent = 2
    scene = shapeio.load(encode(shape, 24))
    (clip,) = scene.attach(encode_dsq(shape))
    assert_allclose(*(scene.flatten(0, each, 2).positions for each in (clip, 0)), atol=1e-4)


@pytest.mark.parametrize(
    ("factors", "degrees", "warning_count"),
    [((2, 2, 2), 45, 0), ((2, 1, 1), 0, 0), ((2, 1, 1), 45, 1)],
)
def test_scale_along_turned_axes_is_a_warning_if_it_shears(factors, degrees, warning_count):
    keys = {"scales": {0: [factors]}, "scale_rotations": {0: [turn((0, 0, 1), degrees)]}}
    scene = shapeio.load(
        encode_dsq(single(sequences=[Sequence("s", 1, 1, ARBITRARY_SCALE, **keys)]))
    )
    assert scene.animations[0].channels[0].values.tolist() == [[*factors]]
    assert len(scene.warnings) == warning_count


@pytest.fixture
def load_player(tmp_path):
    def load(files):
        files = {"shapes/player.dts": encode(single(materials=[]), 24)} | files
        return shapeio.load(write(tmp_path, files) / "shapes/player.dts", assets=[tmp_path])

    return load


def names(scene):
    return [clip.name for clip in scene.animations]


@pytest.mark.parametrize(
    ("script", "folder"),
    [
        ("shapes/player.cs", "./"),
        ("scripts/armor.cs", ""),
        ("all.cs", "./shapes/"),
        ("x.cs", "~/shapes/"),
    ],
)
def test_the_constructor_lists_and_names_the_clips(load_player, script, folder):
    text = f"""
        datablock TSShapeConstructor(Other) {{ baseShape = "x.dts"; sequence0 = "c.dsq no"; }};
        datablock TSShapeConstructor(PlayerDts) {{
            baseShape = "{folder}Player.dts";
            sequence10 = "{folder}a b.dsq";
            sequence2 = "{folder}C.DSQ walk";
            sequence3 = "{folder}gone.dsq jump";
        }};
    """
    clips = {f"shapes/{name}.dsq": clip_file() for name in ("a b", "c", "player_unlisted")}
    scene = load_player({script: text} | clips)
    assert names(scene) == ["walk", "run"]
    assert scene.animations[0].channels[0].target == 0
    name = script.split("/")[-1]
    assert scene.warnings == [f"1 of the clip files that {name} lists were not found: gone.dsq"]


def test_the_constructor_may_add_and_edit_clips_on_load(load_player):
    text = """
        singleton TSShapeConstructor(PlayerDts) { baseShape = "./player.dts"; };
        function PlayerDts::onLoad(%this) {
            %this.addSequence("./anims/a.dsq", "walk", 0, -1);
            %this.renameSequence("WALK", "stroll");
            %this.setSequenceCyclic("stroll", true);
        }
    """
    scene = load_player({"shapes/player.cs": text, "shapes/anims/a.dsq": clip_file()})
    assert (names(scene), scene.animations[0].cyclic) == (["stroll"], True)


def test_without_a_constructor_clips_are_named_after_the_shape(load_player):
    stored_names = {"player_1": "run", "player_die": "fall", "Player_Sit": "fall"}
    stored_names |= {"player_big_run": "no", "players": "no"}
    files = {f"shapes/{file}.dsq": clip_file(name) for file, name in stored_names.items()}
    scene = load_player(
        files | {"shapes/player_big.dts": "", "shapes/player_cut.dsq": clip_file()[:40]}
    )
    assert names(scene) == ["run", "die", "Sit"]
    (warning,) = scene.warnings
    assert "player_cut.dsq" in warning


def test_a_model_of_another_format_is_no_clip_file(load_player):
    scene = load_player({"shapes/player_tip.dsq": (PROJECT / "examples/truck.dae").read_bytes()})
    assert scene.warnings == ["player_tip.dsq is no clip file of Torque's, but dae"]
    assert scene.animations == []
