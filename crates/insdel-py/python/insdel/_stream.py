"""Protected streams."""

import contextlib
import math
import os
import threading
import weakref
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from types import TracebackType
from typing import Literal, TypeAlias

from insdel import _native
from insdel._errors import Error, InputError
from insdel._fields import build
from insdel._io import Data, Output, Shared, Sink, Source, chunks, opened, to_bytes

Unit: TypeAlias = Literal["byte", "bit"]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The size and strength of a protected stream.

    Each of its `segments` survives `error_rate` and one lost stretch of `gap` bytes, and fails at
    most once in 10**9. `overhead` is the added bytes as a share of the data.
    """

    data_len: int
    protected_len: int
    overhead: float = field(init=False)
    error_rate: float
    gap: int
    segments: int
    frame_len: int

    def __post_init__(self) -> None:
        added = self.protected_len - self.data_len
        object.__setattr__(self, "overhead", added / self.data_len if self.data_len else math.inf)


@dataclass(frozen=True, kw_only=True)
class Report:
    """What was repaired in a stream, and what was lost.

    The three kinds of edit count those that frames repaired by themselves. Other damage shows as
    `erased_frames`. `margin` is the share of the parity that the worst segment had left. `lost`
    holds the start and stop of each lost slice, and `cut_short` says that more may be missing
    after `data_len`. `line_faults` names what the link did to every byte and was undone, and
    `diagnosis` describes damage that was too heavy. `start` is the offset of the first byte that
    was kept, which is 0 unless the stream was joined late.
    """

    start: int
    data_len: int
    segments: int
    frames: int
    erased_frames: int
    deletions: int
    insertions: int
    substitutions: int
    margin: float
    lost: tuple[tuple[int, int], ...]
    cut_short: bool
    line_faults: tuple[str, ...]
    diagnosis: str | None


@dataclass(frozen=True, kw_only=True)
class Received:
    """One stream from `follow`: its `data`, or else the `error` that says why it is lost."""

    data: bytes | None = field(repr=False)
    report: Report | None
    error: Error | None


def protect(
    data: Data,
    *,
    error_rate: float | None = None,
    overhead: float | str | None = None,
    unit: Unit = "byte",
    burst: int | tuple[int, int] = 1,
    gap: int | str | None = None,
    segment: int | str | None = None,
    lsb_first: bool = False,
    msb_first: bool = False,
    compact: bool = False,
) -> bytes:
    """Adds what `data` needs to survive lost, extra and changed bytes.

    Args:
        data: Bytes, a `pathlib.Path`, or a binary file.
        error_rate: The error events to expect for each unit. By default one in 1,000 bytes.
        overhead: In place of a rate, the most that the data may grow: 0.25 or "25%". Above 1,
            only a str such as "300%" will do.
        unit: What the link loses, gains and changes.
        burst: The most units in one event, or the least and the most.
        gap: One lost stretch to survive in each segment, in bytes or as a str such as "64KiB".
            By default 16 KiB, or 1/32 of short data.
        segment: The bytes of data after which a segment goes out, for live links.
        lsb_first: The link sends each byte's least significant bit first. For bits to a pyserial
            port, as `Writer` and `protect_into` can send them, that is the default.
        msb_first: It sends the most significant bit first, which is the default elsewhere.
        compact: Uses version 2 wherever it is the smaller.

    >>> stream = insdel.protect(bytes(100_000), error_rate=2e-3, burst=3)
    >>> insdel.recover(stream[:777] + stream[780:]) == bytes(100_000)
    True
    """
    return _native.protect(to_bytes(data), locals())


def protect_into(
    data: Data,
    output: Output,
    *,
    error_rate: float | None = None,
    unit: Unit = "byte",
    burst: int | tuple[int, int] = 1,
    gap: int | str | None = None,
    segment: int | str | None = None,
    lsb_first: bool = False,
    msb_first: bool = False,
    compact: bool = False,
    flush_after: float | str | None = None,
) -> None:
    """Writes what `protect` returns to a binary file or a socket, in bounded memory.

    For an overhead, give the `error_rate` that `plan` finds. `Writer` explains `flush_after`.
    If `data` fails or the call is interrupted, all that was read is sent, as a stream that reads as
    cut short.

    >>> output = io.BytesIO()
    >>> insdel.protect_into(io.BytesIO(b"some data"), output)
    >>> insdel.recover(output.getvalue())
    b'some data'
    """
    options = {name: value for name, value in locals().items() if name != "data"}
    Sink(output).check_apart_from(data)
    with chunks(data) as pieces, Writer(**options) as writer:
        for piece in pieces:
            writer.write(piece)


def plan(
    data_len: int,
    *,
    error_rate: float | None = None,
    overhead: float | str | None = None,
    unit: Unit = "byte",
    burst: int | tuple[int, int] = 1,
    gap: int | str | None = None,
    segment: int | str | None = None,
    lsb_first: bool = False,
    msb_first: bool = False,
    compact: bool = False,
) -> Plan:
    """What `protect` makes of `data_len` bytes with these options.

    >>> insdel.plan(1_000_000, overhead=0.25).protected_len <= 1_250_000
    True
    """
    return build(Plan, _native.plan(locals()))


def _check_process(owner: int) -> None:
    """A stream's segments may be with other threads, which a fork does not copy."""
    if os.getpid() != owner:
        raise InputError("this stream was opened before a fork; open one in each process")


def _cut_short(
    writer: _native.Writer, lock: contextlib.AbstractContextManager[bool], owner: int
) -> None:
    if os.getpid() == owner:
        with lock:
            writer.cut_short()


