import json

import numpy as np

from tests.builders.cdae import encode_mesh
from tests.builders.levels import FOLDER, encode_terrain, thing

# Clockwise from above, as the game has its fronts.
SHAPE = encode_mesh([(0, 0, 0), (0, 1, 0), (1, 0, 0)], [(0, 1, 2)])
QUARTER_TURN = [0, 1, 0, -1, 0, 0, 0, 0, 1]
"""Takes x to y."""


def static(shape="rock", **fields):
    return thing("TSStatic", shapeName=f"/{FOLDER}/art/{shape}.dae", **fields)


def block(**fields):
    return thing("TerrainBlock", name="land", terrainFile=f"/{FOLDER}/land.ter", **fields)


def terrain(metres, *arguments, **options):
    return {"land.ter": encode_terrain(np.multiply(metres, 32), *arguments, **options)}


def document(**entries):
    return json.dumps(entries).encode()


def nodes_of(scene, kind):
    return [node for node in scene.nodes if node.extras.get("class") == kind]


def placed(scene, kind="TSStatic"):
    """The world matrix of each placement of a class."""
    matrices = [np.zeros((0, 4, 4))]
    for node, world in zip(scene.nodes, scene.world_matrices(), strict=True):
        if node.extras.get("class") == kind:
            matrices.append(world[None] if node.instances is None else world @ node.instances)
    return np.concatenate(matrices)


def positions(scene, kind="TSStatic"):
    return sorted(placed(scene, kind)[:, :3, 3].round(4).tolist())


def corners(scene, kind):
    """(triangles, 3, 3): what the nodes of a class draw, in world space."""
    flat = scene.flatten()
    indices = [scene.nodes.index(node) for node in nodes_of(scene, kind)]
    return flat.positions[flat.triangles[np.isin(flat.nodes, indices)]].astype(float)


def areas(triangles):
    """(triangles, 3): each one's normal, as long as its area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def only_warning(scene):
    (warning,) = [each for each in scene.warnings if "no material file defines" not in each]
    return warning
