"""The results of `insdel.dna.qc`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from insdel._fields import build


@dataclass(frozen=True)
class FileQc:
    """The reads of one file.

    `margin` is the share of the parity that was left. `reads_of_strands` has, for each block that
    was seen, the reads of each strand by its index. `positions` has a dict for each base of a
    strand, with the `reads` of a sample that cover it and their `deletions`, `insertions` and
    `substitutions`.
    """

    label: str
    is_whole: bool
    margin: float
    reads: int
    reads_of_strands: tuple[tuple[int, ...], ...]
    positions: tuple[dict[str, int], ...]


@dataclass(frozen=True)
class Qc:
    """What became of the reads of a run.

    `reads`, less `pairs_joined` and with `parts_split`, are those `dropped` for each fault, those
    `unmatched`, and those of the `files`.
    """

    reads: int
    pairs_joined: int
    parts_split: int
    dropped: dict[str, int]
    unmatched: int
    files: tuple[FileQc, ...]


def qc_of(fields: Mapping[str, Any]) -> Qc:
    return build(Qc, fields, files=tuple(build(FileQc, file) for file in fields["files"]))
