"""The tasks of docs/blender.md. Each starts where the one before it ends."""

import shapeio

from .system import HOME

VIEW, PROPERTIES = (400, 560), (1020, 560)
FILE_MENU, EDIT_MENU = (46, 13), (83, 13)
SOLID, MATERIAL_PREVIEW = (828, 41), (848, 41)
# The file browser
FOLDER, NAME, ACCEPT = (570, 42), (540, 624), (1025, 624)
# The sidebar
ANIMATION_TAB, GAME_SHAPES_TAB = (893, 260), (893, 275)  # each is the fourth while it is used
# The picker
SEARCH, TICK_ALL, FIRST_ROW = (760, 395), (508, 421), (518, 452)
SIDE_BY_SIDE, IMPORT = (508, 619), (940, 686)

ADDON = "bl_ext.user_default.shapeio"
GAME_FOLDER = f"bpy.context.preferences.addons[{ADDON!r}].preferences.game_folder"
PLAYING = "bpy.context.screen.is_animation_playing"
CLIP = "getattr(D.objects['fish Armature'].animation_data.action, 'name', None)"


def pick(window, folder, name=""):
    window.fill(FOLDER, f"{HOME}/{folder}")
    if name:
        window.fill(NAME, name)


def accept(window):
    window.click(ACCEPT)
    window.expect("len(bpy.context.window_manager.windows)", 1)
    window.settle(1)


def open_importer(window):
    window.click(FILE_MENU, (85, 311))
    window.point(300, 311)
    window.click((330, 478))
    window.await_dialog()


def import_file(window, folder, name=""):
    open_importer(window)
    pick(window, folder, name)
    accept(window)


def clear(window):
    window.point(*VIEW)
    window.press("a", "Delete")
    window.expect("len(bpy.context.view_layer.objects.selected)", 0)


def preview(window, name):
    """Material Preview, with one sample and no shadows since it is drawn in software."""
    for setting, value in (("taa_samples", 1), ("use_shadows", False)):
        window.ask(f"setattr(bpy.context.scene.eevee, {setting!r}, {value})")
    window.click(MATERIAL_PREVIEW)
    window.expect("view().shading.type", "MATERIAL")
    window.settle(4)
    window.expect("bpy.app.is_job_running('SHADER_COMPILATION')", False, seconds=300)
    window.settle(2)
    window.picture(name)
    window.click(SOLID)


def install(window):
    window.click(EDIT_MENU, (135, 283))
    window.expect("len(bpy.context.window_manager.windows)", 2)
    window.settle(1)
    window.click((60, 197), (668, 48), (560, 174))
    window.await_dialog(windows=3)
    pick(window, "", "shapeio.zip")
    window.click(ACCEPT)
    window.expect("'shapeio' in dir(bpy.ops.import_scene)", seconds=120)
    window.settle(1)
    window.click((60, 231), (190, 231))
    window.picture("preferences")
    window.click((678, 22))
    window.expect("len(bpy.context.window_manager.windows)", 1)


def first_import(window):
    clear(window)
    open_importer(window)
    pick(window, "examples/", "fish.awd")
    window.click((1079, 383), (867, 444))
    browser = "bpy.context.window_manager.windows[1].screen.areas[0].spaces[0]"
    window.expect(f"{browser}.active_operator.asset_folders", f"{HOME}/examples")
    window.picture("import")
    window.fill((1010, 383), " ")
    accept(window)
    window.expect(CLIP, "swim")
    window.expect("view().region_3d.view_distance < 5")


def clips(window):
    window.point(*VIEW)
    window.press("n")
    window.click(ANIMATION_TAB, (750, 226))
    window.expect(CLIP, "dart")
    window.click((690, 153))
    window.expect(PLAYING)
    window.click((690, 153))
    window.expect(PLAYING, False)
    window.click((750, 179))
    window.expect(CLIP, None)
    window.click((750, 205))
    window.expect(CLIP, "swim")
    window.picture("clips")
    preview(window, "fish")


def export(window):
    window.click(FILE_MENU, (85, 332))
    window.point(300, 332)
    window.click((330, 478))
    window.await_dialog()
    pick(window, "", "out.dae")
    window.picture("export")
    accept(window)
    window.picture("exported")
    assert len(shapeio.load(window.home / "out.dae").animations) == 2


