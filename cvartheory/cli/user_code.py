"""Runs a user's Python file or folder from its text, which can travel to a worker on another machine."""

import importlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.claims.gathering import statement_files

_PACKAGE = "cvartheory_user_code"


def diverted() -> AbstractContextManager[object]:
    """What a user's code prints is no part of the results."""
    return redirect_stdout(sys.stderr)


@dataclass(frozen=True)
class UserCode:
    """`files` holds the path and the text of each file. It is also the importer of a folder's files."""

    name: str
    files: tuple[tuple[str, bytes], ...]

    @classmethod
    def of(cls, path: Path) -> "UserCode":
        paths = sorted(path.glob("*.py")) if path.is_dir() else [path]
        return cls(str(path), tuple((str(one), one.read_bytes()) for one in paths))

    def _file(self, module: str) -> tuple[str, bytes] | None:
        stem = "__init__" if module == _PACKAGE else module.removeprefix(f"{_PACKAGE}.")
        return next((file for file in self.files if Path(file[0]).stem == stem), None)

    def find_spec(self, module: str, *_: Any) -> ModuleSpec | None:
        known = module == _PACKAGE or self._file(module)
        return ModuleSpec(module, self, is_package=module == _PACKAGE) if known else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if not name.startswith(_PACKAGE):  # `import helpers` and `from . import helpers` give one module
            sys.modules[name] = importlib.import_module(f"{_PACKAGE}.{name}")
        elif file := self._file(name):
            _run(module, *file)

    @contextmanager
    def _importable(self) -> Iterator[None]:
        for name, module in [*sys.modules.items()]:  # those of a folder that was loaded before
            if getattr(module, "__name__", "").startswith(_PACKAGE):
                del sys.modules[name]
        sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, UserCode)] + [self]
        try:
            with diverted():
                yield
        except (Exception, SystemExit) as error:
            own = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in dict(self.files)]
            file, line = (own[-1].filename, own[-1].lineno) if own else (self.name, 1)
            if isinstance(error, SyntaxError):
                file, line = error.filename or file, error.lineno
            raise BadInput(f"{file}:{line}: {type(error).__name__}: {error}") from None

    def modules(self) -> list[ModuleType]:
        """Run the code."""
        with self._importable():
            if self.name not in dict(self.files):
                stems = statement_files(Path(path).stem for path, _ in self.files)
                return [
                    importlib.import_module(_PACKAGE + part) for part in ["", *(f".{stem}" for stem in stems)]
                ]
            sys.path.append(str(Path(self.name).resolve().parent))
            module = sys.modules[_PACKAGE] = ModuleType(_PACKAGE)
            _run(module, *self.files[0])
            return [module]


def _run(module: ModuleType, path: str, text: bytes) -> None:
    module.__file__ = path
    exec(compile(text, path, "exec"), vars(module))
