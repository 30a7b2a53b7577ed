"""Numbers that would poison a pose are repaired, with a warning."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.cdae import encode, samples
from tests.builders.cdae.samples import CORNERS, single
from tests.builders.cdae.shape import Detail, Node, Sequence


def load_with_warning(shape, words):
    scene = shapeio.load(encode(shape))
    (warning,) = scene.warnings
    assert words in warning
    return scene


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_transform_becomes_the_identity(bad):
    scene = load_with_warning(single(node=Node("arm", translation=(1, bad, 0))), "node 'arm'")
    assert_allclose(scene.flatten().positions, CORNERS)


def test_only_the_broken_bind_matrix_becomes_the_identity():
    shape = samples.arm()
    shape.objects[0].meshes[0].inverse_binds[1] = np.full((4, 4), np.nan)
    (skin,) = load_with_warning(shape, "bind matrix").skins
    assert_allclose(skin.inverse_binds, [samples.shift(-1, 0, 0), np.identity(4)])


def test_a_channel_is_dropped_and_the_rest_of_its_clip_plays():
    keys = {"translations": {0: [(np.nan, 0, 0)]}, "scales": {0: [2]}}
    scene = load_with_warning(
        single(sequences=[Sequence("s", 1, 1, 1, **keys)]), "dropped a channel"
    )
    assert_allclose(scene.flatten(animation=0).positions, np.multiply(CORNERS, 2))


@pytest.mark.parametrize("duration", [np.nan, -1])
def test_a_duration_becomes_zero(duration):
    scene = load_with_warning(single(sequences=[Sequence("s", duration, 0)]), "no valid duration")
    assert scene.animations[0].duration == 0


def test_a_setting_takes_its_default():
    assert (
        load_with_warning(single(details=[Detail("d", np.inf, 0)]), "'d' has a setting")
        .lods[0]
        .size
        == 0
    )
