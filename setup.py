"""Builds the C extension against the system's libraries, which tools/native.py lists.

Everything else about the package is in pyproject.toml.

Environment:
    SHAPEIO_NO_LIBDEFLATE=1  inflate with zlib even where libdeflate is installed
    SHAPEIO_PREFIX=DIR       also look in DIR/include and DIR/lib (vcpkg, Homebrew)
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError, SetupError

sys.path.insert(0, str(Path(__file__).parent / "tools"))

import native


def install_lines() -> str:
    def packages(manager: str) -> str:
        return " ".join(library.packages[manager] for library in native.LIBRARIES)

    return f"""\
  Debian, Ubuntu:  sudo apt install {packages("apt")}
  macOS:           brew install {packages("brew")}
  Windows:         vcpkg install {packages("vcpkg")} --triplet x64-windows-static-md
                   and set SHAPEIO_PREFIX to vcpkg's installed\\x64-windows-static-md"""


def prefixes() -> list[Path]:
    given = [os.environ["SHAPEIO_PREFIX"]] if os.environ.get("SHAPEIO_PREFIX") else []
    homebrew = ["/opt/homebrew", "/usr/local"] if sys.platform == "darwin" else []
    return [Path(prefix) for prefix in given + homebrew if os.path.isdir(prefix)]


def header_folders() -> list[str]:
    """Those that the compiler does not search by itself."""
    folders = [prefix / "include" for prefix in prefixes()]
    for name in filter(None, (library.include_folder for library in native.LIBRARIES)):
        folders += [prefix / "include" / name for prefix in (*prefixes(), Path("/usr"))]
    return [str(folder) for folder in folders if folder.is_dir()]


class BuildExtension(build_ext):
    """Finds the C libraries by linking against each, so that a missing one is named."""

    def build_extension(self, ext: Extension) -> None:
        ext.include_dirs += header_folders()
        ext.library_dirs += [str(prefix / "lib") for prefix in prefixes()]
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args += native.MSVC_FLAGS
            ext.define_macros += [("LZMA_API_STATIC", None), ("XML_STATIC", None)]
        else:
            ext.extra_compile_args += [*native.LANGUAGE_FLAGS, native.HIDDEN_SYMBOLS]
            if "-O" not in os.environ.get("CFLAGS", ""):
                ext.extra_compile_args.append(native.OPTIMIZATION)

        required = [library for library in native.LIBRARIES if not library.optional_macro]
        if missing := [library.title for library in required if not self.link(ext, library)]:
            raise SetupError(
                f"shapeio needs a C compiler and these libraries with their headers: "
                f"{', '.join(missing)}. Install them with:\n{install_lines()}"
            )
        for library in (library for library in native.LIBRARIES if library.optional_macro):
            is_wanted = not os.environ.get(f"SHAPEIO_NO_{library.title.upper()}")
            if is_wanted and self.link(ext, library):
                ext.define_macros.append((library.optional_macro, None))
        super().build_extension(ext)

    def link(self, ext: Extension, library: native.Library) -> bool:
        """Add `library` to `ext` under the first of its names that links."""
        ext.define_macros += [(macro, None) for macro in library.macros]
        for name in library.link_names:
            if self.links(ext, library, name):
                ext.libraries.append(name)
                return True
        return False

    def links(self, ext: Extension, library: native.Library, name: str) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text(
                f"#include <{library.header}>\nint main(void) {{ return !{library.probe}; }}\n"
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
            sources=native.project_files("*.c"),
            depends=native.project_files("*.h"),
            include_dirs=["csrc", numpy.get_include()],
            define_macros=[native.LIMITED_API],
            py_limited_api=True,
        )
    ],
    cmdclass={"build_ext": BuildExtension},
    # Forced, because the environment above changes the build without changing any file.
    options={"bdist_wheel": {"py_limited_api": "cp311"}, "build_ext": {"force": True}},
)
