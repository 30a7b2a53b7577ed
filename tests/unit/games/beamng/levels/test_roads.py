"""Roads, decals and water."""

import numpy as np
import pytest

from shapeio import LimitError, Limits
from shapeio.games.beamng.levels import roads
from tests.builders.levels import FOLDER, HOLE, encode_lines, encode_script, thing

from .support import (
    QUARTER_TURN,
    areas,
    block,
    corners,
    document,
    nodes_of,
    only_warning,
    terrain,
)

ROUGH = np.random.RandomState(0).randint(0, 4, (17, 17))
FLAT = terrain(np.ones((17, 17)))
STRAIGHT = [[2, 8, 50, 3], [14, 8, 50, 3]]
WINDING = [[2, 2, 0, 2], [8, 4, 0, 3], [13, 9, 0, 1], [6, 13, 0, 2]]


def road(nodes=STRAIGHT, material="tar", **fields):
    return thing("DecalRoad", nodes=nodes, material=material, **fields)


def gaps(scene, kind="DecalRoad"):
    """The height above the drawn ground, at the corners and the middle of each triangle."""
    ground, paint = corners(scene, "TerrainBlock"), corners(scene, kind)
    points = np.vstack([paint.reshape(-1, 3), paint.mean(axis=1)])
    plans = np.dstack([ground[..., :2], np.ones(ground.shape[:2])])
    weights = np.column_stack([points[:, :2], np.ones(len(points))]) @ np.linalg.inv(plans)
    under = weights.min(axis=2).argmax(axis=0)
    return points[:, 2] - (weights[under, np.arange(len(points))] * ground[under, :, 2]).sum(axis=1)


@pytest.mark.parametrize("step", [1, 3])
def test_a_road_lies_just_above_the_ground_that_is_drawn(level, step):
    scene = level([block(), road(WINDING)], terrain(ROUGH), terrain_step=step)
    np.testing.assert_allclose(gaps(scene), roads.LOWEST_LIFT, atol=1e-4)
    assert (areas(corners(scene, "DecalRoad"))[:, 2] > 0).all()


@pytest.mark.parametrize("objects", [[], [block()]])
def test_a_road_covers_its_band_and_its_texture_is_upright(level, objects):
    scene = level([*objects, road(textureLength=4)], FLAT)
    assert areas(corners(scene, "DecalRoad"))[:, 2].sum() == pytest.approx(36)
    (part,) = scene.meshes[nodes_of(scene, "DecalRoad")[0].mesh].primitives
    x, y, z = part.positions.T
    np.testing.assert_allclose(part.uvs.T, [(9.5 - y) / 3, (2 - x) / 4], atol=1e-6)
    np.testing.assert_allclose(z, 1 if objects else 50, atol=0.01)
    assert len(np.unique(part.positions, axis=0)) > 0.9 * len(part.positions)


@pytest.mark.parametrize(("looped", "is_closed"), [(True, True), ("1", True), ("0", False)])
def test_a_looped_road_returns_to_its_start(level, looped, is_closed):
    nodes = [[0, 0, 0, 2], [20, 0, 0, 2], [20, 20, 0, 2], [0, 20, 0, 2]]
    x, y, _ = corners(level([road(nodes, looped=looped)]), "DecalRoad").reshape(-1, 3).T
    assert ((x < 2) & (abs(y - 10) < 3)).any() == is_closed


def test_a_road_follows_a_catmull_rom_curve(level):
    nodes = np.array([[0, 0, 0, 2], [20, 0, 0, 2], [20, 20, 0, 2], [0, 20, 0, 2]])
    edges = level([road(nodes.tolist())]).meshes[0].primitives[0].positions
    centres = edges.reshape(-1, 2, 3).mean(axis=1)[:, :2]
    for point in *nodes[:, :2], np.array([-1, 9, 9, -1]) @ nodes[:, :2] / 16:
        assert np.linalg.norm(centres - point, axis=1).min() < 0.5


