"""Runs in Blender, and answers the test's questions about what the clicks have done."""

import json
from pathlib import Path

import bpy

QUESTION, ANSWER = Path.home() / ".question", Path.home() / ".answer"


def view():
    areas = bpy.context.window_manager.windows[0].screen.areas
    return next(area for area in areas if area.type == "VIEW_3D").spaces[0]


def answer():
    if QUESTION.exists():
        source = QUESTION.read_text()
        QUESTION.unlink()
        try:
            reply = {"value": eval(source, {"bpy": bpy, "D": bpy.data, "view": view})}
        except Exception as error:
            reply = {"error": repr(error)}
        (draft := ANSWER.with_suffix(".draft")).write_text(json.dumps(reply, default=list))
        draft.rename(ANSWER)
    return 0.05


# Drawing is done in software, so it is made cheap, and nothing pops up by itself.
preferences = bpy.context.preferences
preferences.view.show_splash = preferences.view.show_tooltips = False
preferences.view.smooth_view, preferences.system.viewport_aa = 0, "OFF"
bpy.app.timers.register(answer, persistent=True)
