"""TorqueScript and loose JSON, and the constructors that are written in them."""

import pytest

import shapeio
from shapeio.files.archive import locate
from shapeio.files.search import Search
from shapeio.games.beamng.constructor import find_constructor
from shapeio.games.beamng.scripts import loose_json, torque_script
from shapeio.games.beamng.scripts.syntax import SideFileError

from .mods import write


def test_objects_take_the_form_of_json():
    text = """
        $Group = new SimGroup(Town) {
            class = "Scripted"; size [ 1 ]= 2 SPC 3
            new DecalRoad() { Node = "1 2"; node="3 4"; /* Node = "5 6"; */ };
        };
        datablock Data(Child : town);
    """
    road = {"class": "DecalRoad", "nodes": ["1 2", "3 4"]}
    assert list(torque_script.objects(text)) == [
        {"class": "SimGroup", "name": "Town", "size[1]": "2 3", "childs": [road]},
        {"class": "Data", "name": "Child", "size[1]": "2 3"},
    ]


@pytest.mark.parametrize("fault", ["a = ;", "a b;", "a[1 = 2;", "= 1;", 'a = "open;\n'])
def test_a_fault_in_a_script_loses_only_its_field(fault):
    found = []
    with pytest.raises(SideFileError, match="line 2"):
        found.extend(torque_script.objects(f'new A() {{\n{fault} new B() {{ x = "1"; }}; }};'))
    assert found[0]["childs"] == [{"class": "B", "x": "1"}]


def test_a_missing_brace_does_not_swallow_the_next_material():
    found = []
    with pytest.raises(SideFileError, match="'}'"):
        found.extend(torque_script.objects("singleton M(a) { x = 1; singleton M(b) { };"))
    assert [entry["name"] for entry in found] == ["a", "b"]


def test_objects_may_not_nest_without_end():
    with pytest.raises(SideFileError, match="less nesting"):
        list(torque_script.objects("new A() {" * 5000))


@pytest.mark.parametrize("text", ['{"a":1}\n\n{"b":[2]}\n', '[{\n"a": 1},\n{b = [2,]}]'])
def test_a_file_of_many_json_objects(text):
    assert list(loose_json.objects(text)) == [{"a": 1}, {"b": [2]}]


SCRIPT = """
    singleton TSShapeConstructor(TreeDae) { baseShape = "./tree.dae"; unit = "0.5"; };
    function TreeDae::onLoad(%this) { %this.addImposter("25", 4, 0, 0, "256", 1, 0); }
    function Other::onLoad(%this) { %this.removeNode("no"); }
"""
JSON = """{
    "unit": 0.5,
    "imposters": [{"size": 25, "equatorSteps": 4, "dimension": 256, "includePoles": true}]
}"""


@pytest.mark.parametrize(
    "files", [{"tree.cs": SCRIPT}, {"Tree.dae.asset.json": JSON}], ids=["script", "json"]
)
@pytest.mark.parametrize("shape", ["tree.dae", "tree.cached.dts"])
def test_a_constructor_beside_a_shape(tmp_path, files, shape):
    write(tmp_path, files | {shape: ""})
    search = Search([shapeio.Assets().root(str(tmp_path))], locate(tmp_path / shape))
    constructor = find_constructor(search, [])
    assert constructor.settings.number("unit", 1) == 0.5
    assert constructor.calls == [("addimposter", ["25", "4", "0", "0", "256", "1", "0"])]
