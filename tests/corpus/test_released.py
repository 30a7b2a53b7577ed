"""What earlier releases offered and stored, by the checker that is kept with those records."""

import json
import runpy

import pytest

from tests.real_files import RELEASED

pytestmark = pytest.mark.skipif(not RELEASED.is_dir(), reason="the releases' records are absent")


@pytest.fixture(scope="module")
def checker():
    return runpy.run_path(str(RELEASED / "check.py"))


def test_every_released_name_parameter_and_flag_is_still_there(checker):
    interfaces = [json.loads(path.read_text()) for path in RELEASED.glob("*/interface.json")]
    assert interfaces
    assert [fault for each in interfaces for fault in checker["interface_faults"](each)] == []


def test_released_pickles_open_and_pose_as_they_did(checker):
    pickles = list(RELEASED.glob("*/*.pickle"))
    assert pickles
    assert [fault for path in pickles for fault in checker["pickle_faults"](path)] == []
