"""Builds the C extension. Everything else about the package is in pyproject.toml.

Environment:
    SHAPEIO_STATIC=1         link the C libraries in, for a wheel that stands alone
    SHAPEIO_NO_LIBDEFLATE=1  inflate with zlib even where libdeflate is installed
    SHAPEIO_PREFIX=DIR       also look in DIR/include and DIR/lib (vcpkg, Homebrew)
"""

import os
import sys
import tempfile
from glob import glob
from pathlib import Path
from typing import NamedTuple

import numpy
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError, SetupError

INSTALL_LINES = """\
  Debian, Ubuntu:  sudo apt install libmsgpack-dev libzstd-dev zlib1g-dev liblzma-dev libdeflate-dev \
libexpat1-dev
  macOS:           brew install msgpack zstd xz libdeflate expat
  Windows:         vcpkg install msgpack-c zstd zlib liblzma libdeflate expat --triplet \
x64-windows-static-md
                   and set SHAPEIO_PREFIX to vcpkg's installed\\x64-windows-static-md"""


class Library(NamedTuple):
    title: str
    header: str
    call: str
    names: tuple[str, ...]


REQUIRED = (
    Library("msgpack-c", "msgpack.h", "msgpack_version()", ("msgpack-c", "msgpackc")),
    Library("zstd", "zstd.h", "ZSTD_versionNumber()", ("zstd", "zstd_static")),
    Library("zlib", "zlib.h", "zlibVersion()", ("z", "zlib", "zs")),
    Library("liblzma", "lzma.h", "lzma_version_number()", ("lzma", "liblzma")),
    Library("expat", "expat.h", "XML_ExpatVersion()", ("expat", "libexpatMD")),
)
LIBDEFLATE = Library(
    "libdeflate", "libdeflate.h", "libdeflate_alloc_decompressor()", ("deflate", "deflatestatic")
)


def prefixes() -> list[Path]:
    given = [os.environ["SHAPEIO_PREFIX"]] if os.environ.get("SHAPEIO_PREFIX") else []
    homebrew = ["/opt/homebrew", "/usr/local"] if sys.platform == "darwin" else []
    return [Path(prefix) for prefix in given + homebrew if os.path.isdir(prefix)]


class BuildExtension(build_ext):
    """Finds the C libraries by linking against each, so that a missing one is named."""

    def build_extension(self, ext: Extension) -> None:
        ext.include_dirs += [str(prefix / "include") for prefix in prefixes()]
        ext.library_dirs += [str(prefix / "lib") for prefix in prefixes()]
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args += ["/std:c11", "/utf-8"]
            ext.define_macros.append(("LZMA_API_STATIC", None))
        else:
            ext.extra_compile_args += ["-std=c11", "-O3", "-fvisibility=hidden", "-fno-math-errno"]

        missing = [library.title for library in REQUIRED if not self.link(ext, library)]
        if missing:
            raise SetupError(
                f"shapeio needs a C compiler and these libraries with their headers: "
                f"{', '.join(missing)}. Install them with:\n{INSTALL_LINES}"
            )
        if not os.environ.get("SHAPEIO_NO_LIBDEFLATE") and self.link(ext, LIBDEFLATE):
            ext.define_macros.append(("SIO_HAVE_LIBDEFLATE", None))
        if os.environ.get("SHAPEIO_STATIC") and sys.platform == "linux":
            # Blender has its own zstd and zlib: neither side may bind to the other's symbols.
            ext.extra_link_args += ["-Wl,--exclude-libs,ALL", "-s"]
        super().build_extension(ext)

    def link(self, ext: Extension, library: Library) -> bool:
        """Add `library` to `ext` under the first of its names that links."""
        for name in library.names:
            is_static = os.environ.get("SHAPEIO_STATIC") and sys.platform == "linux"
            spelling = f":lib{name}.a" if is_static else name
            if self.links(ext, library, spelling):
                ext.libraries.append(spelling)
                return True
        return False

    def links(self, ext: Extension, library: Library, name: str) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text(
                f"#include <{library.header}>\nint main(void) {{ return !{library.call}; }}\n"
            )
            try:
                objects = self.compiler.compile(
                    [str(probe)], folder, macros=ext.define_macros, include_dirs=ext.include_dirs
                )
                self.compiler.link_executable(
                    objects,
                    "probe",
                    folder,
                    libraries=[name],
                    library_dirs=ext.library_dirs,
                    extra_postargs=os.environ.get("LDFLAGS", "").split(),
                )
            except (CompileError, LinkError):
                return False
        return True


setup(
    ext_modules=[
        Extension(
            "shapeio._core",
            sources=sorted(glob("csrc/**/*.c", recursive=True)),
            depends=sorted(glob("csrc/**/*.h", recursive=True)),
            include_dirs=["csrc", numpy.get_include()],
            define_macros=[("Py_LIMITED_API", "0x030B0000")],
            py_limited_api=True,
        )
    ],
    cmdclass={"build_ext": BuildExtension},
    # Forced, because the environment above changes the build without changing any file.
    options={"bdist_wheel": {"py_limited_api": "cp311"}, "build_ext": {"force": True}},
)
