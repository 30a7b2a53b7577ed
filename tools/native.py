"""The one list of what the C extension is made of: its sources, flags and libraries.

setup.py and the Makefile link the system's copy of each library. tools/release compiles each from
source instead. Run as a script, this prints the `compile` or `link` flags for the Makefile.
"""

import sys
from dataclasses import dataclass, field
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]

LIMITED_API = ("Py_LIMITED_API", "0x030B0000")
# The writers round as the game does, so a multiplication and an addition must not be fused.
LANGUAGE_FLAGS = ("-std=c11", "-fno-math-errno", "-ffp-contract=off")
WARNING_FLAGS = ("-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror")
OPTIMIZATION = "-O3"
HIDDEN_SYMBOLS = "-fvisibility=hidden"
MSVC_FLAGS = ("/std:c11", "/utf-8")


def project_files(pattern: str) -> list[str]:
    """Those in csrc/ at any depth, relative to the project."""
    found = (PROJECT / "csrc").rglob(pattern)
    return sorted(path.relative_to(PROJECT).as_posix() for path in found)


@dataclass(frozen=True)
class Edit:
    """Text to replace in a file of a library's source, which is made if it is missing."""

    path: str
    replacements: dict[str, str] = field(default_factory=dict)
    template: str = ""
    """The file to start from, if it is another."""


@dataclass(frozen=True)
class Recipe:
    """How to compile a library from a Debian source package.

    Paths are patterns within it, separated by spaces. One that matches nothing is for another
    version: the audit of the result finds whatever is missing.
    """

    package: str
    licence: str
    notices: str
    sources: str
    includes: str
    macros: str = ""
    """For the library and for code that uses it."""
    own_flags: str = ""
    unix_sources: str = ""
    windows_sources: str = ""
    edits: tuple[Edit, ...] = ()


@dataclass(frozen=True)
class Library:
    title: str
    header: str
    probe: str
    """An expression that links only if the library does."""
    link_names: tuple[str, ...]
    """Alternatives, as systems differ."""
    packages: dict[str, str]
    """By package manager."""
    recipe: Recipe
    include_folder: str = ""
    """Below a system's `include`, if its headers have a folder of their own."""
    macros: tuple[str, ...] = ()
    """What its headers need, however it was built."""
    optional_macro: str = ""
    """If set, shapeio builds without the library, and defines this with it."""


def _packages(apt: str, brew: str, vcpkg: str) -> dict[str, str]:
    return {"apt": apt, "brew": brew, "vcpkg": vcpkg}


def _each(template: str, words: str) -> str:
    return " ".join(template.format(word) for word in words.split())


_LITTLE_ENDIAN = {"@MSGPACK_ENDIAN_BIG_BYTE@": "0", "@MSGPACK_ENDIAN_LITTLE_BYTE@": "1"}

