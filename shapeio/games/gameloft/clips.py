"""What a BDAE clip leaves unsaid when it is bound to a model."""

import numpy as np

from ...arrays import read_only
from ...model import Channel, ChannelPath
from ...model.transforms import decompose
from ...scene import Scene


def held_channels(scene: Scene, channels: list[Channel]) -> list[Channel]:
    """Constant keys for mirrored nodes of which `channels` drive only the rotation or the scale.

    A matrix does not tell which axes are mirrored. Keys are made for the file's own choice, which
    is in the node's extras["signed_scale"].
    """
    driven = {(c.target, c.path): None for c in channels if c.path in ("rotation", "scale")}
    held = []
    for target, path in driven:
        missing: ChannelPath = "scale" if path == "rotation" else "rotation"
        if target is None or (target, missing) in driven:
            continue
        node = scene.nodes[target]
        if (scale := node.extras.get("signed_scale")) is not None:
            unmirrored = node.matrix * np.append(np.copysign(1, scale), 1)
            value = scale if missing == "scale" else decompose(unmirrored)[1]
            keys = read_only(np.zeros(1, np.float32)), read_only(np.array([value], np.float32))
            held.append(Channel(missing, target, *keys, target_id=node.id))
    return held
