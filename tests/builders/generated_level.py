"""An island with forest, roads and houses, of any size.

`python -m tests.builders.generated_level FOLDER` writes one as large as the game's own. Without
a folder, it writes examples/levels/cove again.
"""

import json
import sys
from pathlib import Path

import numpy as np

from shapeio.images.png import encode_png

from .cdae import encode
from .cdae.shape import LIST, Detail, Mesh, Node, Object, Shape
from .folders import write_folder
from .levels import encode_lines, encode_terrain, level_files, thing

SEA_LEVEL, MAX_HEIGHT = 4, 256
GROUND = {"Sand": (205, 185, 135), "Grass": (95, 130, 60), "Rock": (125, 120, 115)}
PAINTS = {"bark": (0.2, 0.1, 0.04), "leaves": (0.04, 0.17, 0.04), "wall": (0.85, 0.8, 0.7)}
PAINTS["roof"] = 0.5, 0.08, 0.04
# Each part is a paint, and the radius and height of its foot and of its top.
TREE = ("bark", 0.25, -0.5, 0.2, 1.5), ("leaves", 1.8, 1.2, 0.7, 4), ("leaves", 1.3, 3.4, 0, 6.5)
HOUSE = ("wall", 3.5, -2, 3.5, 3), ("roof", 4.2, 3, 0, 5.5)


def turned(parts, sides):
    """Solids of revolution with flat faces, which are clockwise from outside."""
    angles = np.arange(sides + 1) * 2 * np.pi / sides
    ring = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    positions, primitives = [], []
    for paint, foot, low, top, high in parts:
        under, over = ring * foot + [0, 0, low], ring * top + [0, 0, high]
        primitives.append((len(positions), 6 * sides, LIST | list(PAINTS).index(paint)))
        for i in range(sides):
            positions += [under[i], over[i], under[i + 1], under[i + 1], over[i], over[i + 1]]
    quads = np.reshape(positions, (-1, 6, 3))
    normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 1] - quads[:, 0])
    normals = (normals / np.linalg.norm(normals, axis=1, keepdims=True)).repeat(6, axis=0)
    positions, normals = (np.round(array, 4) + 0.0 for array in (positions, normals))
    return Mesh(positions, np.arange(len(positions)), primitives, normals, uvs=positions[:, 1:])


def encode_shape(parts, sides):
    details = [Detail("detail100", 100, 0), Detail("detail10", 10, 1)]
    body = Object("body", 0, [turned(parts, sides), turned(parts, 4)])
    return encode(Shape([Node("base")], [body], details, list(PAINTS)))


