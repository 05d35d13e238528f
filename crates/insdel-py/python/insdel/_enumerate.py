"""Exact enumerators of congruence codes, as Python integers."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, TypeAlias

from insdel import _native
from insdel._fields import build

Distance: TypeAlias = Literal["hamming", "lee", "insdel", "levenshtein"]
Method: TypeAlias = Literal["auto", "character-sum", "brute-force"]
Integers: TypeAlias = int | Iterable[int]
Weights: TypeAlias = Iterable[int] | Iterable[Iterable[int]]


@dataclass(frozen=True, kw_only=True)
class Enumerator:
    """A code's ordered pairs of codewords: `counts[d]` of them lie at the distance d.

    `residues` has one for each congruence, or from `compare_residues` all that share these
    counts. `union_bounds` gives, for each chance in `flip`, the bound on decoding errors.
    """

    residues: tuple[int, ...]
    distance: str
    cardinality: int
    minimum_distance: int | None
    counts: tuple[int, ...] = field(repr=False)
    union_bounds: dict[float, float]


@dataclass(frozen=True)
class ExtendedTerm:
    """The `count` of pairs at a distance whose words have these unreduced sums."""

    distance: int
    first: tuple[int, ...]
    second: tuple[int, ...]
    count: int


def _integers(digits: Iterable[str]) -> tuple[int, ...]:
    # `int` alone refuses a text of over 4,300 digits.
    return tuple(int(Decimal(text)) for text in digits)


def _enumerator(pairs: dict[str, Any]) -> Enumerator:
    counts = _integers(pairs["counts"])
    bounds = {bound["flip"]: bound["bound"] for bound in pairs["union_bounds"]}
    return build(Enumerator, pairs, cardinality=counts[0], counts=counts, union_bounds=bounds)


def distance_enumerator(
    *,
    vt: int | None = None,
    weights: Weights | None = None,
    modulus: Integers | None = None,
    residue: Integers | None = None,
    q: int = 2,
    distance: Distance = "hamming",
    method: Method = "auto",
    flip: float | Iterable[float] = (),
) -> Enumerator:
    """Counts a code's pairs of codewords at each distance, exactly.

    The code is all words whose symbols, times the weights, add up to the residue modulo the
    modulus. A job of over a few minutes or 1 GB is refused at once.

    Args:
        vt: The length n of a VT code: the weights 1 to n, modulo n + 1.
        weights: In place of `vt`, a weight for each position. Simultaneous congruences take a
            list of such lists.
        modulus: One for each congruence.
        residue: One for each congruence. The default is 0.
        q: The number of symbols.
        distance: The last two take brute force, and so short codes.
        method: All give the same integers.
        flip: Chances of a binary symmetric channel, for the union bound.

    >>> insdel.distance_enumerator(vt=5).counts
    (6, 0, 8, 16, 6, 0)
    """
    return _enumerator(_native.enumerate(locals()))


def compare_residues(
    *,
    vt: int | None = None,
    weights: Iterable[int] | None = None,
    modulus: int | None = None,
    q: int = 2,
    distance: Distance = "hamming",
    method: Method = "auto",
    flip: float | Iterable[float] = (),
) -> list[Enumerator]:
    """The `distance_enumerator` of every residue of one congruence, the best first.

    The better code has fewer neighbours for each codeword at the least distance where two differ.

    >>> sum(len(found.residues) for found in insdel.compare_residues(vt=15))
    16
    """
    return list(map(_enumerator, _native.enumerate(locals() | {"compare": True})["classes"]))


def weight_enumerator(
    *,
    vt: int | None = None,
    weights: Weights | None = None,
    modulus: Integers | None = None,
    residue: Integers | None = None,
    q: int = 2,
) -> tuple[int, ...]:
    """How many codewords have 0, 1, 2 and more nonzero symbols. See `distance_enumerator`.

    >>> insdel.weight_enumerator(vt=4)
    (1, 0, 2, 0, 1)
    """
    return _integers(_native.enumerate(locals() | {"by_weight": True})["weight_counts"])


def extended_enumerator(
    *,
    vt: int | None = None,
    weights: Weights | None = None,
    modulus: Integers | None = None,
    residue: Integers | None = None,
    q: int = 2,
    distance: Distance = "hamming",
) -> list[ExtendedTerm]:
    """The pairs of `distance_enumerator`, split by the unreduced sums of both words.

    >>> sum(term.count for term in insdel.extended_enumerator(vt=4))
    16
    """
    return [
        ExtendedTerm(
            term["distance"],
            tuple(map(int, term["first"])),
            tuple(map(int, term["second"])),
            *_integers([term["count"]]),
        )
        for term in _native.enumerate(locals() | {"extended": True})["terms"]
    ]
