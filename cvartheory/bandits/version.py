"""The version of the kernels. Runs from two versions are never mixed."""

from cvartheory._errors import BadInput
from cvartheory.storage.hashes import code_hash

_MODULES = ("cvartheory.bandits.simulate", "cvartheory.distributions.frozen")


def kernel_version(*modules: str, data: bytes = b"") -> str:
    """A hash of the code and of the libraries that decide a run's numbers, with any more code and data."""
    return code_hash(*_MODULES, *modules, libraries=("numpy", "scipy", "numba"), data=data)


def require_version(wanted: str, here: str) -> None:
    """For a worker, which may be on another machine."""
    if here != wanted:
        raise BadInput("a worker has another version of cvartheory, numpy, scipy or numba; install the same")
