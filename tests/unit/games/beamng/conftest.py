import pytest

import shapeio
from tests.builders.cdae import encode
from tests.builders.cdae.samples import single

from .mods import SHAPE, write, write_zip


@pytest.fixture(params=["folder", "zip", "zip with a top folder"])
def load_mod(request, tmp_path):
    def load(files, assets=True, slots=("paint",)):
        files = {SHAPE: encode(single(materials=slots))} | files
        if request.param == "folder":
            root = write(tmp_path / "möd", files)
        else:
            root = write_zip(tmp_path / "möd.zip", files, "My Mod/" * ("top" in request.param))
        return shapeio.load(root / SHAPE, assets=assets)

    return load
