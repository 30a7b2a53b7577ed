"""Searching an installed game, and the slowest real shapes: `python -m tests.bench.beamng`."""

import json
import tempfile
import time
import zipfile
from pathlib import Path

import shapeio
from shapeio.files import search
from tests.real_files import CORPUS, EXPECTED, HAS_CORPUS, PROJECT

from .library import unzstd
from .measuring import at_most, median_seconds, print_table

ARCHIVES, MEMBERS, MEMBERS_PER_FOLDER, MATERIALS_PER_FILE = 172, 200_000, 100, 10
TRUCK = PROJECT / "examples" / "truck.cdae"


def material_file(folder, slots):
    def entry(slot):
        maps = ("baseColorMap", "normalMap", "roughnessMap")
        stage = {key: f"/{folder}/Texture_{i}.png" for i, key in enumerate(maps, 1)}
        return {"mapTo": slot, "class": "Material", "version": 1.5, "Stages": [stage, {}, {}, {}]}

    return json.dumps({slot: entry(slot) for slot in slots}, indent=2)


def write_game(game):
    """Every folder has a material file, which makes 2,000 of them."""
    (game / "content").mkdir(parents=True)
    for number in range(ARCHIVES):
        top = "art" if number == 0 else f"{('levels', 'vehicles')[number % 2]}/Thing_{number}/art"
        with zipfile.ZipFile(game / f"content/{number}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for member in range(-(-MEMBERS // ARCHIVES)):
                group, place = divmod(member, MEMBERS_PER_FOLDER)
                folder = f"{top}/shapes/Group_{group}"
                if place:
                    archive.writestr(f"{folder}/Texture_{place}.dds", b"", zipfile.ZIP_STORED)
                else:
                    slots = [f"m{number}_{group}_{i}" for i in range(MATERIALS_PER_FILE)]
                    archive.writestr(f"{folder}/main.materials.json", material_file(folder, slots))


def write_mod(mod, undefined_count):
    """A shape whose materials the mod defines, with the game's textures."""
    folder = mod / "levels/mine/art/shapes"
    folder.mkdir(parents=True)
    slots = [material.name for material in shapeio.load(TRUCK).materials][undefined_count:]
    (folder / "main.materials.json").write_text(material_file("art/shapes/Group_0", slots))
    (folder / TRUCK.name).write_bytes(TRUCK.read_bytes())
    return folder / TRUCK.name


def game_rows(top):
    game = top / "game"
    write_game(game)
    shape, lacking = write_mod(top / "mod", 0), write_mod(top / "lacking", 1)
    time.sleep(0.1)  # a time stamp that fresh is not trusted

    def first_search(path):
        search._recent_roots.clear()
        scene = shapeio.load(path, assets=[game])
        assert scene.images
        assert all(image.is_available for image in scene.images)

    def listing():
        return [zipfile.ZipFile(path).namelist() for path in game.glob("content/*.zip")]

    searches = (lambda: first_search(shape), lambda: first_search(lacking))
    theirs, usual, worst = median_seconds(listing, *searches, repeats=3)
    work, against = (
        f"First search of {ARCHIVES} zips, {MEMBERS:,} members",
        "`zipfile` listing them",
    )
    yield at_most(1, work, against, usual, theirs)
    row = at_most(1, "The same, reading all 2,000 material files in vain", against, worst, theirs)
    yield row._replace(target="", is_met=None)

    for path, work in (shape, "Each further shape"), (lacking, "The same, with an undefined slot"):
        loads = (
            lambda each=each, path=path: shapeio.load(path, assets=each) for each in ([game], True)
        )
        yield at_most(1.2, work, "`assets=True`", *median_seconds(*loads, repeats=201))


def shape_rows():
    """base.dts, and any other real shape that is over the target."""
    for key, expected in EXPECTED.items():
        if not key.lower().endswith((".dts", ".cdae")) or "error" in expected:
            continue
        path = CORPUS / key
        is_compressed = shapeio.load(path).extras.get("header", {}).get("compression")
        decode = unzstd if is_compressed else len
        calls = (lambda p=path: shapeio.load(p), lambda p=path, d=decode: d(p.read_bytes()))
        row = at_most(15, f"`load` of {path.name}", "reading it", *median_seconds(*calls))
        if path.name == "base.dts" or not row.is_met:
            yield row


def rows():
    with tempfile.TemporaryDirectory() as top:
        yield from game_rows(Path(top))
    if HAS_CORPUS:
        yield from shape_rows()


if __name__ == "__main__":
    print_table(rows())
