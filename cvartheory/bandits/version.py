"""The version of the kernels. Runs from two versions are never mixed."""

from cvartheory.bandits.policy import MODULES
from cvartheory.storage.hashes import code_hash

_MODULES = (
    "cvartheory.bandits.simulate",
    "cvartheory.distributions.scipy_laws",
    "cvartheory.bandits.own.decorator",
    *MODULES,
)


def kernel_version(*modules: str, data: bytes = b"") -> str:
    """A hash of the code and of the libraries that decide a run's numbers, with any more code and data."""
    return code_hash(*_MODULES, *modules, libraries=("numpy", "scipy", "numba"), data=data)
