"""From the checkout to audited wheels and zips."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from tools.native import LIBRARIES

from . import audits, compiling, debian, extension, wheels
from .targets import Target


def build(targets: Iterable[Target], output: Path) -> Iterator[Path]:
    """Yields each target's wheel and then its zip, as they are written."""
    sources = [debian.fetch(library.recipe) for library in LIBRARIES]
    print("Libraries:", ", ".join(f"{s.recipe.package} {s.version}" for s in sources), flush=True)
    licences = [source.recipe.licence for source in sources]
    notices = {
        f"{source.recipe.package}/{path.name}": path
        for source in sources
        for path in source.matching(source.recipe.notices)
    }
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        pure = wheels.build_pure_wheel(Path(folder))
        for target in targets:
            compiled = compiling.build_extension(target, sources)
            all_notices = notices | compiling.runtime_notices(target)
            wheel = wheels.build_wheel(pure, compiled, target, all_notices, licences, output)
            audits.audit(wheel, compiled, target)
            yield wheel
            yield extension.build_zip(wheel, target, output)
