"""Puts a user's code in its report's folder, so that the report can be checked from that folder alone."""

import json
import os
from collections.abc import Collection
from pathlib import Path

from cvartheory.claims.catalogue import DEFAULT
from cvartheory.cli.own_imports import import_folder, own_modules
from cvartheory.cli.sources import FULL_PATHS, Source
from cvartheory.cli.user_code import IMPORTS, PACKAGE, UserCode
from cvartheory.interface.errors import BadInput
from cvartheory.report.pages import FILES
from cvartheory.storage.copies import write_copy


def require_no_clash(source: Source, out: Path) -> None:
    """The report may go in the user's own folder, where a written proof may be called report.md."""
    for path, _ in source.texts:
        if os.path.exists(path) and any(
            (out / name).exists() and (out / name).samefile(path) for name in FILES
        ):
            raise BadInput(f"the report would replace {path}, which the claims read; choose another --out")


def _is_near(path: Path, claims: Path) -> bool:
    """Whether they share a folder that is not the whole disk, or that of all its users."""
    shared = next((folder for folder in claims.parents if path.is_relative_to(folder)), None)
    return shared is not None and shared != shared.parent and shared not in Path.home().parents


def _places(paths: Collection[Path], claims: Path) -> dict[Path, Path]:
    """Where each goes in the copy. They keep their places relative to each other, as the code expects."""
    near = [claims, *(path for path in paths if _is_near(path, claims))]
    far = [path for path in paths if path not in near]
    places: dict[Path, Path] = {}
    for group, folder in ((near, Path()), (far, Path("elsewhere"))):
        for anchor in {path.anchor for path in group}:  # Windows has several
            some = [path for path in group if path.anchor == anchor]
            top = os.path.commonpath([path.parent for path in some])
            places |= {path: folder / path.relative_to(top) for path in some}
    return places


def _is_spelt_out(path: Path, texts: Collection[bytes]) -> bool:
    """Whether the code gives this full path, or that of a folder above it, which another machine lacks."""
    starts = [os.fsencode(one.as_posix()) for one in (path, *path.parents[:-1]) if one.is_absolute()]
    return any(quote + start in text for start in starts for text in texts for quote in (b'"', b"'"))


def _copy(
    code: UserCode, files: dict[Path, bytes], import_folders: set[Path], full_paths: list[str], out: Path
) -> Path:
    """It returns the place of the claims in `out`."""
    folder = Path(code.files[0].absolute).parent
    claims = Path(code.files[0].absolute) if code.is_one_file else folder
    lists = [one / IMPORTS for one in import_folders | {folder}]  # a file's place gives that of its folder
    places = _places([*files, *lists], claims)
    here = places[folder / IMPORTS].parent

    def from_here(place: Path) -> str:
        return Path(os.path.relpath(place, here)).as_posix()

    tree = {places[path]: content for path, content in files.items()}
    if lines := sorted(f"{from_here(places[one / IMPORTS].parent)}\n" for one in import_folders):
        tree[here / IMPORTS] = "".join(lines).encode()
    if copies := {path: from_here(places[Path(os.path.abspath(path))]) for path in full_paths}:
        tree[here / FULL_PATHS] = json.dumps(copies, indent=1).encode()
    return write_copy(out, tree) / places[claims]


def enclose(source: Source, imported: dict[str, str], out: Path) -> tuple[list[str], list[Path]]:
    """Copy the claims, their own modules and the files that they name. `imported` is as in `own_modules`.

    It returns the flags that choose the claims from the report's folder, and the copy with its originals.
    """
    if (code := source.code) is None:
        return [] if source.paper == DEFAULT else ["--paper", source.paper], []
    beside = {name: file for name, file in imported.items() if not name.startswith(PACKAGE)}
    modules = own_modules((file.text for file in code.files), beside)
    files = {path: path.read_bytes() for path in modules.values()}
    files |= {Path(file.absolute): file.text for file in code.files}
    full_paths = [path for path, _ in source.texts if _is_spelt_out(Path(path), files.values())]
    files |= {Path(os.path.abspath(path)): text.encode() for path, text in source.texts}
    import_folders = {folder for name, path in modules.items() if (folder := import_folder(name, path))}
    copy = _copy(code, files, import_folders, full_paths, out)
    return ["--claims", copy.relative_to(out).as_posix()], [copy, *files]
