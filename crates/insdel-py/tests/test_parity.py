"""The command and Python take the same options, refuse the same values and report the same."""

import dataclasses
import inspect
import itertools
import json
import re
import warnings
from pathlib import Path

import pytest

import insdel
from insdel import _native

DATA = bytes(range(256)) * 8
STREAM = insdel.protect(DATA)
SKETCH = insdel.sketch(DATA)
POOL = insdel.dna.encode(DATA[:300], density=0.5, tag=1)
FILES = {
    "data": DATA,
    "stream": STREAM,
    "torn": STREAM[:700] + STREAM[701:],
    "sketch": SKETCH,
    "frame": insdel.pack(b"on"),
    "line": b"on\n",
    "empty": b"",
    "model": b"from,to,weight\n0,1,0.1\n",
    "set": b"ACGTTG\nTTCAGC\n",
    "pool": "\n".join(POOL).encode(),
}
GUARANTEED, LIKELY = "vt-qary:q=4,n=10", "tree:q=4,n=20,m=16"
FAST = {"scheme": "greenflag", "p_flip": 0, "trials": 100_000, "vt_len": 8}

# A command, a call that does the same, its arguments, and options for both.
CASES = [
    ("protect data -o out", insdel.protect, [DATA], {}),
    ("protect data -o out", insdel.protect_into, [DATA, None], {}),
    ("recover torn -o out", insdel.recover_into, [FILES["torn"]], {}),
    ("damage data -o out", insdel.damage, [DATA], {}),
    ("measure stream torn", insdel.measure, [STREAM, FILES["torn"]], {}),
    ("sketch data -o out", insdel.sketch, [DATA], {}),
    ("repair data sketch -o out", insdel.repair_into, [DATA, SKETCH], {}),
    ("verify data sketch", insdel.verify, [DATA, SKETCH], {}),
    ("pack line -o out", insdel.pack, [b"on"], {}),
    ("unpack empty -o out", insdel.unpack, [b""], {}),
    (f"encode {GUARANTEED} empty -o out", insdel.code(GUARANTEED).encode_text, [""], {}),
    (f"decode {GUARANTEED} empty -o out", insdel.code(GUARANTEED).decode_text, [""], {}),
    (f"decode {LIKELY} empty -o out", insdel.code(LIKELY).decode_text, [""], {}),
    ("simulate vt:n=8", insdel.simulate, ["vt:n=8"], {"trials": 5}),
    ("enumerate", insdel.distance_enumerator, [], {"vt": 5}),
    ("enumerate --compare", insdel.compare_residues, [], {"weights": 3, "modulus": 4}),
    ("enumerate --by-weight", insdel.weight_enumerator, [], {"vt": 5}),
    ("enumerate --extended", insdel.extended_enumerator, [], {"vt": 3}),
    ("racetrack", insdel.racetrack, [], FAST),
    ("delimiters", insdel.delimiters, [], {"shifts": 1}),
    ("design model --table out", insdel.design, [Path("model")], {"data": 1}),
    ("dna encode data -o out", insdel.dna.encode, [DATA], {"density": 0.5}),
    ("dna encode data -o out --csv --density 0.5", insdel.dna.order_sheet, [POOL], {}),
    ("dna sequence pool -o out", insdel.dna.sequence, [POOL], {}),
    ("dna decode pool -o out", insdel.dna.decode_into, [POOL], {}),
    ("dna decode pool --all tube", insdel.dna.decode_all, [POOL], {}),
    ("codebook check set", insdel.codebook.check, [Path("set")], {}),
    ("codebook design -o out", insdel.codebook.design, [], {"length": 4, "edits": 1}),
    ("codebook call set set -o out", insdel.codebook.call, [Path("set")] * 2, {}),
    ("codebook call set set -o out", insdel.codebook.call_into, [Path("set")] * 2, {}),
]
IDS = [f"{line.split(' -o')[0]}: {call.__name__}" for line, call, _, _ in CASES]

