"""A small mod, for the tests of side files."""

import json

from tests.builders import folders

SHAPE = "levels/town/art/shapes/barn/barn.cdae"
BESIDE = "levels/town/art/shapes/barn/"
MATERIALS = BESIDE + "main.materials.json"


def definition(stage=None, **fields):
    entry = {"name": "barn_paint", "mapTo": "paint", "class": "Material", "Stages": [stage or {}]}
    return json.dumps({"barn_paint": entry | fields}, indent=2, ensure_ascii=False)


def link(path):
    return json.dumps({"path": path, "type": "normal"})


def write(root, files):
    encoded = {
        name: text.encode() if isinstance(text, str) else text for name, text in files.items()
    }
    return folders.write_folder(root, encoded)


def write_zip(path, files, top=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    return folders.write_zip(path, {top + name: content for name, content in files.items()}) / top


def color_texture(scene):
    return scene.images[scene.materials[0].textures["base_color"].image]


def color_file(scene):
    return bytes(color_texture(scene).read()).decode()
