import errno
import os

import pytest

from cvartheory.storage.atomic import safe_name, write_atomically


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "result", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="result"):
        write_atomically(tmp_path / "result", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result", "old")]


def test_no_text_names_a_path_and_names_stay_distinct():
    texts = ["../a", "/a", "a/", "..", "a b", "a?b", "=a", "é", "x" * 500]
    names = [safe_name(text) for text in texts]
    assert len(set(names)) == len(texts)
    assert all(name.replace("-", "").isalnum() and len(name) < 100 for name in names)