LIBRARIES = (
    Library(
        "msgpack-c",
        "msgpack.h",
        "msgpack_version()",
        ("msgpack-c", "msgpackc"),
        _packages("libmsgpack-dev", "msgpack", "msgpack-c"),
        Recipe(
            "msgpack-c",
            licence="BSL-1.0",
            notices="COPYING LICENSE_1_0.txt",
            sources="src/unpack.c src/zone.c",
            includes="include",
            macros="-DMSGPACK_DLLEXPORT=",
            edits=tuple(
                Edit(f"include/msgpack/{name}", _LITTLE_ENDIAN, f"cmake/{name}.in")
                for name in ("sysdep.h", "pack_template.h")
            ),
        ),
    ),
    Library(
        "zstd",
        "zstd.h",
        "ZSTD_versionNumber()",
        ("zstd", "zstd_static"),
        _packages("libzstd-dev", "zstd", "zstd"),
        Recipe(
            "libzstd",
            licence="BSD-3-Clause",
            notices="LICENSE",
            sources="lib/common/*.c lib/compress/*.c lib/decompress/*.c",
            includes="lib",
            macros="-DZSTDLIB_VISIBLE= -DZSTDERRORLIB_VISIBLE= -DZSTDERRORLIB_VISIBILITY=",
            # The strategies left out serve levels above 4, and are most of the time and size.
            own_flags="-DZSTD_DISABLE_ASM -DZSTD_LEGACY_SUPPORT=0 -DZSTD_TRACE=0 "
            + _each(
                "-DZSTD_EXCLUDE_{}_BLOCK_COMPRESSOR", "GREEDY LAZY LAZY2 BTLAZY2 BTOPT BTULTRA"
            ),
        ),
    ),
    Library(
        "zlib",
        "zlib.h",
        "zlibVersion()",
        ("z", "zlib", "zs"),
        _packages("zlib1g-dev", "zlib", "zlib"),
        Recipe(
            "zlib",
            licence="Zlib",
            notices="LICENSE",
            sources=_each("{}.c", "adler32 compress crc32 deflate inffast inflate inftrees trees")
            + " zutil.c",
            includes=".",
            # 1.2.13 takes new Apple headers for classic Mac OS, and defines fdopen away.
            own_flags="-Dfdopen=fdopen",
        ),
    ),
    Library(
        "liblzma",
        "lzma.h",
        "lzma_version_number()",
        ("lzma", "liblzma"),
        _packages("liblzma-dev", "xz", "liblzma"),
        Recipe(
            "xz-utils",
            licence="0BSD",
            notices="COPYING COPYING.0BSD",
            sources=_each(
                "src/liblzma/{}.c",
                "common/common common/filter_common common/filter_??coder check/crc32_fast"
                " check/crc32_table lz/lz_* lzma/lzma_* lzma/fastpos_table rangecoder/price_table",
            ),
            includes="src/liblzma/api",
            macros="-DLZMA_API_STATIC",
            own_flags="-DTUKLIB_FAST_UNALIGNED_ACCESS -Isrc/common "
            + _each("-Isrc/liblzma/{}", "common check lz lzma rangecoder simple delta")
            + _each(" -DHAVE_{}", "STDBOOL_H STDINT_H INTTYPES_H DECODERS ENCODERS")
            + _each(" -DHAVE_{}", "DECODER_LZMA1 ENCODER_LZMA1 MF_HC3 MF_HC4 MF_BT4"),
        ),
    ),
    Library(
        "expat",
        "expat.h",
        "XML_ExpatVersion()",
        ("expat", "libexpatMD"),
        _packages("libexpat1-dev", "expat", "expat"),
        Recipe(
            "expat",
            licence="MIT",
            notices="expat/COPYING",
            sources=_each("expat/lib/{}.c", "xmlparse xmlrole xmltok xcs"),
            unix_sources="expat/lib/random_dev_urandom.c",
            windows_sources="expat/lib/random_rand_s.c",
            includes="expat/lib",
            macros="-DXML_STATIC",
            own_flags="-DBYTEORDER=1234 -DXML_CONTEXT_BYTES=1024 -DXML_GE=1 -DXML_DTD -DXML_NS"
            " -DXML_DEV_URANDOM",
            edits=(Edit("expat/lib/expat_config.h"),),
        ),
    ),
    Library(
        "jxrlib",
        "windowsmediaphoto.h",
        "ImageStrDecTerm(0)",
        ("jpegxr",),
        _packages("libjxr-dev", "jxrlib", "jxrlib"),
        Recipe(
            "jxrlib",
            licence="BSD-2-Clause",
            notices="LICENSE",
            sources="image/sys/*.c image/decode/*.c image/encode/*.c",
            includes="common/include image/sys",
            own_flags="-UWIN32 -fno-strict-aliasing -std=gnu89",
            # On Windows, its test for 64-bit pointers fails, and a name of its own is taken.
            edits=(
                Edit("image/sys/ansi.h", {"#if __LP64__": "#if 1"}),
                Edit("image/sys/strcodec.c", {"_byteswap_ulong": "jxr_swap_bytes"}),
                Edit("image/decode/segdec.c", {"_byteswap_ulong": "jxr_swap_bytes"}),
            ),
        ),
        include_folder="jxrlib",
        macros=("__ANSI__", "DISABLE_PERF_MEASUREMENT"),
    ),
    Library(
        "libdeflate",
        "libdeflate.h",
        "libdeflate_alloc_decompressor()",
        ("deflate", "deflatestatic"),
        _packages("libdeflate-dev", "libdeflate", "libdeflate"),
        Recipe(
            "libdeflate",
            licence="MIT",
            notices="COPYING",
            sources="lib/*.c lib/*/cpu_features.c",
            includes=".",
            # Later versions export their functions, and have no switch for that.
            own_flags="-Dvisibility(kind)=",
        ),
        optional_macro="SIO_HAVE_LIBDEFLATE",
    ),
)
MACRO_FLAGS = tuple(f"-D{macro}" for library in LIBRARIES for macro in library.macros)


def _debian_flags(step: str) -> list[str]:
    if step == "compile":
        folders = [each.include_folder for each in LIBRARIES if each.include_folder]
        includes = [f"-isystem /usr/include/{folder}" for folder in folders]
        return [*LANGUAGE_FLAGS, *WARNING_FLAGS, *MACRO_FLAGS, "-Icsrc", *includes]

    def is_installed(name: str) -> bool:
        return any(Path("/usr/lib").glob(f"*/lib{name}.so"))

    chosen = [next(filter(is_installed, each.link_names), each.link_names[0]) for each in LIBRARIES]
    return [f"-l{name}" for name in (*chosen, "m")]


if __name__ == "__main__":
    print(*_debian_flags(sys.argv[1]))
