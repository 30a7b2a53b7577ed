"""JPEG XR, decoded in helper processes, because jxrlib crashes on damaged data.

A helper serves one thread at a time. It is kept for the next image until it fails or tires of
waiting.
"""

import atexit
import os
import subprocess
import sys
import threading
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

from .. import _core
from ..errors import CorruptError, LimitError, UnsupportedError
from . import jpegxr_helper as protocol

# Many times what a sound image needs. The largest stays below the helper's own PATIENCE_SECONDS.
_SECONDS_TO_ANSWER = 10.0
_SECONDS_PER_PIXEL = 2e-6
_SECONDS_TO_LEAVE = 1.0


def _find_python() -> str:
    """Where Python is embedded or frozen, `sys.executable` is the host, which must not be run."""
    home, version = Path(sys.base_exec_prefix), "{}.{}".format(*sys.version_info)
    candidates = Path(sys.executable or ""), home / "python.exe", home / "bin" / f"python{version}"
    for path in candidates:
        if path.name.lower().startswith("python") and path.is_file():
            return str(path)
    raise UnsupportedError("JPEG XR is decoded by a second Python, which this program lacks")


class _Helper:
    def __init__(self) -> None:
        self.python = _find_python()
        try:
            self._process = subprocess.Popen(
                [self.python, "-I", "-S", protocol.__file__, _core.__file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise UnsupportedError(f"the JPEG XR helper could not be started: {error}") from error
        self._requests = cast("IO[bytes]", self._process.stdin)
        self._answers = cast("IO[bytes]", self._process.stdout)
        self.has_started = False
        self._is_overdue = False

    def ask(self, request: bytes, size: int, seconds: float) -> bytes | None:
        """The `size` bytes that answer `request`, or None if the helper ended instead."""
        timer = threading.Timer(seconds, self._give_up)
        timer.daemon = True
        timer.start()
        answer = b""
        try:
            with suppress(OSError):  # the pipe of a helper that has ended
                answer = self._exchange(request, size)
        finally:
            timer.cancel()
            if len(answer) != size:
                self.stop(0)
        if len(answer) != size and self._is_overdue:
            raise LimitError(f"its JPEG XR data was not decoded within {seconds:.0f} seconds")
        return answer if len(answer) == size else None

    def stop(self, seconds: float) -> None:
        """End the process, by force if it takes longer than that."""
        for pipe in self._requests, self._answers:
            with suppress(OSError):
                pipe.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        self._process.kill()
        self._process.wait()

    def _exchange(self, request: bytes, size: int) -> bytes:
        if not self.has_started:
            self.has_started = self._answers.read(len(protocol.GREETING)) == protocol.GREETING
        # Writing to a helper that has left raises SIGPIPE, which kills some hosts of Python.
        if not self.has_started or self._process.poll() is not None:
            return b""
        self._requests.write(request)
        self._requests.flush()
        return self._answers.read(size)

    def _give_up(self) -> None:
        self._is_overdue = True
        self._process.kill()


# By process id, since a forked child must not talk to its parent's helpers.
_idle_helpers: defaultdict[int, list[_Helper]] = defaultdict(list)


def decode_plane(codestream: bytes, width: int, height: int, pixel_size: int) -> bytes:
    """The packed rows of a codestream, which must have that size and kind of pixel."""
    request = protocol.REQUEST.pack(len(codestream), width, height, pixel_size) + codestream
    size = width * height * pixel_size
    seconds = _SECONDS_TO_ANSWER + _SECONDS_PER_PIXEL * width * height
    idle = _idle_helpers[os.getpid()]

    # A waiting helper may have left, or been harmed by an earlier image: only a new one can judge.
    helper = _take(idle)
    rows = helper.ask(request, size, seconds) if helper else None
    if helper is None or rows is None:
        helper = _Helper()
        rows = helper.ask(request, size, seconds)
    if not helper.has_started:
        raise UnsupportedError(f"the JPEG XR helper does not run in {helper.python}")
    if rows is None:
        raise CorruptError("the texture is damaged: its JPEG XR data does not decode")
    idle.append(helper)
    return rows


def _take(helpers: list[_Helper]) -> _Helper | None:
    try:
        return helpers.pop()  # in one step, for the sake of threads
    except IndexError:
        return None


@atexit.register
def stop_helpers() -> None:
    """End the helpers that are waiting. The next image starts one again."""
    while helper := _take(_idle_helpers[os.getpid()]):
        helper.stop(_SECONDS_TO_LEAVE)