class Island:
    """Its middle is the world's origin, and its squares are a metre wide."""

    def __init__(self, side):
        self.side = side
        self.random = np.random.RandomState(1)  # whose numbers never change

    def height(self, x, y):
        reach = np.hypot(x, y) / (self.side / 2)
        hills = np.sin(x / 17) * np.cos(y / 23) + 0.5 * np.sin(x / 41 + y / 13)
        return np.maximum((16 + self.side / 64 + 3.5 * hills) * (1 - reach**2), 0)

    def terrain(self):
        line = np.arange(self.side, dtype=np.float32) - self.side / 2
        heights = self.height(line[None, :], line[:, None])
        layers = (heights > SEA_LEVEL + 1.5).astype(np.uint8) + (heights > 0.9 * heights.max())
        return encode_terrain(np.round(heights * (65536 / MAX_HEIGHT)), layers, list(GROUND))

    def on_ground(self, reaches, angles):
        """Reaches go from 0 in the middle to 1 at the edge."""
        x, y = (reaches * self.side / 2 * f(angles) for f in (np.cos, np.sin))
        return np.column_stack([x, y, self.height(x, y)])

    def scattered(self, count, inner, outer):
        """A position and a rotation matrix for each, in a ring."""
        shares, angles, headings = self.random.uniform(0, 1, (3, count))
        reaches = np.sqrt(inner**2 + shares * (outer**2 - inner**2))
        cos, sin, zero = np.cos(7 * headings), np.sin(7 * headings), np.zeros(count)
        axes = np.column_stack([cos, sin, zero, -sin, cos, zero, zero, zero, zero + 1])
        return np.hstack([self.on_ground(reaches, 2 * np.pi * angles), axes])

    def forest(self, count, name, digits):
        """As the game writes it, with nine digits unless a small file matters more."""
        n = f"%.{digits}g"
        line = f'{{"pos":[{n},{n},{n}],"rotationMatrix":[{",".join([n] * 9)}],"scale":{n},'
        line += f'"type":"{name}"}}\n'
        scales = self.random.uniform(0.6, 1.2, (count, 1))
        rows = np.hstack([self.scattered(count, 0.1, 0.5), scales])
        return ((line * count) % tuple(rows.ravel().tolist())).encode()

    def houses(self, count, shapes):
        rows = self.scattered(count, 0, 1)
        rows[:, :3] = self.on_ground(0.74, 2.4 * np.arange(count))  # a turn that spreads them
        for index, row in enumerate(rows.round(4).tolist()):
            shape = shapes[index % len(shapes)]
            yield thing("TSStatic", position=row[:3], rotationMatrix=row[3:], shapeName=shape)

    def roads(self, count):
        """Arcs of 14 nodes and about 120 m, each as asphalt with a line on it."""
        for _ in range(count // 2):
            reach, start = self.random.uniform((0.54, 0), (0.68, 2 * np.pi))
            arc = min(240 / (reach * self.side), 2 * np.pi) if count > 2 else 2 * np.pi
            points = self.on_ground(reach, start + np.linspace(0, arc, 14)).round(4).tolist()
            for material, width, priority in ("asphalt", 6, 10), ("line", 0.3, 5):
                nodes = [[*point, width] for point in points]
                yield thing(
                    "DecalRoad",
                    position=points[0],
                    material=material,
                    renderPriority=priority,
                    nodes=nodes,
                )


def materials(folder):
    paints = PAINTS | {"asphalt": (0.05, 0.05, 0.055), "line": (0.9, 0.9, 0.85)}
    entries = {
        name: thing("Material", mapTo=name, version=1.5, Stages=[{"baseColorFactor": [*color, 1]}])
        for name, color in paints.items()
    }
    for name in GROUND:
        texture = f"/{folder}/art/{name.lower()}.png"
        entries[name] = thing("TerrainMaterial", internalName=name, diffuseMap=texture)
        entries[name]["diffuseSize"] = 16
    return entries


def document(entries):
    lines = ",\n".join(f'  "{name}": {json.dumps(entry)}' for name, entry in entries.items())
    return f"{{\n{lines}\n}}\n".encode()


def generate(name, side, statics, roads, items, kinds=1, digits=9):
    """The content of each file of a mod, by its path. There are `kinds` of tree, and of house."""
    folder, island = f"levels/{name}", Island(side)
    files = {"info.json": document({"title": name.title()}), f"{name}.ter": island.terrain()}
    types, houses = {}, []
    for kind in range(kinds):
        tree, house = (f"{what}{kind or ''}" for what in ("fir", "house"))
        files[f"art/{tree}.cdae"] = encode_shape(TREE, 7 + kind % 24)
        files[f"art/{house}.cdae"] = encode_shape(HOUSE, 4 + kind % 3)
        files[f"forest/{tree}.forest4.json"] = island.forest(items // kinds, tree, digits)
        types[tree] = thing("TSForestItemData", shapeFile=f"/{folder}/art/{tree}.dae")
        houses.append(f"/{folder}/art/{house}.dae")
    files["art/forest/managedItemData.json"] = document(types)
    files["art/main.materials.json"] = document(materials(folder))
    for ground, color in GROUND.items():
        speckled = np.add(color, island.random.randint(-7, 8, (16, 16, 1)))
        files[f"art/{ground.lower()}.png"] = encode_png(speckled.astype(np.uint8))

    block = {"terrainFile": f"/{folder}/{name}.ter", "maxHeight": MAX_HEIGHT}
    spawn = island.on_ground(0.6, np.zeros(1))[0].round(2).tolist()
    objects = [
        thing("TerrainBlock", name="theTerrain", position=[-side / 2, -side / 2, 0], **block),
        thing("WaterPlane", name="sea", position=[0, 0, SEA_LEVEL]),
        thing("ScatterSky", name="sunsky", azimuth=140, elevation=40),
        thing("Forest", name="theForest"),
        thing("SpawnSphere", name="start", position=spawn),
        thing("SimGroup", name="Houses"),
        thing("SimGroup", name="Roads"),
    ]
    for group, members in (
        ("Houses", island.houses(statics, houses)),
        ("Roads", island.roads(roads)),
    ):
        files[f"main/MissionGroup/{group}/items.level.json"] = encode_lines(members)
    return level_files(objects, files, folder)


def example_files():
    """examples/levels/cove."""
    return generate("cove", side=128, statics=7, roads=2, items=90, digits=4)


def write_stock_level(mod, side=4096, share=1.0):
    """Returns the level's folder. `share` scales the numbers of objects."""
    counts = (round(share * count) for count in (10_000, 7_000, 650_000))
    return write_folder(Path(mod), generate("island", side, *counts, kinds=40)) / "levels/island"


if __name__ == "__main__":
    if sys.argv[1:]:
        print(write_stock_level(sys.argv[1]))
    else:
        write_folder(Path(__file__).parents[2] / "examples", example_files())
