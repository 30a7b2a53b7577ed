import json

import numpy as np
import pytest

from tests.builders.levels import FOLDER, encode_forest, encode_lines, thing

from .support import QUARTER_TURN, SHAPE, document, nodes_of, only_warning, placed, positions

FOREST = [thing("Forest", dataFile=f"{FOLDER}/vale.forest")]
OAK = {"pos": [1, 2, 3], "rotationMatrix": QUARTER_TURN, "scale": 2, "type": "oak"}
OAK_ROW = [1, 2, 3, 0, 0, -(0.5**0.5), 0.5**0.5, 2]
OAK_MATRIX = [[0, -2, 0, 1], [2, 0, 0, 2], [0, 0, 2, 3], [0, 0, 0, 1]]
TYPES = {
    "art/forest/managedItemData.json": document(
        a={"internalName": "Oak", "shapeFile": "art/o.dae"}
    ),
    "art/o.cdae": SHAPE,
}
LINES = "forest/oak.forest4.json"
FORMS = {
    LINES: encode_lines([OAK]),
    "vale.forest.json": document(instances={"oak": [OAK_ROW], "fir": []}),
    "vale.forest": encode_forest(["fir", "oak"], [(1, *OAK_ROW)]),
}


@pytest.mark.parametrize("paths", [[path] for path in FORMS] + [list(FORMS)])
def test_only_the_newest_form_counts(level, paths):
    scene = level(FOREST, TYPES | {path: FORMS[path] for path in paths})
    np.testing.assert_allclose(placed(scene, "ForestItem"), [OAK_MATRIX], atol=1e-6)
    assert len(scene.flatten().triangles) == 1


def test_types_from_a_script_and_unknown_ones(level):
    files = {
        "art/forest/managedItemData.cs": b'datablock ForestItemData(oak) {shapeFile="art/o.dae";};',
        "art/o.cdae": SHAPE,
        LINES: encode_lines([OAK, {"type": "elm"}, OAK] * 50),
        "forest/more.forest4.json": encode_lines([OAK]),
    }
    scene = level(FOREST, files)
    counts = [(n.name, len(n.instances), n.mesh) for n in nodes_of(scene, "ForestItem")]
    assert counts == [("oak", 101, 0), ("elm", 50, None)]
    assert only_warning(scene).endswith("(1): elm")


def test_leaving_it_out(level):
    files = TYPES | {LINES: encode_lines([OAK, OAK | {"pos": [50, 0, 0]}])}
    assert positions(level([], files), "ForestItem") == []
    assert positions(level(FOREST, files, forest=False), "ForestItem") == []
    assert positions(level(FOREST, files, region=(0, 0, 9, 9)), "ForestItem") == [[1, 2, 3]]


@pytest.mark.parametrize(
    "content",
    [
        encode_lines([{"id": {"a": ["]\\", 1, None]}} | OAK | {"last": True}]),
        encode_lines([{key.upper(): value for key, value in OAK.items()}]),
        encode_lines([OAK | {"pos": "1 2 3", "scale": [2]}]),
        b"\xef\xbb\xbf// oaks\r\n\r\n" + json.dumps(OAK).encode() + b", // one",
        json.dumps(OAK).encode("utf-16"),
        json.dumps(OAK, indent=2).encode(),
        json.dumps([OAK], indent=2).encode(),
        encode_lines([OAK | {"pos": ["1", "2", "3"], "type": " oak"}]).replace(
            b"oak", b"\\u006fak"
        ),
    ],
)
def test_lines_as_people_write_them(level, content):
    scene = level(FOREST, TYPES | {LINES: content})
    assert placed(scene, "ForestItem").tolist() == [OAK_MATRIX]
    assert nodes_of(scene, "ForestItem")[0].mesh == 0


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (b"oak", "'{'"),
        (b'{"type":"oak"', "'}'"),
        (b'{"type":"oak\\', "a closing quote"),
        (b'{type:"oak"}', "a name in double quotes"),
        (b'{"type" "oak"}', "':'"),
        (b'{"pos":[1,2,3]}', 'a "type"'),
        (b'{"pos":1}', "a list of numbers"),
        (b'{"pos":[1,2]}', "a number"),
        (b'{"pos":[1,2,1e99]}', "a number below a billion"),
        (b'{"type":"oak","scale":1e30}', "a number below a billion"),
        (b'{"pos":[1,2,3,4]}', "the end of the numbers"),
        (b'{"id":}', "a value"),
        (b'{"id":[[1]', "a value"),
        (b'{"id":["a', "a closing quote"),
    ],
)
def test_a_bad_line_is_one_warning(level, line, expected):
    scene = level(FOREST, TYPES | {LINES: FORMS[LINES] + line + b"\n" + FORMS[LINES]})
    assert len(placed(scene, "ForestItem")) == 2
    assert f"oak.forest4.json, line 2: expected {expected}" in only_warning(scene)


@pytest.mark.parametrize(
    ("files", "cause", "count"),
    [
        ({}, "was not found", 0),
        ({"vale.forest": b"text"}, "does not start with FKDF", 0),
        ({"vale.forest": FORMS["vale.forest"][:-1]}, "truncated", 0),
        ({"vale.forest": encode_forest(["oak"], [(1, *OAK_ROW)])}, "not among its 1 types", 0),
        ({"vale.forest": encode_forest(["oak"], [(0, *OAK_ROW), (0, *[np.nan] * 8)])}, "1 item", 1),
        ({"old.forest.json": document(instances={"oak": [OAK_ROW, [1], "x"]})}, "2 items", 1),
    ],
)
def test_bad_old_files(level, files, cause, count):
    scene = level(FOREST, TYPES | files)
    assert cause in only_warning(scene)
    assert len(placed(scene, "ForestItem")) == count
