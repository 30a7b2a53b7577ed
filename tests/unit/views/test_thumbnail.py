import io
import sys

import numpy as np
import PIL.Image
import pytest

import shapeio
from shapeio import Animation, Axes, Channel, Image, Layer, Material, Node, Scene, Texture
from tests.builders.scenes import (
    BLUE,
    GREEN,
    RED,
    WHITE,
    floats,
    image,
    moved,
    square,
    square_scene,
    textured_scene,
)

CLEAR = (0, 0, 0, 0)


def quarter_colors(scene, **options):
    """Top left, top right, bottom left and bottom right."""
    pixels = np.asarray(scene.thumbnail(64, **{"view": "front", **options}))
    return [tuple(pixels[y, x].tolist()) for y in (16, 48) for x in (16, 48)]


def stacked(*materials):
    """A square for each material, the first in front."""
    return Scene(
        nodes=[Node(mesh=i, matrix=moved(z=-i)) for i in range(len(materials))],
        meshes=[square(i) for i in range(len(materials))],
        materials=list(materials),
    )


def test_texture_is_upright_and_not_mirrored():
    scene = textured_scene(unlit=True)
    assert quarter_colors(scene) == [RED, GREEN, BLUE, WHITE]
    assert quarter_colors(scene, view="back") == [GREEN, RED, WHITE, BLUE]
    assert quarter_colors(scene, view=(0, 0, -3)) == [GREEN, RED, WHITE, BLUE]
    assert quarter_colors(scene, view=(180, 0)) == [GREEN, RED, WHITE, BLUE]


def test_every_convention_gives_the_same_picture():
    scene = textured_scene(uv_transform=(1, 0, 0, 1, 0.1, 0.2))
    left_handed = textured_scene(uv_transform=(1, 0, 0, 1, 0.1, 0.2))
    left_handed.axes = Axes(handedness="left")
    expected = np.asarray(scene.thumbnail(48, back_faces="mark"))
    for other in (scene.converted("Z", "bottom-left"), left_handed):
        assert np.allclose(other.thumbnail(48, back_faces="mark"), expected, atol=2)


def test_back_faces_show_hide_or_are_marked():
    scene = square_scene(Material(unlit=True))
    assert quarter_colors(scene, back_faces="mark")[0] == WHITE
    assert quarter_colors(scene, view="back", back_faces="mark")[0] == (255, 0, 255, 255)
    assert quarter_colors(scene, view="back", back_faces="hide")[0] == CLEAR
    scene.axes = Axes(front_face="cw")
    assert quarter_colors(scene, back_faces="hide")[0] == CLEAR
    scene.materials[0].double_sided = True
    assert quarter_colors(scene, back_faces="mark")[0] == WHITE


def test_nearer_faces_cover_or_blend_with_farther_ones():
    red = Material(base_color=(1, 0, 0, 0.5), unlit=True)
    scene = stacked(red, Material(base_color=(0, 0, 1, 1), unlit=True))
    assert quarter_colors(scene)[0] == RED
    assert quarter_colors(scene, view="back")[0] == BLUE
    red.alpha_mode = "blend"
    assert quarter_colors(scene) == [(188, 0, 188, 255)] * 4  # two of these lie on the diagonal
    red.alpha_mode = "add"
    assert quarter_colors(scene)[0] == (188, 0, 255, 255)


def test_opacity_texture_cuts_holes():
    scene = textured_scene(unlit=True, alpha_mode="clip")
    scene.materials[0].textures["opacity"] = Texture(0, channel="g")
    assert quarter_colors(scene) == [CLEAR, GREEN, CLEAR, WHITE]


@pytest.mark.parametrize("color", [np.uint8([128, 0, 255]), floats([128 / 255, 0, 1, 1])])
def test_vertex_colors_count_where_the_material_says(color):
    scene = square_scene(Material(unlit=True), colors=np.tile(color, (4, 1)))
    assert quarter_colors(scene)[0] == WHITE
    scene.materials[0].vertex_colors = True
    assert quarter_colors(scene)[0] == (128, 0, 255, 255)


