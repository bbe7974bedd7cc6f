import subprocess
import sys

KERNEL = """\
from cvartheory.workers.jit import compiled
from pack.columns import VALUE

@compiled
def kernel():
    return VALUE
"""


def test_a_kernel_is_compiled_again_when_a_constant_that_it_imports_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "pack").mkdir()
    (tmp_path / "pack/__init__.py").touch()
    (tmp_path / "pack/kernel.py").write_text(KERNEL)
    for value in (1, 2):
        (tmp_path / "pack/columns.py").write_text(f"VALUE = {value}\n")
        command = [sys.executable, "-B", "-c", "from pack.kernel import kernel; print(kernel())"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == value
