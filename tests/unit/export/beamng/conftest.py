from typing import NamedTuple

import pytest

import shapeio
from shapeio.export import save


class Saved(NamedTuple):
    scene: shapeio.Scene
    losses: str
    data: bytes


@pytest.fixture
def saved(tmp_path):
    def save_and_load(scene, extension, **options):
        path = tmp_path / f"shape{extension}"
        losses = save(scene, path, **options)
        loaded = shapeio.load(path.read_bytes())
        assert loaded.warnings == []
        return Saved(loaded, "\n".join(losses), path.read_bytes())

    return save_and_load


@pytest.fixture(params=[".cdae", ".dae"])
def either(request, saved):
    return lambda scene, **options: saved(scene, request.param, **options)
