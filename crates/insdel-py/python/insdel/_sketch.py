"""Sketches: a few bytes that repair an edited copy."""

import contextlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from insdel import _native
from insdel._fields import build
from insdel._io import Data, Output, Sink, Source, opened, to_bytes


@dataclass(frozen=True, kw_only=True)
class RepairReport:
    """The state of a copy.

    `margin` is the share of the sketch's parity that the worst segment had left, and `lost` holds
    the start and stop of each lost slice.
    """

    data_len: int
    segments: int
    intact: bool
    margin: float
    lost: tuple[tuple[int, int], ...]


def sketch(data: Data, *, edits: int | None = None, error_rate: float | None = None) -> bytes:
    """A small sketch of `data`, from which `repair` restores an edited copy.

    It covers any `edits` in each segment of 4 MiB, or random ones at `error_rate` for each byte.
    The default is one edit for each 4 KiB, and at least 16. Keep a sketch as secret as its data:
    it gives away part of any data, and all of short data.

    >>> data = b"".join(b"line %d; " % n for n in range(50_000))
    >>> len(insdel.sketch(data, edits=8)) < len(data) / 20
    True
    """
    with opened(data) as source:
        return _native.sketch(source, locals())


def _seekable(copy: Any) -> contextlib.AbstractContextManager[bytes | Source]:
    """A file that can be read from its start in any order stays where it is."""
    if isinstance(copy, os.PathLike):
        stays = Path(copy).is_file()
    else:
        stays = hasattr(copy, "seekable") and copy.seekable() and copy.tell() == 0
    return opened(copy if stays else to_bytes(copy))


def repair(copy: Data, sketch: Data) -> bytes:
    """The data that `sketch` was made of, from an edited `copy`.

    Raises:
        Unrecoverable: The copy has too many edits, or is of another file.
        InputError: `sketch` is none.

    >>> data = b"".join(b"line %d; " % n for n in range(50_000))
    >>> insdel.repair(data.replace(b"line 777;", b"a remark"), insdel.sketch(data)) == data
    True
    """
    with _seekable(copy) as source:
        return _native.repair(source, to_bytes(sketch))


def repair_into(
    copy: Data, sketch: Data, output: Output | None = None, *, partial: bool = False
) -> RepairReport:
    """Writes what `repair` returns to a binary file, in bounded memory, and reports on the copy.

    Without `output` it only checks. A loss raises `Unrecoverable`, and `output` stops before the
    first lost segment. With `partial` it goes on, and has lost segments as the copy has them.

    >>> insdel.repair_into(b"some text", insdel.sketch(b"some text")).intact
    True
    """
    sink = Sink(output, copy, sketch)
    with _seekable(copy) as source:
        return build(RepairReport, _native.repair_into(source, to_bytes(sketch), sink, locals()))
