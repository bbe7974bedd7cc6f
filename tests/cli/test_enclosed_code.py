"""A report on a user's claims can be checked from its own folder alone."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cvartheory.cli.enclosed_code import _places
from cvartheory.storage.copies import remove_copies, write_copy

CLAIM = """\
import importlib
import sys
from pathlib import Path

import cvartheory as ct
{imports}

PAPER = ct.audit.Paper("Draft", steps=Path("steps.toml"))

@ct.claim("mine", over=ct.cases.numbers(n=range(1, 9)), expect="refuted", proof=Path("../proofs/a.md"))
def mine(case):
    from tools.deep import late
    if case.n > 100:
        import never_run
    return case.n <= BOUND + late.MORE + importlib.import_module("by" + "_name").MORE
"""
SMALL = """\
import cvartheory as ct
from helper import BOUND

mine = ct.claim("mine", over=ct.cases.numbers(n=range(1, 9)), expect="refuted")(lambda case: case.n <= BOUND)
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def run(command, folder, **variables):
    words = [sys.executable, "-P", "-m", *shlex.split(command)]
    done = subprocess.run(words, cwd=folder, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def commands(report):
    return re.findall("^cvartheory .*", (report / "report.md").read_text(), re.MULTILINE)


@pytest.mark.parametrize(
    ("claims", "imports", "tools"),
    [
        ("my draft/mine.py", "from _bound import BOUND", "my draft"),
        (
            "my draft",
            "from ._bound import BOUND\nsys.path.append(str(Path(__file__).parents[1] / 'lib'))",
            "lib",
        ),
    ],
)
def test_every_command_works_once_the_report_is_sent(tmp_path, claims, imports, tools):
    home, sent = tmp_path / "home", tmp_path / "sent"
    files = {
        "my draft/mine.py": CLAIM.format(imports=imports),
        "my draft/_bound.py": "BOUND = 3",
        "my draft/steps.toml": "",
        "proofs/a.md": "Trivial.",
        f"{tools}/tools/__init__.py": "",
        f"{tools}/tools/deep/late.py": "from ..base import MORE",
        f"{tools}/tools/base.py": "MORE = 1",
        f"{tools}/never_run.py": "",
        "on the path/by_name.py": "MORE = 1",
    }
    write(home, files | {f"{tools}/tools/private.py": "", "my draft/notes.txt": ""})
    start = shlex.join(["cvartheory", "verify", "--claims", str(home / claims), "--out", "audit"])
    run(start, home, PYTHONPATH=str(home / "on the path"))
    shutil.move(home / "audit", sent)
    shutil.rmtree(home)
    (copy,), before = sent.glob("code-*"), content(sent)
    assert set(content(copy)) == {*files, "my draft/cvartheory-imports.txt"}
    assert not any(str(tmp_path).encode() in text for text in before.values())
    assert [command.split()[1] for command in commands(sent)] == ["check", "check", "verify"]
    for command in commands(sent):
        run(command, sent)
    assert before.items() <= content(sent).items()
    assert content(sent / "rerun") == before


def test_a_report_in_the_users_own_folder_follows_the_code(tmp_path):
    for bound in ("3", "4 + 1"):
        files = {"mine.py": SMALL, "helper.py": f"BOUND = {bound}", "code/mine.py": "# Another."}
        write(tmp_path, files)
        run("cvartheory verify --claims mine.py --out .", tmp_path)
        (copy,) = tmp_path.glob("code-*")
        assert (copy / "helper.py").read_text() == files["helper.py"] and copy.name in commands(tmp_path)[0]
        assert all((tmp_path / name).read_text() == text for name, text in files.items())


def test_a_proof_that_is_named_by_its_full_path_is_found_in_the_copy(tmp_path):
    home, sent = tmp_path / "home", tmp_path / "sent"
    claims = SMALL.replace("expect=", f"proof={str(home / 'a.md')!r}, expect=")
    write(home, {"mine.py": claims, "helper.py": "BOUND = 3", "a.md": "Trivial."})
    run("cvartheory verify --claims mine.py --out ../sent", home)
    shutil.rmtree(home)
    run(commands(sent)[-1], sent)
    assert (sent / "rerun/results.json").read_text() == (sent / "results.json").read_text()


def test_a_report_never_replaces_a_written_proof(refused):
    Path("report.md").write_text("Trivial.")
    claim = "ct.claim('a', over=ct.cases.numbers(x=(0, 1)), proof='report.md')(lambda case: case.x <= 1)"
    Path("mine.py").write_text(f"import cvartheory as ct\n{claim}")
    assert "choose another --out" in refused("verify", "--claims", "mine.py", "--out", ".")
    assert Path("report.md").read_text() == "Trivial."


def test_a_copy_that_was_edited_or_is_in_use_stays(tmp_path):
    tree = {Path("mine.py"): b"x = 1"}
    edited = write_copy(tmp_path, tree)
    assert write_copy(tmp_path, tree) == edited
    (edited / "mine.py").write_text("x = 2")
    fresh, old = write_copy(tmp_path, tree), write_copy(tmp_path, {Path("mine.py"): b""})
    write(old, {"__pycache__/mine.pyc": ""})
    remove_copies(tmp_path, [fresh / "mine.py"])
    assert content(tmp_path) == {f"{edited.name}/mine.py": b"x = 2", f"{fresh.name}/mine.py": b"x = 1"}


def test_a_copy_appears_whole_or_not_at_all(tmp_path):
    with pytest.raises(OSError):
        write_copy(tmp_path, {Path("a"): b"", Path("a/b"): b""})
    assert not [*tmp_path.iterdir()]


def test_a_distant_module_brings_no_long_path_into_the_commands():
    claims, far = Path("/data/me/paper/mine.py"), Path("/opt/shared/lib/helper.py")
    assert _places([claims, far], claims) == {claims: Path("mine.py"), far: Path("elsewhere/helper.py")}
