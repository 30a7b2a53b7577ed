import os

import pytest

from shapeio import Image, Location
from shapeio.files.writing import write_files
from tests.builders.scenes import quarters, square_scene, textured_scene


def test_failure_leaves_every_old_file_and_no_draft(tmp_path):
    def interrupted():
        yield b"half"
        raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_files({str(tmp_path / "a"): [b"new"], str(tmp_path / "b"): interrupted()})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_old_output_is_replaced_with_ordinary_permissions(tmp_path):
    (tmp_path / "a.glb").write_text("old")
    mode = (tmp_path / "a.glb").stat().st_mode
    square_scene().save(tmp_path / "a.glb")
    assert (tmp_path / "a.glb").read_bytes()[:4] == b"glTF"
    assert (tmp_path / "a.glb").stat().st_mode == mode


def test_inputs_are_never_replaced_under_any_name(tmp_path):
    (tmp_path / "model.glb").write_text("the model")
    os.link(tmp_path / "model.glb", tmp_path / "alias.glb")
    (tmp_path / "paint.png").write_bytes(quarters().data)
    scene = textured_scene(Image(location=Location(str(tmp_path / "paint.png"))))
    scene.location = Location(str(tmp_path / "model.glb"))
    for write, name in (scene.save, "alias.glb"), (scene.thumbnail(8).save, "paint.png"):
        with pytest.raises(FileExistsError, match="would replace an input"):
            write(tmp_path / name)
    assert (tmp_path / "paint.png").read_bytes() == quarters().data


def test_errors_name_the_output(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"a\.glb"):
        square_scene().save(tmp_path / "missing" / "a.glb")
    with pytest.raises(ValueError, match=r"must end in \.glb, \.gltf, \.obj, .* or \.awd$"):
        square_scene().save(tmp_path / "a.fbx")
    (tmp_path / "folder.glb").mkdir()
    with pytest.raises(FileExistsError, match="not a regular file"):
        square_scene().save(tmp_path / "folder.glb")
