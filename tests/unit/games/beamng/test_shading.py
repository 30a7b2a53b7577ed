"""What the forms and defaults of a definition mean."""

import json

import pytest

import shapeio
from tests.builders.cdae import encode
from tests.builders.cdae.samples import single

from .mods import color_file, definition, write


@pytest.fixture
def load(tmp_path):
    def load(text, *images):
        files = {"a.cdae": encode(single()), "materials.json": text} | {
            name: name for name in images
        }
        return shapeio.load(write(tmp_path, files) / "a.cdae", assets=True)

    return load


@pytest.mark.parametrize("color", [[[1, 0.5, 0, 1]], [1, 0.5, 0, 1], ["1 0.5 0 1", None]], ids=str)
@pytest.mark.parametrize("more", [{}, {"version": 1.5, "activeLayers": 2}], ids=str)
def test_each_key_may_list_a_value_for_each_layer(load, color, more):
    entry = {
        "class": "Material",
        "mapTo": "paint",
        "baseColorMap": ["b.png", "dirt.png"],
        "opacityMap": [None, "mask.png"],
        "baseColorFactor": color,
        "metallicFactor": [0.5, 1],
        "roughnessFactor": [0.25],
    }
    scene = load(json.dumps({"m": entry | more}), "b.png", "dirt.png", "mask.png")
    (material,) = scene.materials
    assert (color_file(scene), scene.warnings) == ("b.png", [])
    assert (material.base_color, material.metallic, material.roughness) == (
        (1, 0.5, 0, 1),
        0.5,
        0.25,
    )
    assert (list(material.textures), len(material.layers)) == (["base_color"], 1)


@pytest.mark.parametrize(
    ("stage", "fault"),
    [
        ({"roughnessFactor": "rough"}, "roughnessFactor is 'rough', not a number"),
        ({"metallicFactor": "0,5"}, "metallicFactor is '0,5', not a number"),
        ({"baseColorFactor": [1, "x", 0]}, "baseColorFactor is [1, 'x', 0], not a list of numbers"),
        ({"normalMap": 7}, "normalMap is 7, not text"),
        ({"vertColor": "maybe"}, "vertColor is 'maybe', not true or false"),
    ],
)
def test_a_value_of_the_wrong_type_is_a_warning(load, stage, fault):
    (warning,) = load(definition(stage, version=1.5)).warnings
    assert warning.endswith(f"materials.json, material 'paint': {fault}")


def test_a_metallic_map_needs_its_factor(load):
    assert load(definition({"metallicMap": "m.png"}, version=1.5)).materials[0].metallic == 0


def test_before_version_1_5_the_roughness_factor_replaces_the_specular_power(load):
    stage = {"pixelSpecular": True, "specularPower": 30, "roughnessFactor": 0.75}
    assert load(definition(stage)).materials[0].roughness == 0.75


@pytest.mark.parametrize(("name", "space"), [("g.data.png", "linear"), ("g.color.png", None)])
def test_an_emissive_data_map_is_linear(load, name, space):
    scene = load(definition({"emissiveMap": name}, version=1.5), name)
    assert scene.images[0].extras.get("color_space") == space


def test_a_script_may_be_named_like_json(load):
    scene = load('// old\nsingleton Material(paint) { diffuseMap[0] = "a.png"; };', "a.png")
    assert (color_file(scene), scene.warnings) == ("a.png", [])


def test_a_list_of_switches_is_no_colour(load):
    entry = {"class": "Material", "mapTo": "paint", "vertColor": [False, True]}
    assert not load(json.dumps({"m": entry})).materials[0].vertex_colors
