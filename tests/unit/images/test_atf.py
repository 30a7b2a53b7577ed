"""ATF textures, and the helper process that decodes their JPEG XR."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import shapeio
from shapeio import CorruptError, LimitError, UnsupportedError
from shapeio.images import atf_faces, jpegxr
from tests.builders import atf

RED, GREEN, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]


def pixels(data):
    return shapeio.Image("skin", data=data).pixels()


@pytest.fixture
def started(monkeypatch):
    """The processes that a test starts."""
    jpegxr.stop_helpers()
    processes, start = [], subprocess.Popen

    def recording(*arguments, **options):
        processes.append(start(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", recording)
    yield processes
    jpegxr.stop_helpers()


@pytest.mark.parametrize("version", [0, 2, 3])
@pytest.mark.parametrize(("number", "alpha"), [(0, 255), (1, 128)])
def test_plain_formats(number, alpha, version):
    rows = [[[200, green, 50, 255]] * 2 + [[0, green, 50, alpha]] * 2 for green in (0, 100)]
    assert pixels(atf.encode(number, version=version)).tolist() == rows


@pytest.mark.parametrize("version", [0, 2, 3])
@pytest.mark.parametrize("number", [2, 3, 4, 5])
def test_block_formats(number, version):
    found = pixels(atf.encode(number, version=version))
    # Only BC1 takes end points in rising order to mean a midpoint and black.
    rest = [[0, 128, 128], [0, 0, 0]] if number < 4 else [[0, 85, 170], [0, 170, 85]]
    row = [RED, BLUE, [170, 0, 85], [85, 0, 170], BLUE, GREEN, *rest]
    assert found[..., :3].tolist() == [row] * 4
    alpha = [[255, 0, 219, 182, 40, 200, 72, 104], [146, 109, 73, 36, 136, 168, 0, 255]] * 2
    assert_array_equal(found[..., 3], 255 if number < 4 else alpha)


def test_a_texture_may_be_smaller_than_its_block():
    assert pixels(atf.encode(3, exponents=(1, 0)))[..., :3].tolist() == [[RED, BLUE]]


def test_cube_map_gives_its_first_face_or_all():
    blocks = [color.to_bytes(2, "little") + bytes(6) for color in range(1, 7)]
    cube = atf.encode(3, [[[block], [bytes(8)]] for block in blocks], (2, 2))
    assert atf_faces(cube)[:, 0, 0, 2].tolist() == [8, 16, 24, 33, 41, 49]
    assert_array_equal(pixels(cube), atf_faces(cube)[0])


def test_levels_that_were_left_out_are_passed_over():
    streamed = atf.encode(5, [[[], atf.desktop_records(5)]], (4, 3))
    assert_array_equal(pixels(streamed), pixels(atf.encode(5)))


def with_record(record):
    return atf.encode(0, [[[record]]])


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        (atf.encode(3, exponents=(13, 2)), LimitError, "at most 4096"),
        (atf.encode(3, exponents=(12, 12)), CorruptError, "the blocks"),
        (atf.encode(2, exponents=(4, 4)), CorruptError, "LZMA"),
        (atf.encode(0, exponents=(2, 2)), CorruptError, "does not decode"),
        (atf.encode(0, exponents=(3, 1)), CorruptError, "does not decode"),
        (atf.encode(3, [[[b"", b"other GPU"]]]), UnsupportedError, "desktop"),
        (atf.encode(3, [[]]), CorruptError, "0 records"),
        (atf.encode(3, [[[bytes(16)] * 4, []]]), CorruptError, "7 records for 2 levels"),
        (b"ATF\0\0\7\4\2\2\1\0\0\0", CorruptError, "1 records for 1 levels"),
        (b"ATF\0\0\4\x0c\0\0\1", UnsupportedError, "format 12"),
        (with_record(b"not an image"), CorruptError, "not JPEG XR"),
        (with_record(atf.jpegxr(b"no codestream")), CorruptError, "has no image"),
        (with_record(atf.jpegxr(b"WMPHOTO\0\xff")), CorruptError, "does not decode"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_textures_are_refused(data, error, words):
    with pytest.raises(error, match=f"skin: .*{words}"):
        pixels(data)


def test_other_files_have_no_faces():
    with pytest.raises(UnsupportedError, match="not an ATF"):
        atf_faces(b"DDS ....")


@pytest.mark.parametrize("version", [0, 2])
def test_every_truncation_is_corrupt(version):
    data = atf.encode(4, version=version)
    for size in range(3, len(data)):
        with pytest.raises(CorruptError):
            pixels(data[:size])


def test_damaged_codestreams_never_reach_this_process():
    refused = 0
    for at in range(8, 44, 3):
        damaged = bytearray(atf.RGBA)
        damaged[at] ^= 0xFF
        try:
            assert pixels(atf.encode(1, [[[atf.jpegxr(bytes(damaged))]]])).shape == (2, 4, 4)
        except CorruptError:
            refused += 1
    assert refused
    assert pixels(atf.encode(1))[0, 0].tolist() == [200, 0, 50, 255]


def test_one_helper_serves_many_textures(started):
    pixels(atf.encode(5))
    assert not started
    for number in 0, 1, 2, 4:
        pixels(atf.encode(number))
    assert len(started) == 1
    jpegxr.stop_helpers()
    assert started[0].returncode == 0


def test_a_helper_that_left_is_replaced(started):
    before = pixels(atf.encode(2))
    started[0].kill()
    started[0].wait()
    assert_array_equal(pixels(atf.encode(2)), before)
    assert len(started) == 2


def test_threads_get_their_own_answers():
    files = [atf.encode(number) for number in (0, 1, 2, 4)] * 8
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(pixels, files))
    assert all(np.array_equal(got, pixels(data)) for got, data in zip(found, files, strict=True))


@pytest.mark.parametrize(
    ("program", "error", "words"),
    [
        ("import time; time.sleep(30)", LimitError, "not decoded within"),
        ("import os; os.write(1, b'jpegxr\\n'); os._exit(11)", CorruptError, "does not decode"),
        ("raise ImportError", UnsupportedError, "does not run"),
    ],
)
def test_a_failing_helper_is_an_error(program, error, words, started, monkeypatch, tmp_path):
    (tmp_path / "helper.py").write_text(program)
    monkeypatch.setattr(jpegxr.protocol, "__file__", str(tmp_path / "helper.py"))
    if error is LimitError:
        monkeypatch.setattr(jpegxr, "_SECONDS_TO_ANSWER", 0.05)
    with pytest.raises(error, match=words):
        pixels(atf.encode(0))
    assert started[0].returncode is not None


@pytest.mark.parametrize("executable", [None, "", "python that is missing", __file__])
def test_without_a_python_only_jpeg_xr_is_unsupported(executable, started, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", executable)
    monkeypatch.setattr(sys, "base_exec_prefix", str(tmp_path))
    with pytest.raises(UnsupportedError, match="second Python"):
        pixels(atf.encode(2))
    assert pixels(atf.encode(3)).shape == (4, 8, 4)
    assert not started


def test_a_host_that_embeds_python_is_not_started_again(started, monkeypatch, tmp_path):
    (tmp_path / "editor.exe").touch()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "editor.exe"))
    assert pixels(atf.encode(2)).shape == (4, 8, 4)
    assert started[0].args[0].startswith(sys.base_exec_prefix)


POSIX_HOST = """
import os, signal, sys
import shapeio
from shapeio.images import jpegxr

signal.signal(signal.SIGPIPE, signal.SIG_DFL)
decode = shapeio.Image(data=bytes.fromhex(sys.argv[1])).pixels
decode()
(first,) = jpegxr._idle_helpers[os.getpid()]
if os.fork() == 0:
    decode()
    sys.exit(jpegxr._idle_helpers[os.getpid()] == [first])
assert os.wait()[1] == 0 and first._process.poll() is None
first._process.kill()
first._process.wait()
print(decode().shape)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither fork nor SIGPIPE")
def test_a_host_may_fork_and_need_not_ignore_broken_pipes():
    command = [sys.executable, "-c", POSIX_HOST, atf.encode(0).hex()]
    assert subprocess.check_output(command, text=True, timeout=60) == "(2, 4, 4)\n"
