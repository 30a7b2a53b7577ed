"""The C libraries' sources, from Debian's signed source packages, with its patches applied."""

import functools
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from tools.native import Recipe

from .common import WORK, drafted, run

APT = WORK / "apt"
Suite = list[str]
"""The options that make apt see the source packages of one suite."""


@dataclass(frozen=True)
class Source:
    recipe: Recipe
    folder: Path

    @property
    def version(self) -> str:
        """Debian's, from the first line of its change log."""
        log = (self.folder / "debian" / "changelog").read_text("utf-8")
        return log.split()[1].strip("()")

    def matching(self, patterns: str) -> list[Path]:
        return [path for each in patterns.split() for path in sorted(self.folder.glob(each))]


def fetch(recipe: Recipe) -> Source:
    """The newest version that the mirror serves. Once fetched, it is kept until `make clean`."""
    source = Source(recipe, WORK / "sources" / recipe.package)
    if not source.folder.exists():
        with drafted(APT / "download") as folder:
            _download(recipe.package, folder)
            run("dpkg-source", "--extract", next(folder.glob("*.dsc")), folder / "source")
        source.folder.parent.mkdir(exist_ok=True)
        shutil.move(APT / "download" / "source", source.folder)
    for edit in recipe.edits:
        original = source.folder / (edit.template or edit.path)
        text = original.read_text("latin-1") if original.exists() else ""
        for old, new in edit.replacements.items():
            if old not in text and new not in text:
                sys.exit(f"{original} no longer holds {old!r}: update its Edit in tools/native.py")
            text = text.replace(old, new)
        (source.folder / edit.path).write_text(text, "latin-1")
    return source


def _download(package: str, folder: Path) -> None:
    """A mirror may list a version that it does not hold, so each is tried in turn."""
    for version, suite in _candidates(package):
        command = ["apt-get", *suite, "source", "--download-only", "--only-source"]
        if (fault := _fault_of([*command, f"{package}={version}"], folder)) is None:
            return
        print(f"{package} {version} is listed but not served: {fault}", flush=True)
        for partial in folder.iterdir():
            partial.unlink()
    sys.exit(f"apt's mirror serves no source package of {package}")


def _fault_of(command: list[str], folder: Path) -> str | None:
    """The first error that apt gives; None if it succeeds."""
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    errors = (line for line in result.stderr.splitlines() if line.startswith("E:"))
    return next(errors, result.stderr) if result.returncode else None


def _candidates(package: str) -> list[tuple[str, Suite]]:
    """The listed versions, the newest first."""

    def compare(first: tuple[str, Suite], second: tuple[str, Suite]) -> int:
        is_older = subprocess.run(["dpkg", "--compare-versions", first[0], "le", second[0]])
        return 1 if is_older.returncode == 0 else -1

    found = []
    for suite in _suites():
        command = ["apt-cache", *suite, "showsrc", "--only-source", package]
        lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
        found += [(line.split()[1], suite) for line in lines if line.startswith("Version:")]
    return sorted(found, key=functools.cmp_to_key(compare))


@functools.cache
def _suites() -> list[Suite]:
    """The system's own suites and, on Debian, the stable ones, at the mirrors that apt uses."""
    if not shutil.which("apt-get"):
        sys.exit("This build takes its C libraries from apt, so it needs Debian or Ubuntu.")
    system = platform.freedesktop_os_release()
    codename, is_debian = system["VERSION_CODENAME"], system["ID"] == "debian"
    keyring = f"/usr/share/keyrings/{'debian' if is_debian else 'ubuntu'}-archive-keyring.gpg"
    components = "main" if is_debian else "main universe"
    listing = run("apt-get", "indextargets", "--no-release-info", "--format=$(RELEASE) $(REPO_URI)")
    mirrors = dict(line.partition(" ")[::2] for line in reversed(listing.splitlines()))
    return [
        _suite(name + kind, f"deb-src [signed-by={keyring}] {mirror} {name}{kind} {components}")
        for name in (["stable", codename] if is_debian else [codename])
        for kind in ("", "-security")
        if (mirror := mirrors.get(codename + kind))
    ]


def _suite(name: str, line: str) -> Suite:
    """Sets up an apt of our own, which leaves the system's alone."""
    folder = APT / name
    for part in ("parts", "lists/partial", "cache"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    (folder / "sources.list").write_text(line + "\n")
    settings = {
        "Dir::Etc::SourceList": folder / "sources.list",
        "Dir::Etc::SourceParts": folder / "parts",
        "Dir::State::Lists": folder / "lists",
        "Dir::Cache": folder / "cache",
        "APT::Sandbox::User": "root",
    }
    options = [f"--option={key}={value}" for key, value in settings.items()]
    if (fault := _fault_of(["apt-get", *options, "update"], folder)) is not None:
        print(f"the suite {name} is not served: {fault}", flush=True)
    return options
