"""The installed code on which a trial's outcome depends, so that two machines can be compared."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from wcplace.version import __version__

_SOLVERS = ("highspy", "clingo")
"""Another version of one may prove more, or less, with the same effort."""


class Installation(NamedTuple):
    """A copy of wcplace, and the solvers that it would use."""

    version: str
    source: str
    """A digest of the code, which tells apart checkouts that have one version."""
    solvers: str


@cache
def installation() -> Installation:
    """The one that this process runs."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if name.removesuffix(".py").replace("/", "_").isidentifier():  # No editor's own file.
            digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    solvers = " and ".join(f"{name} {_version_of(name)}" for name in _SOLVERS)
    return Installation(__version__, digest.hexdigest()[:8], solvers)


def _version_of(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "of no known version"
