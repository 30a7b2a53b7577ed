"""What to show of a scene, where that differs from what its file says is drawn."""

from dataclasses import replace

from ..model import Lod, Node
from ..scene import Scene
from .flattening import drawn_nodes
from .normals import with_normals

_SMOOTHING_FORMATS = frozenset({"awd"})
"""Those whose engines derive the normals that a file lacks."""


def for_display(scene: Scene) -> Scene:
    """See `Scene.for_display`."""
    return _smoothed(_with_something_visible(scene))


def for_viewers(scene: Scene, lod: int | Lod) -> Scene:
    """`for_display`, for one LOD in an output that can hide nothing: markers become empty nodes.

    The result has only the warnings that this gives rise to.
    """
    scene = replace(scene, warnings=[])
    scene = _smoothed(scene) if isinstance(lod, Lod) else for_display(scene)
    if not (drawn := drawn_nodes(scene, lod)):
        return replace(scene, warnings=["there is no mesh to show"])
    markers = {index for index in drawn if scene.nodes[index].role == "marker"}
    if len(markers) in (0, len(drawn)):
        return scene
    nodes = [
        replace(node, mesh=None, skin=None, materials=[]) if index in markers else node
        for index, node in enumerate(scene.nodes)
    ]
    return replace(scene, nodes=nodes)


def _smoothed(scene: Scene) -> Scene:
    return with_normals(scene) if scene.format in _SMOOTHING_FORMATS else scene


def _with_something_visible(scene: Scene) -> Scene:
    lods = range(sum(each.kind == "visible" for each in scene.lods) or 1)
    if not scene.meshes or any(drawn_nodes(scene, lod) for lod in lods):
        return scene
    if added := _nodes_for_unplaced_meshes(scene):
        nodes, shown = scene.nodes + added, "the meshes that no LOD uses"
    elif roles := sorted({node.role for node in scene.nodes if node.mesh is not None}):
        nodes = [
            node if node.mesh is None else replace(node, role="model", lod=None)
            for node in scene.nodes
        ]
        shown = f"its {' and '.join(roles)} meshes"
    else:
        return scene
    warning = f"no visible LOD has a mesh, so {shown} are shown"
    return replace(scene, nodes=nodes, warnings=[*scene.warnings, warning])


def _nodes_for_unplaced_meshes(scene: Scene) -> list[Node]:
    """A parser that knows where such meshes belong gives the best of them an extras["node"]."""
    placed = {node.mesh for node in scene.nodes}
    meshes = {i: each for i, each in enumerate(scene.meshes) if i not in placed and each.primitives}
    meshes = {i: each for i, each in meshes.items() if "node" in each.extras} or meshes
    parents = {index: mesh.extras.get("node", -1) for index, mesh in meshes.items()}
    return [
        Node(meshes[index].name, parent=parent if parent >= 0 else None, mesh=index)
        for index, parent in parents.items()
    ]
