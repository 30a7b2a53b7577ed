"""What a user does with the zip, a start of Blender at a time: fresh_blender.py STEP ARGUMENT...

Run it with -S and the packages' folder in PYTHONPATH. It hides those that Blender does not have.
"""

import importlib.machinery
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

MODULE = "bl_ext.user_default.shapeio"
RESOURCES = Path(os.environ["BLENDER_USER_RESOURCES"])
WHEELS = RESOURCES / "extensions" / ".local"


class BlendersPackages(importlib.machinery.FileFinder):
    def find_spec(self, name, target=None):
        is_hidden = name in ("shapeio", "texture2ddecoder", "PIL")
        return None if is_hidden else super().find_spec(name, target)


def start_blender():
    packages = os.environ["PYTHONPATH"]
    sys.path_importer_cache[packages] = BlendersPackages(
        packages,
        (importlib.machinery.ExtensionFileLoader, importlib.machinery.EXTENSION_SUFFIXES),
        (importlib.machinery.SourceFileLoader, importlib.machinery.SOURCE_SUFFIXES),
    )
    assert importlib.util.find_spec("shapeio") is None
    return importlib.import_module("bpy")


bpy = start_blender()


def menu_entries():
    draws = getattr(bpy.types.TOPBAR_MT_file_import.draw, "_draw_funcs", ())
    return [draw.__module__ for draw in draws if draw.__module__.startswith(MODULE)]


def install(extension):
    bpy.ops.extensions.package_install_files(
        filepath=extension, repo="user_default", enable_on_install=True
    )
    assert MODULE in bpy.context.preferences.addons


def import_textured(model):
    assert len(menu_entries()) == 1
    assert bpy.ops.import_scene.shapeio(filepath=model) == {"FINISHED"}
    assert any(len(mesh.polygons) > 12 for mesh in bpy.data.meshes)
    assert any(image.size[0] > 1 and any(image.pixels[:64]) for image in bpy.data.images)
    for name in ("shapeio", "texture2ddecoder"):
        assert Path(importlib.import_module(name).__file__).is_relative_to(RESOURCES)


def install_and_upgrade(extension, newer, model, truck):
    tool = Path(bpy.utils.system_resource("SCRIPTS"), "addons_core/bl_pkg/cli/blender_ext.py")
    subprocess.run([sys.executable, tool, "validate", extension], check=True)
    install(extension)
    import_textured(model)

    # Away from its material file, which only the preferences then lead to.
    os.mkdir("alone")
    bpy.context.preferences.addons[MODULE].preferences.game_folder = os.path.dirname(truck)
    assert bpy.ops.import_scene.shapeio(filepath=shutil.copy(truck, "alone")) == {"FINISHED"}
    meshes = [each for each in bpy.context.selected_objects if each.type == "MESH"]
    assert len({slot.material.diffuse_color[:] for m in meshes for slot in m.material_slots}) > 1

    install(newer)
    assert menu_entries() == [f"{MODULE}.upgrading"]
    bpy.ops.wm.save_userpref()


def use_and_disable(version, model, truck):
    bpy.ops.wm.read_userpref()
    assert importlib.import_module("shapeio").__version__ == version
    assert not (WHEELS / "shapeio-leftovers").exists()
    assert bpy.context.preferences.addons[MODULE].preferences.game_folder == os.path.dirname(truck)
    import_textured(model)

    bpy.ops.preferences.addon_disable(module=MODULE)
    assert not menu_entries()
    assert "shapeio" not in dir(bpy.ops.import_scene)
    bpy.ops.preferences.addon_enable(module=MODULE)
    import_textured(model)


def use_and_uninstall(model):
    bpy.ops.wm.read_userpref()
    import_textured(model)
    repository = RESOURCES / "extensions" / "user_default"
    bpy.ops.extensions.package_uninstall(repo_directory=str(repository), pkg_id="shapeio")
    assert not menu_entries()
    assert not list(WHEELS.glob("lib/*/site-packages/*"))
    bpy.ops.wm.save_userpref()


def find_nothing_left():
    bpy.ops.wm.read_userpref()
    assert not list((RESOURCES / "extensions").rglob("*shapeio*"))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
    print("the step is done", flush=True)
