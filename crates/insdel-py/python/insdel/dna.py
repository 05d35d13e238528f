"""Files in pools of DNA strands, and back from sequencing reads.

>>> strands = insdel.dna.encode(b"Keep this for a thousand years.")
>>> insdel.dna.decode(insdel.dna.sequence(strands, seed=7))
b'Keep this for a thousand years.'
"""

import contextlib
import io
import itertools
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from insdel import _native
from insdel._dask import Decoded, on_cluster
from insdel._dna_qc import FileQc, Qc, qc_of
from insdel._errors import InputError, Unrecoverable
from insdel._fields import build
from insdel._io import (
    Data,
    Live,
    Output,
    Readable,
    Sink,
    Source,
    is_file,
    is_frame,
    opened,
    to_bytes,
    to_text,
)

__all__ = [
    "Decoded",
    "FileQc",
    "Plan",
    "Qc",
    "Report",
    "decode",
    "decode_all",
    "decode_into",
    "encode",
    "on_cluster",
    "order_sheet",
    "plan",
    "qc",
    "sequence",
]

_File: TypeAlias = os.PathLike[str] | Readable
_Sequences: TypeAlias = Iterable[str | bytes] | bytes | _File | Iterable[_File]

# The IUPAC letters, and the marks for a base that was not read.
_NO_BASE = re.compile(rb"[^ACGTUNRYSWKMBDHV.-]", re.IGNORECASE)
# No system takes a longer path.
_MAX_PATH = 4096


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The size of a pool. `length` and `density`, the file's bits a base, leave out primers.

    `oligo_length` counts them. Unless the pool `has_primers` at both ends, PCR cannot amplify it.
    It needs `reads_needed` reads of `read_length` bases, or as many pairs whose mates have
    `mate_length`. Their number is None for a pool that was planned by its density.
    """

    version: int
    strands: int
    parity_strands: int
    length: int
    density: float
    oligo_length: int
    read_length: int
    mate_length: int
    has_primers: bool
    reads_needed: int | None


@dataclass(frozen=True, kw_only=True)
class Report:
    """The state of a pool, as its reads show it.

    Decoding stops once the hash matches, so `strands_found`, `coverage` and `margin`, the share of
    the parity that was left, are lower bounds. `other_tags` are those of other pools in the reads.
    `part` is the share of the strands that it needs which are there.
    """

    version: int
    name: str | None
    hash: str | None
    part: float
    tag: int
    length: int
    reads: int
    reads_used: int
    coverage: float
    deletion_rate: float
    insertion_rate: float
    substitution_rate: float
    strands: int
    strands_found: int
    strands_wrong: int
    margin: float
    other_tags: tuple[int, ...]


def _named(data: Any) -> list[tuple[str, bytes]]:
    """Each file of `data`, after the name to store."""
    if isinstance(data, Mapping):
        if not data or not all(isinstance(name, str) for name in data):
            raise InputError("give a dict with at least one file, and a str for each name")
        return [(to_text(name).decode(), to_bytes(file)) for name, file in data.items()]
    if isinstance(data, os.PathLike):
        path = Path(data)
        return [(to_text(path.name).decode() if path.is_file() else "", to_bytes(path))]
    if isinstance(data, list | tuple) and data and isinstance(data[0], os.PathLike):
        return [file for path in data for file in _named(path)]
    return [("", to_bytes(data))]


def encode(
    data: Data | Mapping[str, Data] | list[Path],
    *,
    length: int = 150,
    primers: tuple[str, str] | None = None,
    error_rate: float | None = None,
    coverage: float | None = None,
    copies: float | None = None,
    synthesis_error: float | None = None,
    read_length: int | None = None,
    dropout: float | None = None,
    density: float | None = None,
    max_run: int = 3,
    gc_window: int | None = None,
    avoid: str | Iterable[str] = (),
    tag: int | None = None,
) -> list[str]:
    """The strands to synthesise for `data`. Their order does not matter.

    Args:
        data: Bytes, a binary file, or a `pathlib.Path`, whose name is stored too. Or several
            files for one tube: a list of paths, or a dict from names to data.
        length: The bases of a strand without primers, from 60 to 300.
        primers: What goes before and after every strand, as it is to stand there.
        error_rate: The errors to expect for each base of a read. The default is 0.03.
        coverage: The mean reads for each strand. The default is 5.
        copies: The mean molecules that a strand's reads are copies of. By default every read is
            taken to be of its own molecule.
        synthesis_error: The further errors for each base of a molecule, which its reads share.
        read_length: The bases of a read, or of each mate. A pool that they cannot span is refused.
        dropout: The share of strands that are lost altogether. The default is 0.05.
        density: In place of errors, coverage and copies, the least bits of data for each base.
        max_run: The longest run of one base: 2, 3, 4, or 0 for no limit.
        gc_window: Keeps GC at 40 to 60% in every 20 or 50 bases, or with 0 nowhere. By default
            that holds over the whole strand.
        avoid: Motifs to keep out of both strands.
        tag: Writes the denser version 1, without a name. Each file of a tube then needs its own
            tag, from 0 to 15.

    >>> {len(strand) for strand in insdel.dna.encode(bytes(1000), length=100, density=1.0)}
    {100}
    """
    strands, omitted = _native.dna_encode(_named(data), locals())
    if omitted:
        note = f"{omitted} strands could not meet the constraints, and count as lost"
        warnings.warn(note, stacklevel=2)
    return strands


def plan(
    data_len: int,
    *,
    length: int = 150,
    primers: tuple[str, str] | None = None,
    error_rate: float | None = None,
    coverage: float | None = None,
    copies: float | None = None,
    synthesis_error: float | None = None,
    read_length: int | None = None,
    dropout: float | None = None,
    density: float | None = None,
    max_run: int = 3,
    gc_window: int | None = None,
    avoid: str | Iterable[str] = (),
    tag: int | None = None,
) -> Plan:
    """What `encode` makes of `data_len` bytes without a name, with these options.

    >>> insdel.dna.plan(100_000, density=1.2).density >= 1.2
    True
    """
    return build(Plan, _native.dna_plan(locals()))


def _bases(row: int, sequence: Any) -> bytes:
    if not isinstance(sequence, str | bytes):
        raise InputError(f"row {row}: {sequence!r:.60} is no str of bases", row=row)
    bases = to_text(sequence).strip()
    if stray := _NO_BASE.search(bases):
        raise InputError(
            f"row {row}: {sequence[:30]!r} has no base at position {stray.start()}; "
            "give a file as a pathlib.Path",
            row=row,
            position=stray.start(),
        )
    return bases


def order_sheet(strands: Iterable[str | bytes], *, pool_name: str | None = None) -> str:
    """`strands` as CSV to order from, with the columns `name` and `sequence`.

    With `pool_name` they are `Pool name` and `Sequence`, as vendors take one pool. A name that a
    spreadsheet would run as a formula gets an apostrophe in front.

    >>> insdel.dna.order_sheet(["ACGT", "TTGA"], pool_name="notes").splitlines()
    ['Pool name,Sequence', 'notes,ACGT', 'notes,TTGA']
    """
    if isinstance(strands, str | bytes) or not isinstance(strands, Iterable) or is_frame(strands):
        raise InputError(f"{strands!r:.60} is no list of strands")
    return _native.dna_sheet(list(itertools.starmap(_bases, enumerate(strands))), locals())


def _is_file(value: object) -> bool:
    return isinstance(value, os.PathLike) or is_file(value)


def _text_or_path(given: str) -> io.BytesIO | Path:
    if "\n" in given or "\r" in given:
        return io.BytesIO(to_text(given))
    # A short name, such as "data", may have only letters that stand for bases.
    spells_bases = len(given) >= 30 and not _NO_BASE.search(re.sub(rb"[\s,;]", b"", to_text(given)))
    if spells_bases or len(given) > _MAX_PATH or "\0" in given:
        raise InputError(f"{given!r:.60} is taken for a path; give sequences in a list")
    if not given:
        raise InputError("the str is empty; give a path, or sequences in a list")
    return Path(given)


def _files(item: Any) -> list[Any]:
    """`item` itself, or the files of that folder."""
    if not isinstance(item, os.PathLike):
        return [item]
    if not (files := _native.dna_files(Path(item))):
        raise InputError(f"the folder {os.fspath(item)!r} holds no files")
    return files


@contextlib.contextmanager
def _sequences(
    given: Any,
    sink: Sink | None = None,
    checked: Callable[[int, Any], bytes] = _bases,
    kind: type[Source] = Source,
) -> Iterator[list[Path | tuple[str, bytes | Source]] | Callable[[], list[bytes]]]:
    """Named files, or a function that gives the next sequences."""
    if isinstance(given, str):
        given = _text_or_path(given)
    elif isinstance(given, bytes | bytearray):
        given = io.BytesIO(given)
    if not (_is_file(given) or isinstance(given, Iterable)):
        raise InputError(f"{given!r:.60} is neither a file nor an iterable of sequences")
    if is_frame(given):
        raise InputError("a DataFrame is no list of sequences; give the column that holds them")
    items = iter([given] if _is_file(given) else given)
    first = list(itertools.islice(items, 1))
    items = itertools.chain(first, items)
    if not (first and _is_file(first[0])):
        rows = itertools.starmap(checked, enumerate(items))
        yield lambda: list(itertools.islice(rows, 4096))
        return
    with contextlib.ExitStack() as stack:
        files: list[Path | tuple[str, bytes | Source]] = []
        for item in itertools.chain.from_iterable(map(_files, items)):
            if sink:
                sink.check_apart_from(item)
            # A run may have more files than a process can have open. One that shrinks only costs
            # reads, whereas a pool must be whole.
            if sink and isinstance(item, Path) and item.is_file():
                files.append(item)
                continue
            name = item if isinstance(item, os.PathLike) else getattr(item, "name", "the file")
            data = to_text(item) if isinstance(item, io.TextIOBase) else item
            source = stack.enter_context(opened(data, kind=kind))
            files.append((to_text(str(name)).decode(), source))
        yield files


def sequence(
    strands: _Sequences,
    *,
    delete: float | None = None,
    insert: float | None = None,
    flip: float | None = None,
    coverage: float = 5,
    dropout: float = 0.05,
    copies: float | None = None,
    synthesis_error: float | None = None,
    breaks: float | None = None,
    read_length: int | None = None,
    even: bool = False,
    seed: int = 0,
) -> list[str]:
    """Simulates sequencing: shuffled, damaged reads in both orientations.

    `delete`, `insert` and `flip` are chances for each base. With none of them, each is 0.01.
    `coverage` is the mean reads of a strand that has not dropped out. With `even`, all get as many.
    `copies` is the mean number of its molecules; by default each read has its own. The reads of a
    molecule share its `synthesis_error`, and it parts at each base with the chance `breaks`. Pieces
    of under 20 bases are lost. A read ends after at most `read_length` bases.
    `strands` are given like the reads of `decode`, or as an order sheet. They must be whole, and
    there may be up to 2**24 of them, with 2**33 bases in all.

    >>> len(insdel.dna.sequence(["ACGT" * 20] * 10, coverage=3, dropout=0, even=True))
    30
    >>> {len(read) for read in insdel.dna.sequence(["ACGT" * 20] * 10, copies=2, read_length=50)}
    {50}
    """
    with _sequences(strands) as source:
        return _native.dna_sequence(source, locals())


@contextlib.contextmanager
def _reads(reads: Any, sink: Sink, notes: list[str]) -> Iterator[Any]:
    """What the native decoders take."""
    if isinstance(reads, Decoded):
        notes += reads.warnings
        yield list(reads.rows)
    else:
        with _sequences(reads, sink, kind=Live) as source:
            yield source


def _decode(reads: Any, sink: Sink, options: dict[str, Any]) -> tuple[bytes, Report]:
    notes: list[str] = []
    with _reads(reads, sink, notes) as source:
        try:
            data, fields = _native.dna_decode(source, sink, notes.append, options)
        finally:
            for note in notes:
                warnings.warn(note, stacklevel=3)
    report = build(Report, fields)
    if fields["shares_tag"]:
        warnings.warn("two files share this tag or id, and this one prevailed", stacklevel=3)
    is_chosen = any(options[key] is not None for key in ("name", "tag", "pick", "primers"))
    if report.other_tags and not is_chosen:
        warnings.warn(f"the reads also hold pools with the tags {report.other_tags}", stacklevel=3)
    return data, report


def decode(
    reads: _Sequences | Decoded,
    *,
    name: str | None = None,
    primers: tuple[str, str] | None = None,
    tag: int | None = None,
    pick: int | None = None,
    length: int | None = None,
) -> bytes:
    """The data in a pool's reads, checked by its hash. It needs no options.

    Args:
        reads: Any iterable of str. Or a file of FASTQ, FASTA, BAM, SAM or one read a line,
            compressed or not; or its bytes or its text; or a folder; or a list with the
            `pathlib.Path` of each file of a run. A bad record, or the rest of a damaged file, is
            left out with a warning. A pipe is decoded as its reads come, and only as far as needed.
            Or what `on_cluster` gives.
        name: Takes the file with this name or hash from a mixture.
        primers: Uses only the reads with these primers.
        tag: Takes the pool with this tag from a mixture.
        pick: Takes the pool at this place, from 1, in the list that the error for a mixture gives.
        length: Looks only for strands of this length, which helps with very noisy reads.

    Raises:
        Unrecoverable: Too few strands could be read.
        InputError: The reads hold no pool, or a mixture, which `values["files"]` lists.

    >>> insdel.dna.decode(insdel.dna.encode(b"some data"))
    b'some data'
    """
    return _decode(reads, Sink(None), locals())[0]


def decode_into(
    reads: _Sequences | Decoded,
    output: Output | None = None,
    *,
    name: str | None = None,
    primers: tuple[str, str] | None = None,
    tag: int | None = None,
    pick: int | None = None,
    length: int | None = None,
    partial: bool = False,
) -> Report:
    """Writes what `decode` returns to a binary file, and reports on the pool.

    Without `output` it only checks. With `partial`, what survives a loss is written before
    `Unrecoverable` is raised. Zeros then stand for the slices in its `values["lost"]`, and no hash
    vouches for the rest.

    >>> insdel.dna.decode_into(insdel.dna.encode(bytes(1000), density=1.0, tag=3)).tag
    3
    """
    sink = Sink(output)
    data, report = _decode(reads, sink, locals())
    sink.write(data)
    sink.flush()
    return report


def decode_all(
    reads: _Sequences | Decoded,
    *,
    name: str | None = None,
    primers: tuple[str, str] | None = None,
    tag: int | None = None,
    length: int | None = None,
    partial: bool = False,
) -> dict[str, bytes]:
    """Every file in a tube's reads, with the arguments of `decode`.

    The keys are the stored names, made safe as file names and kept apart. A file without one is
    called by its hash.

    Raises:
        Unrecoverable: Some file is lost. `values["files"]` has the others, and with `partial` what
            survived, under names that end in `.partial`. `values["lost"]` has the `Report` of each
            file of which too little was read.

    >>> insdel.dna.decode_all(insdel.dna.encode({"a.txt": b"one", "b.txt": b"two"}))
    {'a.txt': b'one', 'b.txt': b'two'}
    """
    options = dict(locals())
    notes: list[str] = []
    with _reads(reads, Sink(None), notes) as source:
        try:
            found, lost = _native.dna_decode_all(source, notes.append, options)
        finally:
            for note in notes:
                warnings.warn(note, stacklevel=2)
    files = dict(sorted(found))
    if lost:
        reports = tuple(build(Report, fields) for _, fields in lost if fields)
        raise Unrecoverable("\n".join(message for message, _ in lost), files=files, lost=reports)
    return files


def qc(
    reads: _Sequences,
    *,
    primers: tuple[str, str] | None = None,
    length: int | None = None,
) -> Qc:
    """What became of all `reads`, whether or not their files come back. See `decode` for the rest.

    It decodes every strand, though fewer would do, so each margin is the true one.

    >>> report = insdel.dna.qc(insdel.dna.encode(bytes(1000), density=1.0) + ["ACGT"])
    >>> report.files[0].margin, report.dropped["too_short"]
    (1.0, 1)
    """
    options = dict(locals())
    notes: list[str] = []
    with _sequences(reads, Sink(None), kind=Live) as source:
        try:
            return qc_of(_native.dna_qc(source, notes.append, options))
        finally:
            for note in notes:
                warnings.warn(note, stacklevel=2)
