"""Sketches: a small sidecar that repairs a damaged copy of a file or a folder."""

import contextlib
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

from insdel import _native
from insdel._errors import InputError
from insdel._fields import build
from insdel._io import Data, Output, Sink, Source, is_file, opened, to_bytes

# A folder or a regular file, and a sidecar that may lie in that folder.
_Tree: TypeAlias = tuple[str, str | None]


@dataclass(frozen=True, kw_only=True)
class FileReport:
    """A file or a folder that is not intact. A renamed one is now called `found_as`."""

    name: str
    condition: Literal["damaged", "missing", "renamed", "lost"]
    found_as: str | None
    lost: tuple[tuple[int, int], ...]


@dataclass(frozen=True, kw_only=True)
class RepairReport:
    """The state of a copy and of its sketch.

    `margin` is the share of the parity that was left where the damage was worst. `lost` and
    `damaged` hold the start and stop of slices, and `unreadable` counts the bytes in bad sectors.
    After a loss, `sufficient_overhead` estimates what would have been enough. For a folder, `files`
    lists what is not intact, `extra` what the sketch does not know, and `skipped` its links and
    special files.
    """

    data_len: int
    segments: int
    intact: bool
    sidecar_intact: bool
    margin: float
    lost: tuple[tuple[int, int], ...]
    damaged: tuple[tuple[int, int], ...]
    unreadable: int
    sufficient_overhead: float | None
    files: tuple[FileReport, ...]
    extra: tuple[str, ...]
    skipped: tuple[str, ...]

    def __post_init__(self) -> None:
        files: tuple[Any, ...] = self.files
        built = (build(FileReport, file) if isinstance(file, dict) else file for file in files)
        object.__setattr__(self, "files", tuple(built))


def _is_folder(data: object) -> bool:
    return isinstance(data, os.PathLike) and Path(data).is_dir()


def _can_seek(data: Any) -> bool:
    """Whether `data` is a folder, or a file that can be read from its start in any order."""
    if isinstance(data, os.PathLike):
        return Path(data).is_file() or Path(data).is_dir()
    return hasattr(data, "seekable") and data.seekable() and data.tell() == 0


def _seekable(data: Any) -> contextlib.AbstractContextManager[bytes | Source]:
    return opened(data if _can_seek(data) else to_bytes(data))


def _tree(path: os.PathLike[str], sketch: object) -> _Tree:
    return os.fspath(path), os.fspath(sketch) if isinstance(sketch, os.PathLike) else None


@contextlib.contextmanager
def _files(data: Any, sketch: object = None) -> Iterator[bytes | Source | _Tree]:
    """The native module reads paths itself, since it can go on after a bad sector."""
    if isinstance(data, os.PathLike) and _can_seek(data):
        yield _tree(data, sketch)
    else:
        with _seekable(data) as source:
            yield source


def sketch(
    data: Data,
    *,
    overhead: float | str | None = None,
    edits: int | None = None,
    error_rate: float | None = None,
) -> bytes:
    """A small sketch of `data`, from which `repair` restores a damaged copy.

    `data` may be the path of a folder, whose links and special files are skipped with a warning.
    Keep a sketch as secret as its data: it gives away part of any data, and all of short data.

    Args:
        data: Bytes, a binary file, or a path.
        overhead: The sketch's size beside the data, such as 0.1 or "10%". The default is 5%.
        edits: In its place, a sketch for any so many edits in each 4 MiB of one file.
        error_rate: Or one for random edits at this rate for each byte.

    >>> data = b"".join(b"line %d; " % n for n in range(50_000))
    >>> len(insdel.sketch(data, edits=8)) < len(data) / 20
    True
    """
    options = {"overhead": overhead, "edits": edits, "error_rate": error_rate}
    if (isinstance(data, os.PathLike) or is_file(data)) and not _can_seek(data):
        with opened(data) as source:
            return _native.sketch(source, options)
    with _files(data) as files:
        made, skipped = _native.sketch_files(files, options)
    for name in skipped:
        warnings.warn(f"{name!r} is a link or a special file, and is skipped", stacklevel=2)
    return made


def repair(copy: Data, sketch: Data) -> bytes:
    """The data that `sketch` was made of, from a damaged `copy`.

    Raises:
        Unrecoverable: The copy has too much damage, or is of another file.
        InputError: `sketch` is none.

    >>> data = b"".join(b"line %d; " % n for n in range(50_000))
    >>> insdel.repair(data.replace(b"line 777;", b"a remark"), insdel.sketch(data)) == data
    True
    """
    with _files(copy) as files, _seekable(sketch) as stored:
        return _native.repair(files, stored)


def repair_into(
    copy: Data,
    sketch: Data,
    output: Output | os.PathLike[str] | None = None,
    *,
    partial: bool = False,
) -> RepairReport:
    """Writes what `repair` returns to a binary file, and reports on the copy.

    If `copy` is the path of a folder, `output` is that of a new one. Without `output` it only
    checks. A loss raises `Unrecoverable`; a file then stops before it, and no folder is made. With
    `partial` it goes on, and has what is lost as the copy has it.

    >>> insdel.repair_into(b"some text", insdel.sketch(b"some text")).intact
    True
    """
    options = {"partial": partial}
    if isinstance(copy, os.PathLike) and _is_folder(copy) and output is not None:
        if not isinstance(output, os.PathLike):
            raise InputError("a folder is repaired into a new folder; give its pathlib.Path")
        with _seekable(sketch) as stored:
            tree = _tree(copy, sketch)
            return build(RepairReport, _native.restore(tree, stored, os.fspath(output), options))
    sink = None if output is None else Sink(output, copy, sketch)
    with _files(copy, sketch) as files, _seekable(sketch) as stored:
        return build(RepairReport, _native.repair_into(files, stored, sink, options))


def repair_in_place(copy: os.PathLike[str], sketch: Data, *, partial: bool = False) -> RepairReport:
    """Writes what is damaged or missing in a folder or a file, and touches nothing else.

    Each damaged file is kept as `NAME.damaged`. A loss raises `Unrecoverable`, and changes nothing
    unless with `partial`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as name:
    ...     folder = pathlib.Path(name)
    ...     _ = (folder / "letter").write_text("Dear reader")
    ...     sketch = insdel.sketch(folder)
    ...     (folder / "letter").unlink()
    ...     insdel.repair_in_place(folder, sketch).files[0].condition
    'missing'
    """
    if not isinstance(copy, os.PathLike):
        raise InputError("a repair in place needs the pathlib.Path of a file or a folder")
    with _seekable(sketch) as stored:
        found = _native.restore(_tree(copy, sketch), stored, None, {"partial": partial})
    return build(RepairReport, found)


def verify(copy: Data, sketch: Data) -> RepairReport:
    """Checks a file or a folder, and its `sketch`, for damage. It changes nothing.

    All is well if the report has `intact` and `sidecar_intact`. Unless it lists something as
    `lost`, a repair will succeed.

    Raises:
        Unrecoverable: The sketch is beyond repair itself, or is of another file.

    >>> report = insdel.verify(b"some test", insdel.sketch(b"some text"))
    >>> report.intact, report.sidecar_intact, report.lost
    (False, True, ())
    """
    with _files(copy, sketch) as files, _seekable(sketch) as stored:
        return build(RepairReport, _native.verify(files, stored))