# These choose files and their formats, or which of Python's functions is meant.
ONLY_THE_COMMAND = {
    "all": "help threads output force json csv plot baud",
    "recover": "follow",
    "repair": "check in_place",
    "pack": "hex",
    "unpack": "hex",
    "decode": "report",
    "dna decode": "all qc",
    "enumerate": "compare by_weight extended",
    "racetrack": "scenarios gain",
    "delimiters": "check",
    "simulate": "set",
}
VALUES = [0, 1, 2, 9, 0.01, 0.5, -1, 150, "x", "5%", "bit", "1-3", "4KiB", "ACGT", "ACGT,TTGA"]


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Runs the command in this process, and returns its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_bytes(content)

    def run(line, options):
        flags = [
            flag(name) + ("" if value is True else f"={value}") for name, value in options.items()
        ]
        Path("out").unlink(missing_ok=True)
        return _native.command(line.split() + flags), *capfd.readouterr()

    return run


def flag(name):
    return "--" + name.replace("_", "-")


def keywords(call):
    parameters = inspect.signature(call).parameters.values()
    return {it.name: it.default for it in parameters if it.kind is it.KEYWORD_ONLY}


def command_name(line):
    return " ".join(line.split()[: 2 if line.startswith(("dna", "codebook")) else 1])


def helps(run, line):
    """The help of each flag, by its keyword."""
    text = run(f"{command_name(line)} -h", {})[1].split("Options:")[1].split("\n\n")[0]
    found = re.findall(r"^ +(?:-\w, )?--([\w-]+)(.*)", text, re.MULTILINE)
    return {name.replace("-", "_"): rest for name, rest in found}


def test_every_command_is_compared(run):
    listed = re.findall(r"^  ([a-z]+) ", run("--help", {})[1].split("Help:")[0], re.MULTILINE)
    compared = {line.split()[0] for line, *_ in CASES}
    assert set(listed) - compared == {"demo", "codes", "info"}


@pytest.mark.parametrize("name", sorted({command_name(line) for line, *_ in CASES}))
def test_the_options_are_the_same(run, name):
    calls = [call for line, call, _, _ in CASES if command_name(line) == name]
    own = f"{ONLY_THE_COMMAND['all']} {ONLY_THE_COMMAND.get(name, '')}".split()
    assert set(helps(run, name)) - set(own) == {key for call in calls for key in keywords(call)}


@pytest.mark.parametrize(("line", "call", "args", "base"), CASES, ids=IDS)
def test_the_defaults_are_the_same(run, line, call, args, base):
    def numbers(values):
        return [value if str(value).isalpha() else float(value) for value in values]

    found = helps(run, line)
    for name, default in keywords(call).items():
        stated = re.search(r"\[default: ([\w.,+-]+)\]", found[name])
        if stated and default is not None:
            ours = default if isinstance(default, tuple) else [default]
            assert numbers(ours) == numbers(stated[1].split(",")), name
        else:
            assert default in (None, False, (), inspect.Parameter.empty), name


def compare(run, line, call, args, options):
    """Holds both to the same verdict, and returns whether they took the options."""
    status, _, message = run(line, options)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            call(*args, **options)
    except insdel.Error as error:
        refusal = error
    else:
        # The status of a check is its verdict.
        assert status == 0 or (status, message) == (1, ""), (options, message)
        return True
    assert status != 0, (options, refusal)
    if "invalid value" in message:
        # The value is not of the option's type, which each front end finds out by itself.
        assert flag(refusal.values["name"]) in message, (options, message, refusal)
    else:
        assert plain(str(refusal)) in plain(message), options
    return False


def plain(message):
    """The words of a message, without the spelling of its options and the name of its input."""
    return " ".join(re.findall(r"[a-zA-Z0-9]+", re.sub(r"=True|^the (model|text)", "", message)))


def values_to_try(name, default):
    match name:
        case "table" | "dot" | "outer" | "keep" | "split":
            # A path on the command line, and a switch or a table in Python.
            return []
        case "alphabet" | "overhead":
            # Python takes a bare share, which is ambiguous only when it is typed.
            return map(str, VALUES)
        case "avoid":
            return ["0", "x", "ACGT", "GAATTC"]
        case "left" | "right":
            return ["0", "x", "ACGT", "NNR"]
        case "name" | "pool_name":
            return ["0", "x", "", "tag-1"]
        case "end":
            return ["known", "cut", "x"]
        case "length":
            return [value for value in VALUES if value != 9]  # That would take long.
        case "q" | "vt" | "count" | "seek_every":
            return [value for value in VALUES if value != 150]  # That would take long.
    return [True] if default is False else VALUES


