"""The platforms that shapeio is built for."""

import platform
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Target:
    name: str
    """As Blender calls it."""
    system: Literal["windows", "macos", "linux"]
    triple: str
    """For zig, with the oldest system that the build runs on."""
    wheel_tag: str
    dependency_tag: str
    """By which other projects' wheels are fetched."""

    @property
    def extension_file(self) -> str:
        return "_core.pyd" if self.system == "windows" else "_core.abi3.so"


def _macos(name: str, processor: str, tag_ending: str) -> Target:
    tag = f"macosx_11_0_{tag_ending}"
    return Target(name, "macos", f"{processor}-macos.11.0", tag, tag)


def _linux(name: str, processor: str) -> Target:
    tags = f"manylinux_2_28_{processor}", f"manylinux2014_{processor}"
    return Target(name, "linux", f"{processor}-linux-gnu.2.28", *tags)


WINDOWS = Target("windows-x64", "windows", "x86_64-windows-gnu", "win_amd64", "win_amd64")
RELEASED = (
    WINDOWS,
    _macos("macos-arm64", "aarch64", "arm64"),
    _macos("macos-x64", "x86_64", "x86_64"),
    _linux("linux-x64", "x86_64"),
)
TARGETS = {target.name: target for target in (*RELEASED, _linux("linux-arm64", "aarch64"))}


def host() -> Target:
    return TARGETS["linux-arm64" if platform.machine() == "aarch64" else "linux-x64"]
