"""The mouse, the keyboard and the screen."""

import json
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from PIL import ImageGrab

_PATIENCE = 300  # seconds; the first Material Preview compiles its shaders in software


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


class Window:
    """Places are in pixels of the screen, and hold for Blender 4.3 at `system.SIZE`."""

    def __init__(self, process, environment, home, pictures):
        self._process = process
        self._environment, self.home, self.pictures = environment, home, pictures

    def ask(self, expression):
        """Its value inside Blender, where `D` is `bpy.data` and `view()` the 3D view."""
        answer, deadline = self.home / ".answer", time.monotonic() + _PATIENCE
        (draft := self.home / ".question.draft").write_text(expression)
        draft.rename(self.home / ".question")
        while not answer.exists():
            assert self._process.poll() is None, "Blender has ended"
            assert time.monotonic() < deadline, "Blender does not answer"
            time.sleep(0.02)
        reply = json.loads(answer.read_text())
        answer.unlink()
        assert "error" not in reply, f"{expression}: {reply['error']}"
        return reply["value"]

    def expect(self, expression, value=True, seconds=30):
        deadline = time.monotonic() + seconds
        while (found := self.ask(expression)) != value:
            assert time.monotonic() < deadline, f"{expression} is {found!r}, not {value!r}"
            time.sleep(0.3)

    def settle(self, seconds=0.2):
        """Blender answers between two rounds of handling events and drawing."""
        for _ in range(2):
            self.ask("None")
            time.sleep(seconds / 2)
        self.ask("None")

    def point(self, x, y):
        """In two moves, since a button that appears below a still mouse takes no click."""
        for place in ((x - 2, y), (x, y)):
            self._do("mousemove", *place)

    def click(self, *places):
        for place in places:
            self.point(*place)
            self._do("click", 1)

    def press(self, *keys):
        for key in keys:
            self._do("key", key)

    def type(self, text):
        self._do("type", "--delay", 25, text)

    def fill(self, place, text):
        """Replace the text of a field."""
        self.click(place)
        self.press("ctrl+a")
        self.type(text)
        self.press("Return")

    def drop(self, path, place):
        """Drag a file from another program."""
        script = Path(__file__).with_name("drag.tcl")
        with running("wish", script, path, env=self._environment, stdout=subprocess.PIPE) as source:
            source.stdout.readline()
            # All in one go, since Blender answers nothing while a file hovers over it.
            way = [[30 + (end - 30) * step // 8 for end in place] for step in range(9)]
            moves = [word for x, y in way for word in ("mousemove", x, y, "sleep", 0.2)]
            self._do(*moves[:5], "mousedown", 1, *moves[5:], "mouseup", 1, "sleep", 1)

    def await_dialog(self, windows=2):
        """A file browser opens near the mouse, so it is put in the corner."""
        self.expect("len(bpy.context.window_manager.windows)", windows)
        self.settle(1)
        self._do("getactivewindow", "windowmove", 0, 0)

    def quit(self):
        """As a user would, so that Blender saves the preferences."""
        self.ask("setattr(bpy.context.preferences.view, 'use_save_prompt', False)")
        subprocess.run(["xdotool", "key", "ctrl+q"], env=self._environment, check=True)
        self._process.wait(_PATIENCE)

    def picture(self, name):
        ImageGrab.grab(xdisplay=self._environment["DISPLAY"]).save(self.pictures / f"{name}.png")

    def _do(self, *arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env=self._environment, check=True)
        self.settle()
