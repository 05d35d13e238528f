"""What users pass as data, words and files, in the few forms that the native module takes."""

import contextlib
import io
import mmap
import os
import pickle
import select
import socket
import stat
import sys
import threading
import time
from collections.abc import Generator, Iterable, Iterator, Mapping, Set
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
import numpy.typing as npt

from insdel import _native
from insdel._errors import InputError

CHUNK = 1 << 20
# An endless iterator is refused after this many items.
MAX_ITEMS = 1 << 27

_Item = TypeVar("_Item")


class Readable(Protocol):
    """A file that is open for reading."""

    def read(self, size: int, /) -> Any:
        """Returns up to `size` bytes."""


class Writable(Protocol):
    """A binary file that is open for writing."""

    def write(self, data: bytes, /) -> Any:
        """Takes some or all of `data`."""


Word: TypeAlias = Iterable[int] | npt.NDArray[np.integer[Any] | np.bool_]
Data: TypeAlias = Word | os.PathLike[str] | Readable | socket.socket
Output: TypeAlias = Writable | socket.socket


def plain(word: Any) -> list[Any] | npt.NDArray[Any]:
    """Turns any container of integers into a list or a contiguous, native array."""
    if type(word) is np.ndarray:
        return _plain_array(word)
    if isinstance(word, str):
        raise InputError(
            f"the str {word[:20]!r} is no sequence of integers; "
            "encode_text and decode_text take words as text"
        )
    if isinstance(word, np.ma.MaskedArray) and np.ma.is_masked(word):
        raise InputError("the array has masked values, which are no symbols")
    if hasattr(word, "__array__") or _is_buffer(word):
        return _plain_array(_as_array(word))
    if not isinstance(word, Iterable) or isinstance(word, Mapping | Set):
        raise InputError(f"{word!r:.60} is no sequence of integers")
    items = [item for item, _ in zip(word, range(MAX_ITEMS + 1), strict=False)]
    if len(items) > MAX_ITEMS:
        raise InputError(f"the iterable has over {MAX_ITEMS} items; give an array")
    return items


def _as_array(values: Any) -> npt.NDArray[Any]:
    array = np.asarray(values)
    # NumPy makes floats of a DataFrame that has both uint64 and signed columns.
    is_rounded = (
        array.dtype.kind == "f"
        and is_frame(values)
        and all(dtype.kind in "iub" for dtype in values.dtypes)
    )
    return np.asarray(values.astype(object)) if is_rounded else array


def _plain_array(array: npt.NDArray[Any]) -> list[Any] | npt.NDArray[Any]:
    if array.ndim == 0:
        raise InputError(f"{array.item()!r:.60} is no sequence of integers")
    if array.dtype.kind == "b" or array.size == 0:
        return array.astype(np.uint8, order="C")
    if array.dtype.kind == "O":
        return list(array)
    if array.dtype.kind not in "iu":
        raise InputError(
            f"the array holds {array.dtype}, such as {array.flat[0]}, and symbols are integers",
            dtype=str(array.dtype),
        )
    return array.astype(array.dtype.newbyteorder("="), order="C")


def _is_buffer(value: Any) -> bool:
    try:
        with memoryview(value):
            return True
    except (TypeError, ValueError):
        return False


def is_frame(value: object) -> bool:
    """Whether `value` is a DataFrame. pandas need not be installed."""
    return hasattr(value, "itertuples")


def is_file(value: object) -> bool:
    """Whether `value` is read piece by piece."""
    # A DataFrame has an attribute for each column, and one may well be called "read".
    reads = any(callable(getattr(value, name, None)) for name in ("read", "recv"))
    return reads and not isinstance(value, mmap.mmap)


def to_bytes(data: Any) -> bytes:
    """All of `data`. An array gives its values, whatever its type, and a view gives its memory."""
    if isinstance(data, bytes):
        return data
    if isinstance(data, bytearray | memoryview | mmap.mmap):
        return bytes(data)
    if isinstance(data, pickle.PickleBuffer):
        return bytes(data.raw())
    if isinstance(data, str):
        raise InputError("a str is no data: give text.encode(), or pathlib.Path(name) for a file")
    if isinstance(data, os.PathLike) or is_file(data):
        whole = io.BytesIO()
        with chunks(data) as pieces:
            whole.writelines(pieces)
        return whole.getvalue()
    if hasattr(data, "__array__") and np.ndim(data) > 1:
        data = np.ravel(data if np.ma.isMaskedArray(data) else _as_array(data))
    return _native.to_bytes(data)


