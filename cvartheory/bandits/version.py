"""The version of the kernels. Runs from two versions are never mixed."""

import functools
import hashlib
from importlib.metadata import version
from pathlib import Path


@functools.cache
def kernel_version() -> str:
    """A hash of the code and of the libraries that decide a run's numbers."""
    digest = hashlib.sha256(" ".join(map(version, ("numpy", "scipy", "numba"))).encode())
    for folder in ("distributions", "divergence", "tails", "bandits"):
        for path in sorted((Path(__file__).parent.parent / folder).rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def require_version(wanted: str, here: str) -> None:
    """For a worker, which may be on another machine."""
    if here != wanted:
        raise ValueError(
            "a worker has another version of cvartheory, numpy, scipy or numba; install the same"
        )