def drop(window):
    clear(window)
    window.drop(f"{HOME}/examples/truck.dae", (400, 300))
    window.picture("drop")
    window.press("Return")
    window.expect("'truck' in D.collections")
    window.point(*VIEW)
    window.press("ctrl+z")
    window.expect("'truck' in D.collections", False)


def zip_without_shapes(window):
    import_file(window, "", "skin.zip")
    window.picture("no-shapes")
    window.press("Escape")
    window.expect("len(bpy.context.scene.objects) + len(D.texts)", 0)


def shapes_of_a_mod(window):
    import_file(window, "", "mod.zip")
    window.click(IMPORT)  # with nothing ticked, the dialog must stay
    window.picture("picker-idle")
    window.fill(SEARCH, "truck")
    window.click(TICK_ALL, SIDE_BY_SIDE)
    window.picture("picker")
    window.click(IMPORT)
    names = "sorted(c.name for c in D.collections if c.objects)"
    window.expect(names, ["truck", "truck_old", "truck_tipper"])
    window.expect("len({o.location[:] for o in D.objects if not o.parent})", 3)
    window.click(GAME_SHAPES_TAB, (643, 292))
    window.picture("warnings")
    preview(window, "missing")


def locate_textures(window):
    window.click((690, 266))
    window.expect("len(bpy.context.window_manager.windows)", 2)
    window.settle(1)
    window.picture("report")
    window.press("alt+F4")
    window.expect("len(bpy.context.window_manager.windows)", 1)

    window.click((859, 201))
    window.await_dialog()
    window.picture("locate")
    window.click((890, 624), (859, 148))
    window.await_dialog()
    pick(window, "game/")
    accept(window)
    window.expect(GAME_FOLDER, f"{HOME}/game")
    window.click((750, 201))
    window.expect("len(D.texts)", 0)
    window.expect("D.images['paint.png'].size", [1, 1])
    window.picture("located")


def level(window):
    clear(window)
    import_file(window, "", "mod.zip")
    window.click(FIRST_ROW, IMPORT)
    window.expect("'cove Ground' in D.collections")
    window.picture("level")
    preview(window, "level-preview")
    before = window.ask("len(D.objects)")
    window.click((750, 262))
    window.expect(f"len(D.objects) > {before}")
    window.picture("level-real")


def many_instances(window):
    window.press("ctrl+z")
    trees = "max(D.objects, key=lambda each: len(each.modifiers) and len(each.data.vertices))"
    window.ask(f"{trees}.data.vertices.add(5000)")
    before = window.ask("len(D.objects)")
    window.click((750, 262))
    window.picture("level-many")
    window.press("Escape")
    window.expect("len(D.objects)", before)


def export_panels(window):
    """They lie far down their tabs, so the Properties editor is shown alone and scrolled."""
    editor = "next(a for a in bpy.context.screen.areas if a.type == 'PROPERTIES').spaces[0]"
    clear(window)
    window.ask("bpy.ops.import_scene.shapeio(filepath='examples/truck.cdae', lods=True)")
    window.ask("bpy.ops.collection.exporter_add(name='SHAPEIO_FH_export')")
    window.point(*PROPERTIES)
    window.press("ctrl+space")
    for tab in ("OBJECT", "COLLECTION"):
        window.ask(f"setattr({editor}, 'context', {tab!r})")
        window.point(*VIEW)
        window.press("Next", "Next")
        window.picture(f"panel-{tab.lower()}")
    window.press("ctrl+space")


def restart_notice(window):
    """As after an upgrade, when the library in memory is of another version."""
    addons = "__import__('addon_utils')"
    window.ask(f"{addons}.disable({ADDON!r})")
    window.ask("setattr(__import__('shapeio'), '__version__', 'another')")
    window.ask(f"bool(__import__('importlib').reload(__import__('sys').modules[{ADDON!r}]))")
    window.ask(f"bool({addons}.enable({ADDON!r}))")
    window.expect("'shapeio' in dir(bpy.ops.import_scene)", False)
    window.settle(1)
    window.picture("restart")
    window.press("Escape")


STEPS = (
    install,
    first_import,
    clips,
    export,
    drop,
    zip_without_shapes,
    shapes_of_a_mod,
    locate_textures,
    level,
    many_instances,
    export_panels,
    restart_notice,
)
