"""The exceptions. The native module raises them by name."""

from typing import Any


class Error(Exception):
    """The base of insdel's exceptions.

    `values` holds the figures behind the message, by name. `partial` is what survived of a stream
    that `follow` lost, or that `recover` read from a file, a socket or a port. Else it is None.

    >>> try:
    ...     insdel.code("vt:n=16").encode([1, 0, 1])
    ... except insdel.Error as error:
    ...     print(error, error.values)
    the message has 3 symbols; this code takes 11 {'expected': 11, 'actual': 3}
    """

    partial: bytes | None = None

    def __init__(self, message: str, **values: Any) -> None:
        super().__init__(message)
        self.values: dict[str, Any] = values


class ParameterError(Error, ValueError):
    """An option or a spec is of the wrong type, impossible, or beyond a limit.

    `values` has its `name`, and the `nearest` value that works where one is known.
    """


class InputError(Error, ValueError):
    """The data is not what the call takes: no symbols, no stream or no sequences, say.

    `values` says where, by `row` and `position` from 0, or by `line` and `column` from 1.
    """


class Unrecoverable(Error):
    """The damage is beyond repair.

    `report` is a `Report` for a stream, a `RepairReport` for a sketch and a `dna.Report` for a
    pool. It is None for a single word, and where nothing at all could be read.
    """

    report: Any = None
