"""Real levels, beyond the placements and heights that the cases' own script checks."""

import numpy as np

import shapeio
from tests.real_files import CASES, needs_cases

pytestmark = needs_cases
GRIDMAP = CASES / "levels/techdemo/levels/GridMap"
WEST_COAST = CASES / "levels/research/levels/west_coast_usa"


def points_of(scene, node):
    return np.concatenate([each.positions for each in scene.meshes[node.mesh].primitives])


def test_gridmap_has_all_its_shapes_and_its_roads_lie_on_its_ground():
    level, field = shapeio.load_map(GRIDMAP), shapeio.load_heights(GRIDMAP)
    assert level.extras["missing_models"] == []
    roads = [node for node in level.nodes if node.extras.get("class") == "DecalRoad"]
    assert sum(len(node.extras["objects"]) for node in roads) == 38

    points = np.concatenate([points_of(level, node) for node in roads if node.mesh is not None])
    places = points[:, :2] - field.origin
    on_samples = (np.abs(places - places.round()) < 1e-4).all(axis=1)
    columns, rows = places[on_samples].round().astype(int).T
    gaps = points[on_samples, 2] - field.heights[rows, columns]
    assert len(gaps) > 1000
    assert 0.004 < gaps.min() <= gaps.max() < 0.04


def test_west_coasts_roads_pass_through_their_nodes():
    level = shapeio.load_map(WEST_COAST, forest=False)
    (node,) = [node for node in level.nodes if node.name == "crossing_white"]
    centres = points_of(level, node).reshape(-1, 2, 3).mean(axis=1)
    starts = np.array([each["nodes"][0][:3] for each in node.extras["objects"]])
    assert np.linalg.norm(starts[:, None] - centres, axis=2).min(axis=1).max() < 0.05