class Writer:
    """Protects what is written to it, for a live link or for code that wants a file.

    It takes the options of `protect`, and leaves `output` open. With `flush_after`, data that has
    waited for that many seconds is sent. The stream is whole only after `close`. If a `with`
    block ends in an exception, or the writer is dropped, all data so far is sent and the stream
    reads as cut short. So an interrupted job never passes for a complete one.

    >>> output = io.BytesIO()
    >>> with insdel.Writer(output, segment=4096) as writer:
    ...     _ = writer.write(b"21.5 C")
    ...     writer.flush()
    >>> insdel.recover(output.getvalue())
    b'21.5 C'
    """

    def __init__(
        self,
        output: Output,
        *,
        error_rate: float | None = None,
        unit: Unit = "byte",
        burst: int | tuple[int, int] = 1,
        gap: int | str | None = None,
        segment: int | str | None = None,
        lsb_first: bool = False,
        msb_first: bool = False,
        compact: bool = False,
        flush_after: float | str | None = None,
    ) -> None:
        sink = Sink(output)
        self._writer = _native.Writer(sink, locals() | {"is_port": sink.is_port})
        self._output = output
        self._timer: threading.Timer | None = None
        self._timer_error: Exception | None = None
        self._lock = threading.RLock()
        self._process = os.getpid()
        self._cut_short = weakref.finalize(self, _cut_short, self._writer, self._lock, os.getpid())

    @contextlib.contextmanager
    def _turn(self) -> Iterator[_native.Writer]:
        _check_process(self._process)
        with self._lock:
            if self._timer_error is not None:
                raise self._timer_error
            yield self._writer

    def _flush_late(self) -> None:
        with self._lock:
            self._timer = None
            try:
                if not self._writer.closed:
                    self._writer.flush()
            except Exception as error:
                self._timer_error = error

    @property
    def closed(self) -> bool:
        """Whether the writer takes no more data."""
        with self._turn() as writer:
            return writer.closed

    def write(self, data: Data) -> int:
        """Takes all of `data`, and returns its length."""
        data = to_bytes(data)
        with self._turn() as writer:
            writer.write(data)
            if writer.flush_after is not None and self._timer is None:
                timer = threading.Timer(writer.flush_after, self._flush_late)
                timer.daemon = True
                try:
                    timer.start()
                    self._timer = timer
                except RuntimeError:
                    # With no thread to wait in, early is the only way not to be late.
                    writer.flush()
        return len(data)

    def flush(self) -> None:
        """Sends all data so far, which costs some hundred bytes."""
        with self._turn() as writer:
            writer.flush()

    def close(self) -> None:
        """Ends the stream."""
        with self._turn() as writer:
            if self._timer is not None:
                self._timer.cancel()
            writer.finish()

    def __enter__(self) -> "Writer":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is None:
            self.close()
        else:
            self._cut_short()

    def __repr__(self) -> str:
        return f"<insdel.Writer to {self._output!r}>"


def _is_port(source: bytes | Source) -> bool:
    return isinstance(source, Source) and source.is_port


def recover(stream: Data) -> bytes:
    """The data in a protected stream. Damaged repeats of the stream add up.

    A file or a socket is read to its end, and a pyserial port to the end of one transmission. What
    survived of those is in the attribute `partial` of any exception, with zeros for lost bytes.

    Raises:
        Unrecoverable: Data is lost. The exception's `report` says which.
        InputError: There is no stream, or there are two different ones.

    >>> stream = insdel.protect(bytes(100_000))
    >>> try:
    ...     insdel.recover(stream[:50_000])
    ... except insdel.Unrecoverable as error:
    ...     error.report.margin
    0.0
    """
    with opened(stream) as source:
        return _native.recover(source, _is_port(source))


def recover_into(stream: Data, output: Output | None = None, *, partial: bool = False) -> Report:
    """Writes what `recover` returns to a binary file, in bounded memory, and reports on it.

    Without `output` it only checks. Repeats add up only into an empty file or `io.BytesIO`.
    A loss raises `Unrecoverable`, and leaves `output` incomplete. With `partial` it then holds
    all that survived, at its offsets and with zeros for the rest. An output that cannot seek, or
    that appends, gets a live stream that was joined late from `report.start` on.

    >>> stream = insdel.protect(bytes(100_000))
    >>> insdel.recover_into(stream[:5000] + stream[5001:], io.BytesIO()).deletions
    1
    """
    sink = Sink(output, stream)
    with opened(stream) as source:
        options = {"is_port": _is_port(source), "partial": partial, "can_seek": sink.can_seek()}
        return build(Report, _native.recover_into(source, sink, options))


def follow(link: Data) -> Iterator[Received]:
    """Each stream on a link as soon as it has arrived, until the input ends.

    Give a port or a socket a timeout. Without one, a stream whose end was lost waits for the next.
    What survived of a lost stream is in `error.partial`, from `report.start` on.

    >>> line = insdel.protect(b"on") + b"static" + insdel.protect(b"off")
    >>> [received.data for received in insdel.follow(line)]
    [b'on', b'off']
    """
    return Shared("follow", _streams(link))


def _streams(link: Data) -> Generator[Received, None, None]:
    with opened(link, patient=True) as source:
        streams, process = _native.Streams(source), os.getpid()
        while (found := streams.next()) is not None:
            if isinstance(found, Error):
                yield Received(data=None, report=getattr(found, "report", None), error=found)
            else:
                yield Received(data=found[0], report=build(Report, found[1]), error=None)
            _check_process(process)