def test_layers_and_shadow_follow_their_masks():
    scene = textured_scene(unlit=True)
    scene.images += [image([[RED]]), image([[GREEN]])]
    scene.meshes[0].primitives[0].uv_sets.insert(0, np.zeros((4, 2), np.float32))
    scene.materials[0].textures = {"base_color": Texture(1), "shadow": Texture(0, 1, channel="b")}
    scene.materials[0].layers = [Layer(Texture(2), Texture(0, 1, channel="g"))]
    assert quarter_colors(scene) == [RED, GREEN, (0, 0, 0, 255), (0, 0, 0, 255)]


def test_pose_applies_visibility():
    scene = stacked(*(Material(base_color=c, unlit=True) for c in [(1, 0, 0, 1), (0, 0, 1, 1)]))
    hide = Channel("visibility", 0, floats([0, 1]), floats([1, 0]))
    scene.animations = [Animation("hide", 1, channels=[hide])]
    assert quarter_colors(scene, animation="hide", time=0)[0] == RED
    assert quarter_colors(scene, animation="hide", time=1)[0] == BLUE


def test_light_shows_shape_and_edges_are_smooth():
    scene = square_scene()
    assert quarter_colors(scene, view=(-30, 0))[0] != quarter_colors(scene, view=(30, 0))[0]
    assert len(np.unique(np.asarray(scene.thumbnail(64))[..., 3])) > 4


def test_picture_saves_without_pillow(tmp_path, monkeypatch):
    scene = textured_scene()
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "PIL.Image", None)
        picture = scene.thumbnail((40, 30), background=(1, 2, 3))
        picture.save(tmp_path / "a.png")
    assert picture.pixels.shape == (30, 40, 4)
    assert picture.pixels[0, 0].tolist() == [1, 2, 3, 255]
    assert np.array_equal(PIL.Image.open(tmp_path / "a.png"), picture)
    assert np.array_equal(PIL.Image.open(io.BytesIO(picture._repr_png_())), picture)


@pytest.mark.parametrize("broken", [Image(path="gone.png"), Image(data=b"not a picture")])
def test_image_that_fails_leaves_a_shaded_surface(broken):
    assert quarter_colors(textured_scene(broken, unlit=True)) == quarter_colors(
        square_scene(Material())
    )
    assert "textures are left out" in textured_scene(broken).thumbnail(8).warnings[0]


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_vertex_that_is_not_a_number_costs_only_its_faces(bad):
    scene = textured_scene(unlit=True)
    scene.meshes[0].primitives[0].positions[3] = bad
    assert quarter_colors(scene)[::3] == [CLEAR, WHITE]


@pytest.mark.parametrize("scale", [1e-20, 3e38])
def test_any_scale_fills_the_picture(scale):
    scene = textured_scene(unlit=True)
    scene.meshes[0].primitives[0].positions[:] *= np.float32(scale)
    assert quarter_colors(scene) == [RED, GREEN, BLUE, WHITE]


def test_empty_scene_is_clear():
    picture = Scene().thumbnail(8)
    assert not picture.pixels.any()
    assert picture.warnings == ["nothing in this scene is drawn"]


def test_endless_instancing_is_refused_before_it_is_expanded():
    scene = square_scene(positions=np.zeros((100_000, 3), np.float32))
    scene.nodes *= 1000
    with pytest.raises(shapeio.LimitError, match="at most"):
        scene.thumbnail()
    assert "No thumbnail: a thumbnail takes at most" in scene._repr_html_()


def test_endless_overdraw_is_refused(monkeypatch):
    monkeypatch.setattr("shapeio.views.thumbnail._MAX_OVERDRAW", 2)
    scene = square_scene()
    scene.nodes *= 100
    with pytest.raises(shapeio.LimitError, match="times over"):
        scene.thumbnail(128, view="front")


@pytest.mark.parametrize(
    "options",
    [{"size": 0}, {"size": 1.5}, {"view": "up"}, {"view": (0, 0, 0)}, {"back_faces": "x"}],
)
def test_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        square_scene().thumbnail(**options)
