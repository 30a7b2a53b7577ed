"""The extension checks what it is given, since scenes can be built or changed by hand."""

import types

import numpy as np
import pytest

import shapeio
from shapeio import _core
from tests.builders import cdae
from tests.builders.archives import encode_zip

POINTS, MATRICES = np.zeros((3, 3), np.float32), np.zeros((2, 16), np.float32)
FACES, LIMITS = np.array([[0, 1, 2]], np.uint32), shapeio.Limits()
ZIP = encode_zip({"a": b"content"})

VALID_CALLS = {
    _core.skin: (POINTS, POINTS, np.zeros((3, 2), np.uint8), np.ones((3, 2), np.float32), MATRICES),
    _core.world_matrices: (np.zeros((2, 16)), np.array([-1, 0], np.int32)),
    _core.decompose: (np.zeros((2, 16)),),
    _core.bounds: ((POINTS, FACES, np.identity(4)),),
    _core.rasterize: (
        (np.zeros((4, 4), np.float32), np.zeros((4, 1), np.float32), 2, 2, 1000),
        (POINTS, POINTS, np.ones((3, 4), np.float32), FACES),
        ((1, 1, 1, 1), (0, 0, 0), 0.5, 0, 0, False),
        (np.zeros((5, 4), np.uint8), 2, 2, True, np.zeros((3, 2), np.float32), (1, 0, 0, 1, 0, 0)),
    ),
    _core.load: (cdae.encode(cdae.samples.single()), LIMITS),
    _core.zip_members: (ZIP, LIMITS),
    _core.zip_read: (ZIP, shapeio.Archive(ZIP).files["a"].member, LIMITS),
}


def wrong_forms(value):
    """Each differs from `value` in one place, in a way that would be unsafe to accept."""
    if isinstance(value, tuple):
        for index, item in enumerate(value):
            yield from ((*value[:index], wrong, *value[index + 1 :]) for wrong in wrong_forms(item))
    elif isinstance(value, np.ndarray):
        yield from ("text", value.astype(complex), value[None, None], value[..., :-1])
        if value.shape[-1] > 1:
            yield value[..., ::-1]
    elif not isinstance(value, bool):
        yield object()


@pytest.mark.parametrize("function", VALID_CALLS, ids=lambda function: function.__name__)
def test_arguments_of_the_wrong_type_or_shape_are_refused(function):
    function(*VALID_CALLS[function])
    for arguments in wrong_forms(VALID_CALLS[function]):
        with pytest.raises((TypeError, ValueError, AttributeError)):
            function(*arguments)


@pytest.mark.parametrize(
    "function", [_core.skin, _core.world_matrices, _core.bounds, _core.rasterize]
)
def test_arrays_that_are_too_short_for_each_other_are_refused(function):
    def shortened(value):
        return value[:-1] if isinstance(value, np.ndarray) else (shortened(value[0]), *value[1:])

    with pytest.raises(ValueError, match=r"\w"):
        function(*shortened(VALID_CALLS[function]))


def test_limits_must_be_whole_numbers():
    with pytest.raises(OverflowError):
        _core.zip_members(ZIP, types.SimpleNamespace(decompressed_bytes=-1))


def test_a_read_that_fails_or_falls_short_is_reported():
    def fail(offset, size):
        raise OSError("the disk is gone")

    with pytest.raises(OSError, match="disk is gone"):
        _core.zip_members((len(ZIP), fail), LIMITS)
    with pytest.raises(shapeio.CorruptError, match="shrank"):
        _core.zip_members((len(ZIP), lambda offset, size: ZIP[offset : offset + size - 1]), LIMITS)
