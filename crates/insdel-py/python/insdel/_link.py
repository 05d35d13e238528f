"""Bad links: making one, and measuring one."""

import mmap
import os
import pickle
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from insdel import _native
from insdel._code import Symbols
from insdel._errors import InputError
from insdel._fields import build
from insdel._io import Readable, Word, is_file, to_bytes
from insdel._stream import Unit

_Memory: TypeAlias = bytes | bytearray | memoryview | mmap.mmap | pickle.PickleBuffer
Bytes: TypeAlias = _Memory | os.PathLike[str] | Readable | socket.socket


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What a link did.

    Edits that nearly touch are one of the `events`, and `bursts` are those with several.
    `error_rate` counts events for each unit, and `longest_gap` is in bytes. `missing_values` are
    the bytes that the link swallows, and `inverted` says that it inverts every bit.

    `options` are the keywords for `protect` that would have worked with a margin, at the cost of
    `overhead`, or None if no stream survives this link. `compact_options` and `compact_overhead`
    are those for version 2, where that is cheaper.
    """

    deletions: int
    insertions: int
    substitutions: int
    events: int
    error_rate: float
    bursts: int
    longest_burst: int
    longest_gap: int
    missing_values: tuple[int, ...]
    inverted: bool
    options: dict[str, Any] | None
    overhead: float | None
    compact_options: dict[str, Any] | None
    compact_overhead: float | None


def _no_word(data: Any, for_words: str) -> bytes:
    """Refuses lists and arrays: on a link for bytes, a word's symbols would count as bytes."""
    if isinstance(data, _Memory | os.PathLike | str) or is_file(data):
        return to_bytes(data)
    raise InputError(
        f"this call takes bytes, not {type(data).__name__}; for byte values give "
        f"bytes(list(values)), and {for_words}"
    )


def damage(
    data: Bytes,
    *,
    delete: float | None = None,
    insert: float | None = None,
    flip: float | None = None,
    unit: Unit = "byte",
    burst: int | tuple[int, int] = 1,
    lsb_first: bool = False,
    seed: int = 0,
) -> bytes:
    """Deletes, inserts and changes bytes or bits at random, as a bad link would.

    `delete`, `insert` and `flip` are chances for each unit. With none of them, the three share one
    error in 1,000 bytes. `burst` is the length of every event, or the least and the most.
    Bytes become bits most significant first, unless `lsb_first`. For words, use `transmit`.

    >>> len(insdel.damage(bytes(10_000), delete=0.01, seed=7)) < 10_000
    True
    """
    advice = "for words of q symbols use insdel.transmit([word], q=2, ...)"
    return _native.damage(_no_word(data, advice), locals())


def transmit(
    words: Iterable[Word],
    *,
    q: int,
    delete: float | None = None,
    insert: float | None = None,
    flip: float | None = None,
    burst: int | tuple[int, int] = 1,
    seed: int = 0,
) -> list[Symbols]:
    """What a random channel makes of each word, whose symbols lie below `q`.

    `words` is a list of words, or an array with one a row. `delete`, `insert` and `flip` are
    chances for each symbol. With none of them, the three share one error in 1,000 symbols. `burst`
    is the length of every event, or the least and the most.

    >>> code = insdel.code("vt:n=64")
    >>> received = insdel.transmit(code.encode(np.ones((100, 57), int)), q=2, delete=0.005)
    >>> 80 < int(code.decode_many(received)[1].sum()) < 100
    True
    """
    return _native.transmit(words, locals())


def measure(sent: Bytes, received: Bytes, *, unit: Unit = "byte") -> Measurement:
    """Compares what was sent with what came. Send a protected stream or random bytes.

    >>> sent = insdel.protect(bytes(50_000))
    >>> link = insdel.measure(sent, sent[:20_000] + sent[23_000:])
    >>> link.longest_gap
    3000
    >>> insdel.plan(50_000, **link.options).gap > 3000
    True
    """
    advice = "for the edits in a word use Code.decode_reads([word])"
    sent, received = _no_word(sent, advice), _no_word(received, advice)
    return build(Measurement, _native.measure(sent, received, locals()))
