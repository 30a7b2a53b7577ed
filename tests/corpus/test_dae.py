"""Each real .dae against the shape that the game compiled from it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.folders import write_folder
from tests.real_files import CASES, CORPUS, needs_corpus, real_file

pytestmark = needs_corpus

SOURCES = [path for root in (CORPUS, CASES) for path in sorted(root.rglob("*.[dD][aA][eE]"))]
TWINS = {
    source: twin
    for source in SOURCES
    for twin in map(source.with_suffix, (".cdae", ".cached.dts"))
    if twin.is_file()
}
ANIMATED = [source for source in TWINS if b"<channel" in source.read_bytes()]
# The game compiled these under a TSShapeConstructor that is not among the files.
CONSTRUCTORS = {
    "DNE.dae": ('unit = "0.025";', ""),
    "tree_douglasfir_bush_b.dae": (
        "",
        '%this.setDetailLevelSize("100", "150"); %this.setDetailLevelSize("70", "100");',
    ),
}


def each_of(sources):
    return pytest.mark.parametrize("source", sources or [None], ids=lambda path: path and path.name)


def as_the_game_imports(source, folder):
    """With its constructor, and with the half turn that a Y-up file gets there."""
    if source.name in CONSTRUCTORS:
        fields, calls = CONSTRUCTORS[source.name]
        script = (
            f"singleton TSShapeConstructor(C) {{{fields}}}; function C::onLoad(%this) {{{calls}}}"
        )
        write_folder(folder, {"x.dae": source.read_bytes(), "x.cs": script.encode()})
        return shapeio.load(folder / "x.dae", assets=True)
    scene = shapeio.load(source)
    for node in scene.nodes:
        if scene.axes.up == "Y" and node.parent is None:
            node.matrix = np.diag([-1, 1, -1, 1]) @ node.matrix
    return scene


def in_order(rows):
    """The game reorders triangles. Sorting each coordinate spares us matching them."""
    return np.sort(rows, axis=0)


def objects_of(scene):
    shown = (node for node in scene.nodes if node.mesh is not None)
    return {
        (node.name, node.lod, node.role): [
            (len(part.triangles), None if slot is None else scene.materials[slot].name)
            for part, slot in zip(
                scene.meshes[node.mesh].primitives, scene.materials_of(node), strict=True
            )
        ]
        for node in shown
    }


def surface_of(scene, **moment):
    """The centre, area vector and middle UV of each triangle."""
    flat = scene.converted(up="Z", uv_origin="bottom-left").flatten(**moment)
    a, b, c = flat.positions[flat.triangles].astype(float).transpose(1, 0, 2)
    uvs = np.zeros((len(a), 2)) if flat.uvs is None else flat.uvs[flat.triangles].mean(axis=1)
    return in_order((a + b + c) / 3), in_order(np.cross(b - a, c - a)), in_order(uvs)


def assert_same_surface(ours, theirs):
    for got, expected in zip(ours, theirs, strict=True):
        tolerance = 1e-3 * np.abs(expected).max(initial=1e-3)
        assert_allclose(got, expected, atol=tolerance)


@each_of(list(TWINS))
def test_a_source_gives_the_objects_of_its_twin(source, tmp_path):
    ours, theirs = as_the_game_imports(source, tmp_path), shapeio.load(TWINS[source])
    assert [lod.kind for lod in ours.lods] == [lod.kind for lod in theirs.lods]
    assert [lod.size for lod in ours.lods] == [lod.size for lod in theirs.lods]
    assert objects_of(ours) == objects_of(theirs)
    for lod in range(sum(lod.kind == "visible" for lod in theirs.lods)):
        assert_same_surface(surface_of(ours, lod=lod), surface_of(theirs, lod=lod))


@each_of(ANIMATED)
def test_a_source_moves_like_its_twin(source):
    ours, theirs = shapeio.load(source), shapeio.load(TWINS[source])
    (clip,), (compiled,) = ours.animations, theirs.animations
    assert (clip.name, clip.cyclic) == (compiled.name, compiled.cyclic)
    assert clip.duration == pytest.approx(compiled.duration)
    assert clip.extras["key_count"] == compiled.extras["sequence"]["key_count"][0]

    # Torque spells a name as it first met it anywhere in the game.
    indices = {node.id.lower(): index for index, node in enumerate(ours.nodes)}
    # The nodes that a reader adds for meshes are compared through the surface.
    placed = [index for index, node in enumerate(theirs.nodes) if "@" not in node.id]
    shared = [indices[theirs.nodes[index].id.lower()] for index in placed]
    for time in np.linspace(0, clip.duration, clip.extras["key_count"])[::37]:
        moment = {"animation": 0, "time": time}
        origins = ours.world_matrices(**moment)[shared, :3, 3]
        assert_allclose(origins, theirs.world_matrices(**moment)[placed, :3, 3], atol=1e-3)
        assert_same_surface(surface_of(ours, **moment), surface_of(theirs, **moment))


def test_the_dragon_matches_what_gameloft_compiled():
    compiled = shapeio.load(real_file("example.bdae"))
    source = shapeio.load(real_file("example.bdae").with_suffix(".dae"))
    assert source.axes.up == "Y"

    # It has no clip, so turn each joint of both by the same angle.
    turn = shapeio.compose(np.zeros(3), np.array([0.1, 0.2, 0, 0.975]), np.ones(3))
    for _ in range(3):
        ours, theirs = source.flatten(), compiled.flatten()
        assert_allclose(
            ours.positions[ours.triangles], theirs.positions[theirs.triangles], atol=1e-4
        )
        for scene in source, compiled:
            for joint in scene.skins[0].joints:
                scene.nodes[joint].matrix = scene.nodes[joint].matrix @ turn


@each_of([source for source in SOURCES if source not in TWINS])
def test_other_sources_have_the_triangles_of_their_converted_forms(source):
    ours, theirs = (shapeio.load(each).flatten() for each in (source, source.with_suffix(".bdae")))
    assert len(ours.triangles) == len(theirs.triangles)
