"""The files of a BeamNG or Torque level."""

import json
import struct

import numpy as np

HOLE = 255
FOLDER = "levels/vale"


def short_strings(names):
    return b"".join(bytes([len(name.encode())]) + name.encode() for name in names)


def encode_terrain(heights, layers=0, names=("Grass",), version=9):
    """`heights` are as stored: with the usual maxHeight, 32 to the metre."""
    heights = np.asarray(heights, "<u2")
    painted = np.broadcast_to(layers, heights.shape).astype(np.uint8).tobytes()
    body = heights.tobytes() + painted * (5 if version == 8 else 1)
    tail = struct.pack("<I", len(names)) + short_strings(names)
    return struct.pack("<BI", version, len(heights)) + body + tail


def encode_old_terrain(heights, opacities):
    """Version 3. `opacities` has a map for each of up to 8 textures; None leaves a slot empty."""
    square = (256, 256)
    names = ["" if each is None else name for name, each in opacities.items()]
    maps = (np.broadcast_to(each, square) for each in opacities.values() if each is not None)
    parts = [b"\3", np.broadcast_to(heights, square).astype("<u2").tobytes(), bytes(256 * 256)]
    parts += [short_strings([*names, *[""] * 8][:8]), *(m.astype("u1").tobytes() for m in maps)]
    return b"".join(parts) + bytes(8)


def encode_forest(types, items):
    """Each item is a type's index, x, y, z, a quaternion as stored, and a scale."""
    head = b"FKDF\1" + struct.pack("<I", len(types)) + short_strings(types)
    return head + struct.pack("<I", len(items)) + b"".join(struct.pack("<B8f", *i) for i in items)


def encode_lines(objects):
    return "".join(json.dumps(each, separators=(",", ":")) + "\n" for each in objects).encode()


def encode_script(entry):
    """An object in the form of JSON, with its "childs" and "nodes", as TorqueScript."""

    def text(value):
        return " ".join(map(str, value)) if isinstance(value, list | tuple) else value

    fields = {k: v for k, v in entry.items() if k not in ("class", "name", "childs", "nodes")}
    lines = [f'{key} = "{text(value)}";' for key, value in fields.items()]
    lines += [f'Node = "{text(node)}";' for node in entry.get("nodes", ())]
    lines += [encode_script(child).decode() for child in entry.get("childs", ())]
    heading = f"new {entry['class']}({entry.get('name', '')}) {{"
    return "\n".join([heading, *lines, "};"]).encode()


def thing(kind, **fields):
    return {"class": kind, **fields}


def level_files(objects, files=None, folder=FOLDER):
    """A mod with one level, whose objects are in one group. `files` start at the level's folder."""
    own = {
        "info.json": b'{"title": "Vale"}\n',
        "main/items.level.json": encode_lines([thing("SimGroup", name="MissionGroup")]),
        "main/MissionGroup/items.level.json": encode_lines(objects),
    }
    return {f"{folder}/{path}": content for path, content in (own | (files or {})).items()}


def seeds():
    """The first byte of each says what it is: see targets/level.c."""
    ramp = np.arange(25).reshape(5, 5) * 9
    layers = np.where(ramp == 54, HOLE, ramp // 100)
    files = {f"{v}.ter": b"\0" + encode_terrain(ramp, layers, "ab", v) for v in (7, 8, 9)}
    files["3.forest"] = b"\1" + encode_forest(["oak", "fir"], [(1, 1, 2, 3, 0, 0, 0, 1, 2)] * 2)
    item = {"ctxid": {"a": [1, '\\"']}, "pos": [1.5, -2e-3, 3], "scale": 2, "type": "oak"}
    items = [
        item,
        {"TYPE": "fir", "pos": "1 2 3", "scale": ["2"], "rotationMatrix": list(range(9))},
    ]
    files["forest4.json"] = b"\2" + encode_lines(items) + b"// end\n{"
    road = thing("DecalRoad", nodes=[[1, 2.5], [3, 4]], a=[True, False, None, {"b": "c"}], d=-2)
    files["level.json"] = b"\4" + encode_lines([road, road | {"nodes": [[1, 2], []]}]) + b" \n{a"
    nodes = [[x, y, 1, 1.5, 0.5, 0, 0, 1] for x, y in [(-1, 0), (2, 1), (3, 3), (2, 3), (9, 9)]]
    files["road"] = b"\3" + np.array(nodes, "<f4").tobytes()
    return files
