import base64
import hashlib
import io
from dataclasses import replace

import numpy as np
import PIL.Image
import pytest
from IPython.core.formatters import DisplayFormatter

import shapeio
from shapeio import Scene
from shapeio.views.notebook import viewer
from tests import browser
from tests.builders.scenes import textured_scene
from tests.real_files import PROJECT
from tests.tools import require_npm_package

MARKUP = """</script></title>"'><img src=x onerror="top.injected=1">$name"""

OPEN_FRAME = """
  const frame = document.querySelector("iframe");
  await until(() => frame.contentDocument.body?.dataset.state);
  const page = frame.contentDocument, byId = (id) => page.getElementById(id);
  const seen = {
    status: byId("status").textContent,
    showsStill: byId("still").checkVisibility() && byId("still").firstChild.naturalWidth > 0,
    injected: "injected" in window,
  };
  if (page.body.dataset.state != "ready") return seen;
"""

USE_CONTROLS = """
  const viewer = page.querySelector("model-viewer"), clips = byId("clips");
  seen.clips = [...clips.options].map((option) => option.text);
  await until(() => viewer.currentTime > 0);
  clips.selectedIndex = 1;
  await clips.onchange();
  seen.duration = viewer.duration;
  byId("play").click();
  seen.paused = viewer.paused;

  const drawn = async () => {
    await viewer.updateComplete;
    for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
    return viewer.toDataURL();
  };
  const seek = (fraction) => { byId("time").value = fraction; byId("time").oninput(); };
  seen.pictures = [(seek(0), await drawn()), (seek(0.35), await drawn())];
  viewer.cameraOrbit = "125deg 65deg auto";
  viewer.jumpCameraToGoal();
  seen.pictures.push(await drawn());
  return seen;
"""


def picture_of(encoded):
    return np.asarray(PIL.Image.open(io.BytesIO(base64.b64decode(encoded.rpartition(",")[2]))))


@pytest.fixture
def truck():
    return shapeio.load(PROJECT / "examples" / "truck.dae", assets=True)


@pytest.fixture
def script():
    return require_npm_package("@google/model-viewer") / "dist" / "model-viewer.min.js"


@pytest.fixture
def server(script):
    files = {"/viewer.js": script.read_bytes(), "/altered.js": script.read_bytes() + b"\n"}
    with browser.serving(files) as running:
        yield running


def test_last_line_of_a_cell_is_a_picture_and_tables(truck):
    truck.warnings.append("a repair")
    shown, _ = DisplayFormatter().format(truck)
    page = shown["text/html"]
    assert shown["image/png"] in page
    assert len(np.unique(picture_of(shown["image/png"]).reshape(-1, 4), axis=0)) > 50
    assert ">tyre_rear_right</td>" in page
    assert all(f">{cell}</td>" in page for cell in ("rubber", "tip", "detail20", "a repair"))
    assert not any(word in page for word in ("<script", "<style", "http"))


def test_scene_without_faces_says_so():
    assert "nothing in this scene is drawn" in Scene()._repr_html_()


def test_names_stay_text_in_the_card():
    scene = textured_scene()
    scene.version = scene.meshes[0].name = scene.materials[0].name = MARKUP
    scene.warnings, scene.location = [MARKUP], shapeio.Location(MARKUP)
    assert scene._repr_html_().count("<img") == 1


def test_default_script_is_pinned_to_the_tested_one(truck, script, monkeypatch):
    monkeypatch.delenv(viewer.SCRIPT_VARIABLE, raising=False)
    digest = base64.b64encode(hashlib.sha384(script.read_bytes()).digest()).decode()
    assert f'data-integrity="sha384-{digest}"' in truck.show().page
    version = viewer.SCRIPT_URL.split("/")[-2]
    assert f'"version": "{version}"' in (script.parents[1] / "package.json").read_text()


@pytest.mark.external
def test_viewer_plays_the_chosen_clip_and_orbits(truck, server, tmp_path, monkeypatch):
    monkeypatch.setenv(viewer.SCRIPT_VARIABLE, f"{server.url}/viewer.js")
    tip = replace(truck.animations[0], name=MARKUP)
    truck.animations = [tip, replace(tip, duration=3)]
    truck.location = shapeio.Location(MARKUP)
    body = truck.show(height=200)._repr_html_()
    seen = browser.evaluate(server, body, OPEN_FRAME + USE_CONTROLS, tmp_path)
    start, tipped, turned = map(picture_of, seen.pop("pictures", [""] * 3))
    assert seen == {
        "status": "Drag to orbit, scroll to zoom.",
        "showsStill": False,
        "injected": False,
        "clips": [f"{MARKUP} (0)", f"{MARKUP} (1)"],
        "duration": 3,
        "paused": True,
    }
    assert (start[..., 3] > 0).sum() > 500
    assert not np.array_equal(start, tipped)
    assert not np.array_equal(tipped, turned)


@pytest.mark.external
def test_local_file_is_embedded(server, script, tmp_path):
    body = textured_scene().show(height=100, script=script)._repr_html_()
    seen = browser.evaluate(server, body, OPEN_FRAME + "return seen", tmp_path)
    assert seen["status"].startswith("Drag")


@pytest.mark.parametrize("name", ["missing.js", "altered.js"])
@pytest.mark.external
def test_script_that_fails_leaves_the_thumbnail_and_a_reason(
    truck, server, tmp_path, monkeypatch, name
):
    monkeypatch.delenv(viewer.SCRIPT_VARIABLE, raising=False)
    monkeypatch.setattr(viewer, "SCRIPT_URL", f"{server.url}/{name}")
    seen = browser.evaluate(
        server, truck.show()._repr_html_(), OPEN_FRAME + "return seen", tmp_path
    )
    assert seen["showsStill"]
    assert f"could not be loaded from {server.url}/{name}" in seen["status"]


def test_model_too_large_for_a_notebook_is_not_embedded(truck, monkeypatch, tmp_path):
    monkeypatch.setattr(viewer, "MAX_MODEL_BYTES", 100)
    truck.show().save(tmp_path / "view.html")
    page = (tmp_path / "view.html").read_text()
    assert "too large for a notebook" in page
    assert 'type="text/plain"></script>' in page
