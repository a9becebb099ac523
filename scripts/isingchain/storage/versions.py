"""Which versions of which libraries a build comes from."""

import functools
import platform
from importlib.metadata import version

from isingchain import __version__

_PACKAGES = ("numpy", "scipy", "pandas", "numba", "mpmath", "matplotlib", "snakemake")


@functools.cache
def versions() -> dict[str, str]:
    own = {"isingchain": __version__, "python": platform.python_version()}
    return own | {package: version(package) for package in _PACKAGES}