def to_text(text: Any) -> bytes:
    """The bytes of a str, or of a text or binary file."""
    if isinstance(text, str):
        return text.encode(errors="replace")
    if isinstance(text, io.TextIOBase):
        return to_text(text.read())
    if not callable(getattr(text, "read", None)) or _is_pyserial(text):
        return to_bytes(text)
    # Only its pieces show whether a file of tempfile or codecs gives str or bytes.
    pieces = []
    while (piece := text.read(CHUNK)) is None or piece:
        if piece is None:
            time.sleep(0.005)
        else:
            pieces.append(to_text(piece))
    return b"".join(pieces)


def _is_pyserial(file: object) -> bool:
    return hasattr(type(file), "in_waiting")


def _is_non_blocking(file: Any) -> bool:
    try:
        return not os.get_blocking(file.fileno())
    except (AttributeError, OSError):
        return False


def _status(file: Any) -> os.stat_result | None:
    """That of a path or of an open file, if the system has one for it."""
    try:
        return Path(file).stat() if isinstance(file, os.PathLike) else os.fstat(file.fileno())
    except (AttributeError, OSError, TypeError, ValueError):
        return None


def _size(file: Any) -> int | None:
    status = _status(file)
    return status.st_size if status and stat.S_ISREG(status.st_mode) else None


class Source:
    """A binary file, a socket or a pyserial port, read as the bytes arrive.

    A `patient` source takes a timeout for a quiet line, and not for an error.
    """

    def __init__(self, file: Any, *, patient: bool) -> None:
        if isinstance(file, io.TextIOBase):
            raise InputError("the file is open as text; open it with 'rb'")
        self._file = file
        self._patient = patient
        self._read = getattr(file, "recv", None) or getattr(file, "read1", None) or file.read
        self._size = _size(file)
        self.is_port = _is_pyserial(file)

    def read(self, size: int) -> bytes | None:
        """Up to `size` bytes, and none at the end.

        A port or a `patient` source gives None if nothing has come for now. Any other waits.
        """
        while (chunk := self._read_some(min(size, CHUNK))) is None:
            time.sleep(0.005)
            if self._patient or self.is_port:
                return None
        if isinstance(chunk, str):
            raise InputError("the file is open as text; open it with 'rb'")
        if len(chunk) > size:
            raise InputError(f"the file gave {len(chunk)} bytes when asked for {size}")
        self._check_size()
        return bytes(chunk)

    def _check_size(self) -> None:
        """The end of a file that was cut under its reader is not the end of its data."""
        if self._size is None or (size := _size(self._file)) is None:
            return
        if size < self._size:
            message = f"the file shrank from {self._size} to {size} bytes while it was read"
            raise InputError(message, expected=self._size, actual=size)
        self._size = size

    def _read_some(self, size: int) -> Any:
        try:
            return self._read_once(size)
        except (TimeoutError, BlockingIOError):
            if not self._patient:
                raise
            # A file from makefile takes no read after a timeout. Its buffer is empty by then.
            if isinstance(raw := getattr(self._file, "raw", self._file), socket.SocketIO):
                self._file = vars(raw)["_sock"]
                self._read = self._file.recv
            return None
        except OSError as error:
            if "timed out object" in str(error):
                raise InputError("this file ends at a timeout; give its socket instead") from error
            raise

    def _read_once(self, size: int) -> Any:
        if self.is_port:
            # A port waits until it has all that was asked for, and gives b"" on a timeout.
            return self._file.read(min(size, max(1, self._file.in_waiting))) or None
        try:
            chunk = self._read(size)
        except io.UnsupportedOperation:
            # Some file classes inherit a read1 that does nothing else.
            self._read = self._file.read
            return self._read(size)
        if not chunk and hasattr(self._file, "read1") and _is_non_blocking(self._file):
            # Here read1 gives b"" for a pause as for the end, and only read tells them apart.
            return self._file.read(min(size, 1))
        return chunk

    def seek(self, offset: int, whence: int) -> int:
        """Moves in the file, and returns the new position."""
        self._file.seek(offset, whence)
        return int(self._file.tell())


