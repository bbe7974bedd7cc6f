"""Runs a user's Python file or folder from its text, which can travel to a worker on another machine."""

import importlib
import linecache
import sys
import traceback
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
from dataclasses import dataclass
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import decode_source
from io import StringIO
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from cvartheory.claims.collecting import statement_files
from cvartheory.interface.errors import BadInput

PACKAGE = "cvartheory_user_code"
IMPORTS = "cvartheory-imports.txt"  # beside a report's copy of the claims: the folders to import from


def diverted() -> AbstractContextManager[object]:
    """What a user's code prints is no part of the results."""
    return redirect_stdout(sys.stderr)


def _import_folders(folder: Path) -> tuple[str, ...]:
    lines = (folder / IMPORTS).read_text("utf-8").splitlines() if (folder / IMPORTS).is_file() else []
    return tuple(str((folder / line).resolve()) for line in lines)


class File(NamedTuple):
    path: str  # as the user gave it, for messages
    absolute: str  # on the user's machine, so that its code names the same files on every worker
    text: bytes

    @classmethod
    def read(cls, path: Path) -> "File":
        return cls(path=str(path), absolute=str(path.parent.resolve() / path.name), text=path.read_bytes())

    @property
    def stem(self) -> str:
        return Path(self.path).stem

    def run_in(self, module: ModuleType) -> None:
        """A claim's source is read for its floats, and a worker may lack the file."""
        module.__file__ = self.absolute
        code, lines = compile(self.text, self.path, "exec"), [*StringIO(decode_source(self.text))]
        linecache.cache[self.path] = (len(self.text), None, lines, self.path)
        exec(code, vars(module))


@dataclass(frozen=True)
class UserCode(Loader):
    """A file or a folder, which the user called `name`. It is also the importer of a folder's files."""

    name: str
    files: tuple[File, ...]
    import_folders: tuple[str, ...] = ()

    @classmethod
    def of(cls, path: Path) -> "UserCode":
        paths = sorted(path.glob("*.py")) if path.is_dir() else [path]
        files = tuple(map(File.read, paths))
        return cls(str(path), files, _import_folders(path if path.is_dir() else path.parent))

    @property
    def is_one_file(self) -> bool:
        return any(file.path == self.name for file in self.files)

    def _file(self, module: str) -> File | None:
        stem = "__init__" if module == PACKAGE else module.removeprefix(f"{PACKAGE}.")
        return next((file for file in self.files if file.stem == stem), None)

    def find_spec(self, module: str, *_: object) -> ModuleSpec | None:
        if module == PACKAGE or self._file(module):
            return ModuleSpec(module, self, is_package=module == PACKAGE)
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if not name.startswith(PACKAGE):  # `import helpers` and `from . import helpers` give one module
            sys.modules[name] = importlib.import_module(f"{PACKAGE}.{name}")
        elif file := self._file(name):
            file.run_in(module)

    def _become_the_importer(self) -> None:
        """In the place of any code that was loaded before, whose modules are forgotten."""
        for name, module in list(sys.modules.items()):
            if getattr(module, "__name__", "").startswith(PACKAGE):
                del sys.modules[name]
        others = [finder for finder in sys.meta_path if not isinstance(finder, UserCode)]
        sys.meta_path[:] = [*others, self]

    def _place_of(self, error: BaseException) -> str:
        """The last line of the user's own code that ran."""
        paths = [file.path for file in self.files]
        own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in paths]
        path, line = (own[-1].filename, own[-1].lineno) if own else (self.name, 1)
        if isinstance(error, SyntaxError):
            path, line = error.filename or path, error.lineno
        return f"{path}:{line}"

    @contextmanager
    def _as_bad_input(self) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            raise BadInput(f"{self._place_of(error)}: {type(error).__name__}: {error}") from None

    def _run_folder(self) -> list[ModuleType]:
        stems = statement_files(file.stem for file in self.files)
        names = [PACKAGE, *(f"{PACKAGE}.{stem}" for stem in stems)]
        return [importlib.import_module(name) for name in names]

    def _run_file(self) -> ModuleType:
        (file,) = self.files
        sys.path.append(str(Path(self.name).resolve().parent))
        module = sys.modules[PACKAGE] = ModuleType(PACKAGE)
        file.run_in(module)
        return module

    def modules(self) -> list[ModuleType]:
        """Run the code."""
        self._become_the_importer()
        sys.path[:0] = self.import_folders
        with self._as_bad_input(), diverted():
            return [self._run_file()] if self.is_one_file else self._run_folder()
