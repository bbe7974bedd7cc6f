import pytest

from cvartheory.tables import table
from cvartheory.tables.cells import Reading


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def run(content, reading=None, **flags):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return {name: v.tolist() for name, v in table.read_arms(path, reading or Reading(**flags)).items()}

    return run
