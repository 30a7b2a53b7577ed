"""Lets Blender replace or remove the extension while it runs.

Blender swaps the wheels on disk, but a C extension cannot be unloaded. So the old library stays
in memory until a restart, and on Windows its files are locked. A locked file makes Blender give
up on the whole package and delete it at the next start, new version and all.
"""

import contextlib
import shutil
import sys
import tomllib
import uuid
from pathlib import Path
from typing import Any

import addon_utils
import bpy

BUNDLED_PACKAGES = ("shapeio", "texture2ddecoder")
NOTICE = "Restart Blender to finish installing Game Shapes"


def needs_restart() -> bool:
    """Whether the library in memory is of another release than this add-on."""
    manifest = Path(__file__).with_name("blender_manifest.toml")
    # Only a built extension states a version.
    version = tomllib.loads(manifest.read_text("utf-8")).get("version")
    library = sys.modules.get("shapeio")
    return bool(version and library and version != getattr(library, "__version__", None))


def release_files() -> None:
    """Leave unlocked copies in place of the loaded libraries. Windows lets those be renamed."""
    locked = [path for path in _bundled_libraries() if _is_locked(path)]
    for path in locked:
        try:
            _replace_by_copy(path)
        except OSError as error:
            print(f"shapeio: restart Blender before you upgrade or uninstall it ({error})")
    # After an uninstall only Blender is left to clean up. 4.2 cannot.
    if locked and hasattr(addon_utils, "stale_pending_stage_paths"):
        addon_utils.stale_pending_stage_paths(str(_wheels_folder()), [str(_leftovers_folder())])


def remove_leftovers() -> None:
    """Delete what `release_files` moved aside, except what a running Blender still holds."""
    shutil.rmtree(_leftovers_folder(), ignore_errors=True)


def _wheels_folder() -> Path:
    return Path(bpy.utils.user_resource("EXTENSIONS"), ".local")


def _leftovers_folder() -> Path:
    return _wheels_folder() / "shapeio-leftovers"


def _bundled_libraries() -> list[Path]:
    patterns = (f"lib/*/site-packages/{package}/**/*.pyd" for package in BUNDLED_PACKAGES)
    return [path for pattern in patterns for path in _wheels_folder().glob(pattern)]


def _is_locked(path: Path) -> bool:
    with contextlib.suppress(PermissionError), path.open("r+b"):
        return False
    return True


def _replace_by_copy(path: Path) -> None:
    """The copy is made first, so that a full disk cannot leave the package without its library."""
    _leftovers_folder().mkdir(exist_ok=True)
    aside = _leftovers_folder() / uuid.uuid4().hex
    copy = Path(shutil.copy(path, aside.with_suffix(".copy")))
    path.rename(aside)
    try:
        copy.rename(path)
    except OSError:
        aside.rename(path)
        raise


class RestartPreferences(bpy.types.AddonPreferences):
    """Stands in for the preferences, whose stored values stay as they are."""

    bl_idname = __package__

    def draw(self, context: Any) -> None:
        _draw_notice(self, context)


def _draw_notice(owner: Any, _context: Any) -> None:
    owner.layout.label(text=NOTICE, icon="ERROR")


def _pop_up_notice() -> None:
    manager = bpy.context.window_manager
    with bpy.context.temp_override(window=manager.windows[-1]):
        manager.popup_menu(_draw_notice, title="Game Shapes")


def register() -> None:
    """All that the add-on offers while it `needs_restart`: a notice wherever the user may look."""
    print(NOTICE)
    bpy.utils.register_class(RestartPreferences)
    bpy.types.TOPBAR_MT_file_import.append(_draw_notice)
    bpy.types.TOPBAR_MT_file_export.append(_draw_notice)
    if not bpy.app.background:
        bpy.app.timers.register(_pop_up_notice, first_interval=0.2)


def unregister() -> None:
    if bpy.app.timers.is_registered(_pop_up_notice):
        bpy.app.timers.unregister(_pop_up_notice)
    bpy.types.TOPBAR_MT_file_export.remove(_draw_notice)
    bpy.types.TOPBAR_MT_file_import.remove(_draw_notice)
    bpy.utils.unregister_class(RestartPreferences)
