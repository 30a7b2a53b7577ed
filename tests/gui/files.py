"""What the artist has on disk, made of the project's examples."""

import json
import shutil

from tests.builders.folders import write_zip
from tests.builders.scenes import RED, image
from tests.real_files import PROJECT

EXAMPLES = PROJECT / "examples"


def furnish(home, extension):
    """The mod has only its paint. The other materials, and the paint's texture, are the game's."""
    shutil.copy(extension, home / "shapeio.zip")
    shutil.copytree(EXAMPLES, home / "examples")
    truck = (EXAMPLES / "truck.cdae").read_bytes()
    materials = json.loads((EXAMPLES / "truck.materials.json").read_bytes())
    paint = materials.pop("paint")
    paint["Stages"][0]["baseColorMap"] = "/art/paint.png"
    level = [path for path in (EXAMPLES / "levels").rglob("*") if path.is_file()]
    write_zip(
        home / "mod.zip",
        {
            "vehicles/truck/truck_tipper.cdae": truck,
            "vehicles/truck/truck_old.cdae": truck,
            "vehicles/truck/truck.cdae": truck,
            "vehicles/truck/truck.dae": (EXAMPLES / "truck.dae").read_bytes(),
            "vehicles/truck/main.materials.json": json.dumps({"paint": paint}),
            "art/shapes/pond/fish.awd": (EXAMPLES / "fish.awd").read_bytes(),
            **{path.relative_to(EXAMPLES).as_posix(): path.read_bytes() for path in level},
        },
    )
    (home / "game/content").mkdir(parents=True)
    write_zip(
        home / "game/content/art.zip",
        {"art/main.materials.json": json.dumps(materials), "art/paint.png": image([[RED]]).data},
    )
    write_zip(home / "skin.zip", {"vehicles/truck/skin.png": image([[RED]]).data})
