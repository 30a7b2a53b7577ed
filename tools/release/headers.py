"""Python's and numpy's headers, and Python's import library, for any platform."""

import shutil
import sysconfig
import zipfile
from pathlib import Path

import abi3info

from .common import WORK, drafted, pip_for
from .targets import Target

NUMPY = "numpy==2.2.6"
OLDEST_PYTHON = (3, 11)

# All that the limited API needs to know of a 64-bit system. The other headers are portable.
_CONFIGURATION = {
    "SIZEOF_INT": 4,
    "SIZEOF_LONG_LONG": 8,
    "SIZEOF_PID_T": 4,
    "SIZEOF_SIZE_T": 8,
    "SIZEOF_VOID_P": 8,
    "HAVE_ERRNO_H": 1,
    "HAVE_SSIZE_T": 1,
    "HAVE_STDDEF_H": 1,
    "HAVE_SYS_TYPES_H": 1,
    "HAVE_WCHAR_H": 1,
}
_WINDOWS = {
    "SIZEOF_LONG": 4,
    "SIZEOF_WCHAR_T": 2,
    "MS_WINDOWS": 1,
    "MS_WIN64": 1,
    "Py_ENABLE_SHARED": 1,
    "HAVE_DECLSPEC_DLL": 1,
}
_UNIX = {
    "SIZEOF_LONG": 8,
    "SIZEOF_WCHAR_T": 4,
    "_GNU_SOURCE": 1,
    "HAVE_SYS_TIME_H": 1,
    "HAVE_UNISTD_H": 1,
}


def python_headers(target: Target) -> Path:
    folder = WORK / target.name / "python"
    shutil.copytree(sysconfig.get_path("include"), folder, dirs_exist_ok=True)
    settings = _CONFIGURATION | (_WINDOWS if target.system == "windows" else _UNIX)
    lines = (f"#define {name} {value}\n" for name, value in settings.items())
    (folder / "pyconfig.h").write_text("".join(lines) + "#include <sys/types.h>\n")
    return folder


def numpy_headers(target: Target) -> Path:
    """The target's own, since they hold the size of `long`."""
    folder = WORK / target.name / NUMPY
    if not folder.exists():
        with drafted(folder) as draft:
            pip_for(target.dependency_tag, "download", "--no-deps", "--dest", draft, NUMPY)
            with zipfile.ZipFile(next(draft.glob("*.whl"))) as wheel:
                wheel.extractall(draft, [name for name in wheel.namelist() if name.endswith(".h")])
    return folder / "numpy" / "_core" / "include"


def stable_abi_definition() -> str:
    """What Windows' python3.dll exports, as a .def file."""
    lines = [
        f"{symbol.name}{kind}"
        for kind, members in (("", abi3info.FUNCTIONS), (" DATA", abi3info.DATAS))
        for symbol, member in members.items()
        if (member.added.major, member.added.minor) <= OLDEST_PYTHON
    ]
    return "\n".join(["LIBRARY python3.dll", "EXPORTS", *lines, ""])
