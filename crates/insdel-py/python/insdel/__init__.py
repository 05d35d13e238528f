"""Codes that repair lost, extra and changed symbols.

>>> import insdel
>>> stream = insdel.protect(b"Hello, noisy world! " * 1000)
>>> insdel.recover(stream[:500] + stream[503:])[:19]
b'Hello, noisy world!'

======================================  ======================================================
`protect`, `recover`, `follow`          Files and streams that survive a bad link
`sketch`, `verify`, `repair`            A small sketch that repairs a file or a folder
`pack`, `unpack`                        Short packets
`dna`                                   Files in pools of DNA strands
`codebook`                              Barcodes and other sets of words: check, design, call
`code`, `transmit`, `simulate`          Any code on your own words, and its failure rates
`conformance`, `distance`, `ball`       Tools for a code of your own
`distance_enumerator` and its kin       Exact counts
`counts`, `bounds`                      The papers' counts and bounds
`racetrack`, `delimiters`, `design`     Codes for memories
======================================  ======================================================
"""

from insdel import _native, bounds, codebook, counts, dna
from insdel._code import Code, CodeFamily, Decoded, DecodedText, code, codes
from insdel._conformance import Conformance, OwnCode, conformance
from insdel._design import Design, DesignScore, design
from insdel._enumerate import (
    Enumerator,
    ExtendedTerm,
    compare_residues,
    distance_enumerator,
    extended_enumerator,
    weight_enumerator,
)
from insdel._errors import Error, InputError, ParameterError, Unrecoverable
from insdel._link import Measurement, damage, measure, transmit
from insdel._metric import ball, distance
from insdel._packets import Packet, PacketCounts, Unpacker, pack, unpack
from insdel._racetrack import (
    DelimiterSet,
    RacetrackRates,
    Scenario,
    delimiter_clash,
    delimiters,
    racetrack,
)
from insdel._receiver import StreamWord, WordReceiver
from insdel._simulate import Tally, simulate
from insdel._sketch import (
    FileReport,
    RepairReport,
    repair,
    repair_in_place,
    repair_into,
    sketch,
    verify,
)
from insdel._stream import (
    Plan,
    Received,
    Report,
    Writer,
    follow,
    plan,
    protect,
    protect_into,
    recover,
    recover_into,
)

__version__: str = _native.VERSION

__all__ = [
    "Code",
    "CodeFamily",
    "Conformance",
    "Decoded",
    "DecodedText",
    "DelimiterSet",
    "Design",
    "DesignScore",
    "Enumerator",
    "Error",
    "ExtendedTerm",
    "FileReport",
    "InputError",
    "Measurement",
    "OwnCode",
    "Packet",
    "PacketCounts",
    "ParameterError",
    "Plan",
    "RacetrackRates",
    "Received",
    "RepairReport",
    "Report",
    "Scenario",
    "StreamWord",
    "Tally",
    "Unpacker",
    "Unrecoverable",
    "WordReceiver",
    "Writer",
    "ball",
    "bounds",
    "code",
    "codebook",
    "codes",
    "compare_residues",
    "conformance",
    "counts",
    "damage",
    "delimiter_clash",
    "delimiters",
    "design",
    "distance",
    "distance_enumerator",
    "dna",
    "extended_enumerator",
    "follow",
    "measure",
    "pack",
    "plan",
    "protect",
    "protect_into",
    "racetrack",
    "recover",
    "recover_into",
    "repair",
    "repair_in_place",
    "repair_into",
    "simulate",
    "sketch",
    "transmit",
    "unpack",
    "verify",
    "weight_enumerator",
]

# Pickles and tracebacks then use the public names, which stay when the modules move.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
