"""Check symbols designed for a measured error model."""

import csv
import io
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import numpy.typing as npt

from insdel import _native
from insdel._errors import InputError
from insdel._fields import build
from insdel._io import Readable, is_file, is_frame, to_bytes, to_text

Sheet: TypeAlias = str | bytes | os.PathLike[str] | Readable | Iterable[Any]


@dataclass(frozen=True)
class DesignScore:
    """The errors that a code misses.

    `undetected_probability` is the chance that a random codeword is read as another, or None if
    the model's weights are no chances.
    """

    name: str
    undetected_edges: int
    undetected_weight: float
    undetected_probability: float | None
    detected_share: float


@dataclass(frozen=True, kw_only=True)
class Design:
    """A code of `data` data cells and `check` check cells with `q` levels.

    The model has `edges` errors of this total `weight`. `score` is the code's own, and `baselines`
    are those of the known codes. `checks` and `codewords` go by data word in lexicographic order.
    `table` has them as CSV, and `dot` is the graph of the missed errors, each if asked for.
    """

    data: int
    check: int
    q: int
    edges: int
    weight: float
    optimal: bool
    score: DesignScore
    baselines: tuple[DesignScore, ...] = field(repr=False)
    checks: tuple[int, ...] = field(repr=False)
    codewords: npt.NDArray[np.uint8] = field(repr=False, compare=False)
    table: str | None = field(repr=False)
    dot: str | None = field(repr=False)


def _is_word(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _cell(value: Any, length: int | None = None) -> str:
    """A number or a word as CSV has it. With `length`, a word must have so many cells."""
    if not _is_word(value):
        return str(int(value) if isinstance(value, bool | np.bool_) else value)
    levels = to_bytes(value)
    # In CSV the word (12,) would pass for (1, 2), and an empty one for a blank line.
    if length is not None and len(levels) != length:
        message = f"the word {value!r:.60} has {len(levels)} cells, not {length}"
        raise InputError(message, expected=length, actual=len(levels))
    return " ".join(map(str, levels))


def _sheet(table: Any, columns: Sequence[str], length: int | None = None) -> bytes:
    """A file's bytes, or rows as the CSV that the library reads and checks."""
    if isinstance(table, str | bytes | os.PathLike) or is_file(table):
        return to_text(Path(table) if isinstance(table, str) else table)
    if is_frame(table):
        if any(isinstance(name, str) for name in table.columns):
            return to_text(_frame(table, columns, length))
        table = table.itertuples(index=False, name=None)
    if not isinstance(table, Iterable) or isinstance(table, Mapping):
        raise InputError(f"{table!r:.60} is neither a file nor a table")
    rows = [row if len(columns) > 1 else [row] for row in table]
    if not all(isinstance(row, Sequence | np.ndarray) and not isinstance(row, str) for row in rows):
        raise InputError("each row of a model is (from, to) or (from, to, weight)")
    text = io.StringIO()
    header = columns[: max(map(len, rows), default=len(columns))]
    csv.writer(text).writerows([header, *([_cell(cell, length) for cell in row] for row in rows)])
    return to_text(text.getvalue())


def _frame(table: Any, columns: Sequence[str], length: int | None) -> str:
    """A DataFrame with named columns as CSV. Its words may be sequences, like those in rows."""

    def cell(value: Any) -> Any:
        return _cell(value, length) if _is_word(value) or isinstance(value, bool) else value

    def convert(column: Any) -> Any:
        is_needed = str(column.name).lower() in columns and column.dtype.kind in "Ob"
        return column.map(cell) if is_needed else column

    return str(table.apply(convert).to_csv(index=False))


def design(
    model: Sheet,
    *,
    data: int,
    check: int | None = None,
    method: Literal["best", "greedy", "exact"] = "best",
    edges: bool = False,
    q: int | None = None,
    undirected: bool = False,
    unweighted: bool = False,
    outer: Sheet | None = None,
    seed: int = 0,
    table: bool = False,
    spreadsheet: bool = False,
    dot: bool = False,
) -> Design:
    """Designs the check cells that detect the most of an error model.

    Whatever has to be assumed about a file gives a warning.

    Args:
        model: A row (from, to, weight) for each way that one cell fails, or a DataFrame or a CSV
            file with these columns. Without weights, every error counts as 1.
        data: The data cells.
        check: The check cells. The default is 1, or with `edges` the rest of a word.
        method: "greedy" is the rank heuristic, "best" adds local search, and "exact" proves the
            optimum of small codes.
        edges: `from` and `to` are whole words.
        q: The levels of a cell. By default one more than the highest in the model.
        undirected: Each row also holds the other way round.
        unweighted: Counts every error as 1.
        outer: The data are these words only, or those in this file.
        seed: For the local search.
        table: Also writes each data word with its check and its codeword, as CSV.
        spreadsheet: The same with words as ="0011", so that a spreadsheet keeps leading zeros.
        dot: Also lists the undetected errors for Graphviz, up to about 5 million.

    >>> found = insdel.design([(0, 1, 1e-3), (1, 2, 2e-3)], data=2)
    >>> found.codewords.shape
    (9, 3)
    """
    length = data if isinstance(data, int | np.integer) and data > 0 else None
    words = None if outer is None else _sheet(outer, ["codeword"], length)
    fields, cells = _native.design(_sheet(model, ["from", "to", "weight"]), words, locals())
    for note in fields["notes"]:
        warnings.warn(note, stacklevel=2)
    return build(
        Design,
        fields,
        score=build(DesignScore, fields["score"]),
        baselines=tuple(build(DesignScore, score) for score in fields["baselines"]),
        codewords=np.frombuffer(cells, np.uint8).reshape(-1, fields["data"] + fields["check"]),
    )
