import pytest

from tests.cli.background import local_cluster


@pytest.fixture(scope="session")
def cluster():
    """One worker with four threads. A test must leave it as it found it."""
    with local_cluster(workers=1, threads=4) as started:
        yield started