@pytest.mark.parametrize(("line", "call", "args", "base"), CASES, ids=IDS)
def test_the_refusals_are_the_same(run, line, call, args, base):
    assert compare(run, line, call, args, base)
    accepted = {}
    for name, default in keywords(call).items():
        for value in values_to_try(name, default):
            if compare(run, line, call, args, base | {name: value}):
                accepted.setdefault(name, value)
    for pair in itertools.combinations(accepted.items(), 2):
        compare(run, line, call, args, base | dict(pair))


def test_frames_with_another_margin_pass_both_ways(run):
    assert run("pack line -o out", {"margin": 2})[0] == 0
    frame = Path("out").read_bytes()
    assert frame == insdel.pack(b"on", margin=2) != insdel.pack(b"on")
    Path("narrow").write_bytes(frame[:3] + frame[4:])
    assert run("unpack narrow", {"margin": 2})[:2] == (0, "on\n")
    status, output, message = run("unpack narrow", {})
    assert (status, output, "--margin 4" in message) == (1, "", True)


def unpacked():
    unpacker = insdel.Unpacker()
    unpacker.feed(FILES["frame"])
    return unpacker.counts


REPORTS = [
    ("protect data -o out", lambda: insdel.plan(len(DATA))),
    ("recover torn -o out", lambda: insdel.recover_into(FILES["torn"])),
    ("measure stream torn", lambda: insdel.measure(STREAM, FILES["torn"])),
    ("repair data sketch --check", lambda: insdel.repair_into(DATA, SKETCH)),
    ("verify data sketch", lambda: insdel.verify(DATA, SKETCH)),
    ("unpack frame -o out", unpacked),
    ("codes", lambda: insdel.codes()[0]),
    ("info kdel:m=16,k=2", lambda: insdel.code("kdel:m=16,k=2")),
    (f"decode {LIKELY} empty -o out", lambda: insdel.code(LIKELY).decode_text("")),
    ("simulate vt:n=8", lambda: insdel.simulate("vt:n=8")[0]),
    ("enumerate --vt 9", lambda: insdel.distance_enumerator(vt=9)),
    (
        "racetrack --scheme greenflag --p-flip 0 --trials 1e5 --vt-len 8",
        lambda: insdel.racetrack(**FAST)[0],
    ),
    ("delimiters --shifts 2", lambda: insdel.delimiters(shifts=2)),
    ("design model --data 2", lambda: insdel.design(Path("model"), data=2)),
    ("dna encode data -o out --tag 1", lambda: insdel.dna.plan(len(DATA), tag=1)),
    (
        "dna encode data -o out --tag 1 --copies 3 --synthesis-error 0.01 --read-length 100",
        lambda: insdel.dna.plan(len(DATA), tag=1, copies=3, synthesis_error=0.01, read_length=100),
    ),
    ("dna decode pool -o out", lambda: insdel.dna.decode_into(POOL)),
    ("codebook check set", lambda: insdel.codebook.check(Path("set"))),
    ("codebook call set set -o out", lambda: insdel.codebook.call_into(Path("set"), Path("set"))),
]
# The command writes these as its data, as files or as messages.
NOT_IN_JSON = {"text", "report", "reasons", "codewords", "table", "dot"}
# Python has a dict where JSON has a list.
RESHAPED = {"keys", "union_bounds", "options", "compact_options"}


def holds(theirs, ours):
    if isinstance(ours, dict):
        return all(
            key in theirs and (key in RESHAPED or holds(theirs[key], ours[key])) for key in ours
        )
    if isinstance(ours, tuple):
        return len(ours) == len(theirs) and all(map(holds, theirs, ours))
    return theirs in (ours, str(ours))


@pytest.mark.parametrize(("line", "call"), REPORTS, ids=[line for line, _ in REPORTS])
def test_json_has_pythons_fields(run, line, call):
    status, output, _ = run(line, {"json": True})
    theirs = json.loads(output)
    theirs = theirs.get("results", theirs.get("codes", [theirs]))[0]
    ours = dataclasses.asdict(call())
    wrong = [key for key in ours.keys() - NOT_IN_JSON if not holds(theirs, {key: ours[key]})]
    assert (status, wrong) == (0, [])