def test_a_hairpin_does_not_fold_over(level):
    scene = level([road([[0, 0, 0, 6], [9, 0, 0, 6], [9, 2, 0, 6], [0, 2, 0, 6]])])
    assert areas(corners(scene, "DecalRoad"))[:, 2].min() > -1e-3


def test_holes_and_the_terrains_edge_cut_a_road(level):
    layers = np.zeros((17, 17))
    layers[:, 4:6] = HOLE
    scene = level([block(), road([[-5, 8, 0, 2], [30, 8, 0, 2]])], terrain(ROUGH, layers))
    assert areas(corners(scene, "DecalRoad"))[:, 2].sum() == pytest.approx(28)


def test_a_lower_priority_lies_on_top_and_no_two_roads_coincide(level):
    scene = level([block(), road(material="line", renderPriority=2), road(), road()], FLAT)
    line, tar = (
        np.unique(scene.meshes[node.mesh].primitives[0].positions[:, 2])
        for node in nodes_of(scene, "DecalRoad")
    )
    assert 1 < tar[0] < tar[1] < line[0] < 1.05


def test_a_road_over_objects_keeps_to_its_bridge(level):
    nodes = [[1, 8, 1, 1], [4, 8, 1, 1], [8, 8, 6, 1], [12, 8, 6, 1]]
    heights = gaps(level([block(), road(nodes, overObjects=True)], FLAT))
    assert heights.min() > 0
    assert heights.max() > 5


def test_too_much_road_is_laid_roughly(level, monkeypatch):
    monkeypatch.setattr(roads, "_MOST_CUT_PARTS", 10)
    scene = level([block(), road()], terrain(np.arange(17)[:, None] + np.arange(17)))
    assert 0 < gaps(scene).min() <= gaps(scene).max() < 0.1
    assert areas(corners(scene, "DecalRoad"))[:, 2].sum() == pytest.approx(36)
    assert any("only roughly" in each for each in scene.warnings)


def test_what_is_left_out(level):
    (path,) = nodes_of(level([road(material="Road_Invisible")]), "DecalRoad")
    assert (path.mesh, path.extras["objects"][0]["nodes"].tolist()) == (None, STRAIGHT)
    assert not level([road(), thing("MeshRoad", nodes=STRAIGHT)], roads=False).meshes
    assert not level([road(), road([]), road(STRAIGHT[:1])], region=(20, 0, 30, 9)).meshes
    assert level([road()], region=(6, 0, 7, 9)).meshes


@pytest.mark.parametrize("nodes", [[[1, 2, 3]] * 2, [[1, 2, 3, 1e30]] * 2, [[1] * 4, ["x"]], 5])
def test_bad_nodes_cost_one_road(level, nodes):
    scene = level([road(), road(nodes), road()])
    assert "line 2: DecalRoad is skipped" in only_warning(scene)
    assert len(corners(scene, "DecalRoad")) == 4


def test_roads_are_within_the_limits(level):
    with pytest.raises(LimitError, match="generated_triangles"):
        level([block(), road(WINDING)], FLAT, limits=Limits(generated_triangles=100))


def test_roads_over_holes_share_one_limit_whatever_their_materials(level):
    files, limits = terrain(ROUGH, np.full((17, 17), HOLE)), Limits(generated_triangles=1000)
    wide = [road([[0, 8, 0, 16], [16, 8, 0, 16]], material=f"paint{i}") for i in range(8)]
    level([block(), *wide[:1]], files, limits=limits)
    with pytest.raises(LimitError, match="generated_triangles"):
        level([block(), *wide], files, limits=limits)


def test_a_road_moves_with_its_prefab_and_names_its_material(level):
    tar = thing("Material", name="tar", mapTo="unmapped", Stages=[{"diffuseColor": [1, 0, 0, 1]}])
    files = {"a.prefab": encode_script(road()), "main.materials.json": document(tar=tar)}
    scene = level(
        [thing("Prefab", filename=f"{FOLDER}/a.prefab", rotationMatrix=QUARTER_TURN)], files
    )
    np.testing.assert_allclose(scene.bounds()[:, :2], [[-9.5, 2], [-6.5, 14]])
    assert (scene.materials[0].base_color, scene.warnings) == ((1, 0, 0, 1), [])


