"""Which versions of which libraries a build comes from."""

import functools
import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version

from isingchain import __version__

_PACKAGES = ("numpy", "scipy", "pandas", "numba", "mpmath", "matplotlib", "snakemake")


@functools.cache
def versions() -> dict[str, str]:
    found = {"isingchain": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found