class Live(Source):
    """A source that gives None after each tenth of a second in which a pipe is silent."""

    def read(self, size: int) -> bytes | None:
        """Up to `size` bytes, and none at the end."""
        is_plain = os.name == "posix" and isinstance(self._file, io.BufferedReader | io.FileIO)
        is_pipe = is_plain and (status := _status(self._file)) and stat.S_ISFIFO(status.st_mode)
        if is_pipe and not _is_non_blocking(self._file):
            watch = select.poll()
            watch.register(self._file, select.POLLIN)
            if not watch.poll(100):
                return None
        return super().read(size)


@contextlib.contextmanager
def opened(
    data: Any, *, patient: bool = False, kind: type[Source] = Source
) -> Iterator[bytes | Source]:
    """`data` as bytes or as a `Source`. Only a file that was given by its path is closed."""
    if isinstance(data, os.PathLike):
        with Path(data).open("rb", buffering=0) as file:
            yield kind(file, patient=patient)
    else:
        yield kind(data, patient=patient) if is_file(data) else to_bytes(data)


@contextlib.contextmanager
def chunks(data: Any) -> Iterator[Iterable[bytes]]:
    """Opens `data`, and gives its bytes up to its end."""
    with opened(data) as source:
        if isinstance(source, bytes):
            yield [source]
        elif source.is_port:
            raise InputError("a serial port has no end; read what you need of it first")
        else:
            yield iter(lambda: source.read(CHUNK) or b"", b"")


class Shared(Iterator[_Item]):
    """A generator at which threads take turns."""

    def __init__(self, name: str, items: Generator[_Item, None, None]) -> None:
        self._name, self._items, self._lock = name, items, threading.RLock()

    def __next__(self) -> _Item:
        with self._lock:
            return next(self._items)

    def close(self) -> None:
        """Ends it, and closes a file that was given by its path."""
        with self._lock:
            self._items.close()

    def __repr__(self) -> str:
        return f"<the iterator of insdel.{self._name}>"


class Sink:
    """A binary file or a socket, which takes all of each write. None drops the bytes.

    It must be none of the `inputs`.
    """

    def __init__(self, file: Any, *inputs: object) -> None:
        if isinstance(file, io.TextIOBase):
            raise InputError("the output is open as text; open it with 'wb'")
        if not (file is None or hasattr(file, "write") or hasattr(file, "sendall")):
            raise InputError(f"{file!r:.60} is no output; give a file that is open with 'wb'")
        self._file = file
        self.is_port = _is_pyserial(file)
        for data in inputs:
            self.check_apart_from(data)

    def check_apart_from(self, data: object) -> None:
        """Refuses an input that is this output, however it is named or opened."""
        ours, theirs = _status(self._file), _status(data)
        if ours and theirs:
            # Sockets, terminals and ports have two directions.
            is_two_way = stat.S_ISSOCK(ours.st_mode) or stat.S_ISCHR(ours.st_mode)
            # Under Windows, pipes all have the number 0.
            is_same = ours.st_ino != 0 and os.path.samestat(ours, theirs) and not is_two_way
        else:
            is_same = data is self._file and isinstance(data, io.BytesIO | mmap.mmap)
        if is_same:
            raise InputError("the output is also an input; write to another file")

    def write(self, data: bytes) -> None:
        """Writes all of `data`."""
        if hasattr(self._file, "sendall"):
            self._file.sendall(data)
            return
        while data and self._file is not None:
            count = self._file.write(data)
            if count is None and not isinstance(self._file, io.RawIOBase):
                return
            if not count:
                time.sleep(0.005)
            data = data[count or 0 :]

    def flush(self) -> None:
        """Passes on what the file holds back."""
        if hasattr(self._file, "flush"):
            self._file.flush()

    def seek(self, offset: int, whence: int) -> int:
        """Moves in the file, and returns the new position."""
        return int(self._file.seek(offset, whence))

    def can_seek(self) -> bool:
        """Whether this is an empty file that takes writes at any offset."""
        file = self._file
        if isinstance(file, io.BytesIO):
            return file.tell() == 0 and file.getbuffer().nbytes == 0
        raw = getattr(file, "raw", file)
        # A descriptor that the shell opened may append, whatever its mode says.
        if not isinstance(raw, io.FileIO) or isinstance(raw.name, int) or raw is _raw_stdout():
            return False
        is_empty = raw.seekable() and file.tell() == 0 and os.fstat(raw.fileno()).st_size == 0
        return is_empty and "a" not in raw.mode


def _raw_stdout() -> object:
    buffer = getattr(sys.__stdout__, "buffer", None)
    return getattr(buffer, "raw", buffer)