def test_a_mesh_road_is_a_closed_solid(level):
    nodes = [[0, 0, 5, 4, 2, 0, 0, 1], [10, 0, 5, 4, 2, 0, 0, 1]]
    scene = level([thing("MeshRoad", nodes=nodes, topMaterial="tar", sideMaterial="wall")])
    faces = corners(scene, "MeshRoad")
    assert scene.bounds().tolist() == [[0, -2, 3], [10, 2, 5]]
    assert (areas(faces) * (faces[:, 0] - 1)).sum() / 3 == pytest.approx(80)
    flat = scene.flatten()
    assert ((flat.normals[flat.triangles[:, 0]] * areas(faces)).sum(axis=1) > 0).all()
    assert flat.materials[areas(faces)[:, 2] > 0].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("water", "box"),
    [
        (thing("River", nodes=[[0, 0, 2, 4, 9], [8, 0, 2, 4, 9]]), [[0, -2, 2], [8, 2, 2]]),
        (thing("WaterBlock", position=[1, 1, 3], scale=[4, 6, 9]), [[-1, -2, 3], [3, 4, 3]]),
        (thing("WaterPlane", position=[99, 99, 4]), [[0, 0, 4], [16, 16, 4]]),
    ],
)
def test_water(level, water, box):
    scene = level([block(), water | {"baseColor": [0, 255, 0, 255]}], FLAT)
    faces = corners(scene, water["class"])
    assert [faces.min(axis=(0, 1)).tolist(), faces.max(axis=(0, 1)).tolist()] == box
    assert (areas(faces)[:, 2] > 0).all()
    assert nodes_of(scene, water["class"])[0].role == "water"
    assert scene.materials[-1].base_color[:3] == (0, 1, 0)


def test_a_ground_plane_reaches_beyond_the_objects(level):
    plane = thing("GroundPlane", material="grid", squareSize=10, scaleU=2)
    scene = level([plane, thing("SpawnSphere", position=[50, 0, 9])])
    assert scene.bounds().tolist() == [[-100, -100, 0], [150, 100, 0]]
    assert (scene.flatten().uvs[-1].tolist(), scene.materials[0].name) == ([30, -10], "grid")


def decal_files(row, **fields):
    return {
        "main.decals.json": document(instances={"arrow": [row]}),
        "art/decals/managedDecalData.json": document(arrow={"material": "paint", **fields}),
    }


@pytest.mark.parametrize(
    "atlas",
    [
        {"texRows": 4, "texCols": 2},
        {"textureCoords[3]": "0.5 0.25 0.5 0.25"},
        {"textureCoords": [[0] * 4] * 3 + [[0.5, 0.25, 0.5, 0.25]]},
    ],
)
def test_a_decal_on_a_wall_shows_its_part_of_the_atlas(level, atlas):
    scene = level([], decal_files([3, 2, 0, 0, 0, 5, 0, -1, 0, -1, 0, 0, 77], **atlas))
    flat = scene.flatten()
    x, _, z = flat.positions.T
    np.testing.assert_allclose(flat.uvs.T, [0.75 + x / 4, 0.375 - (z - 5) / 8])
    assert areas(corners(scene, "Decal")).sum(axis=0).tolist() == [0, -4, 0]


def test_a_decal_on_the_ground_is_draped(level):
    row = [0, 4, 0, 8, 8, int(ROUGH[8, 8]), 0, 0, 1, 0.6, 0.8, 0]
    scene = level([block()], terrain(ROUGH) | decal_files(row))
    np.testing.assert_allclose(gaps(scene, "Decal"), roads.HIGHEST_LIFT, atol=1e-4)
    assert areas(corners(scene, "Decal"))[:, 2].sum() == pytest.approx(16, abs=1e-3)


def test_a_decal_of_an_unknown_type(level):
    files = {"main.decals.json": encode_lines([{"instances": {"arrow": [[1] * 12]}}])}
    assert only_warning(level([], files)).endswith("(1): arrow")
