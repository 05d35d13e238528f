"""Errors name keywords, and their advice works when it is followed."""

import array
import ast
import inspect
import io
import itertools
import re
import warnings

import numpy as np
import pytest
from test_habits import CALLS, name

import insdel

VT, BASES = insdel.code("vt:n=7"), insdel.code("vt-qary:q=4,n=10")
FLAG = re.compile(r"--[a-z]|`insdel ")


def refusal(call, *args, **options):
    with pytest.raises(insdel.Error) as caught:
        call(*args, **options)
    return caught.value


@pytest.mark.parametrize(("call", "args", "base"), CALLS, ids=name)
def test_a_bad_option_is_named_by_its_keyword(call, args, base):
    options = list(inspect.signature(call).parameters)[len(args) :]
    for option, bad in itertools.product(options, [-1, -0.5, "x", float("nan")]):
        # Any str can be the name of a file or a pool.
        is_name = option in ("name", "pool_name") and bad == "x"
        if option not in ("outer", "weights", "keep", "split") and not is_name:
            bad = -101 if option == "ebn0" and bad in (-1, -0.5) else bad
            error = refusal(call, *args, **base | {option: bad})
            assert not FLAG.search(str(error))
            assert error.values["name"] == option or option in ("code", "codes")


def test_the_libraries_names_become_keywords():
    for call, base, option, bad in [
        (insdel.plan, {}, "data_len", 2**63),
        (insdel.dna.plan, {}, "data_len", 2**63),
        (insdel.dna.plan, {"data_len": 9}, "max_run", 9),
        (insdel.dna.plan, {"data_len": 9}, "gc_window", 9),
        (insdel.weight_enumerator, {}, "vt", 0),
        (insdel.weight_enumerator, {"vt": 5}, "residue", 9),
    ]:
        error = refusal(call, **base, **{option: bad})
        assert error.values["name"] == option
        assert str(error).startswith(f"{option} = {bad} ")


MISTAKES = [
    lambda: insdel.pack(bytes(300)),
    lambda: insdel.protect(bytes(100), error_rate=0.5),
    lambda: insdel.protect(bytes(100), overhead=0.01),
    lambda: insdel.recover(bytes(5000)),
    lambda: insdel.recover(insdel.protect(b"a") + insdel.protect(b"b")),
    lambda: insdel.recover(insdel.damage(insdel.protect(bytes(50_000)), delete=0.02)),
    lambda: insdel.recover(
        insdel.protect(bytes(50_000)).replace(b"\x11", b"").replace(b"\0", b"")[:40_000]
    ),
    lambda: insdel.recover(bytes(byte & 127 for byte in insdel.protect(bytes(50_000)))),
    lambda: insdel.recover(insdel.sketch(b"a")[:20]),
    lambda: insdel.repair(b"a", insdel.protect(b"a")),
    lambda: insdel.repair(bytes(5000), insdel.sketch(bytes(range(256)) * 900)),
    lambda: insdel.measure(bytes(range(256)) * 20, b"\1" * 5000),
    lambda: BASES.encode_text(">a\nACGT\n"),
    lambda: BASES.encode_text("ACGT\n"),
    lambda: BASES.encode_text("0", alphabet="AC"),
    lambda: BASES.encode_text("0", alphabet="AACG"),
    lambda: BASES.encode_text("0", alphabet="A,C,G,T"),
    lambda: BASES.decode_text("=\n0000000000\n"),
    lambda: BASES.decode_text("ACGT\n", clusters=True),
    lambda: VT.decode_text("0000000", both_orientations=True),
    lambda: insdel.design(b"from,to\nx,y\n", data=2),
    lambda: insdel.design(b"from,to\n0011,0111\n", data=2),
    lambda: insdel.design(b"from,to\n0011,011\n", data=2, edges=True),
    lambda: insdel.design(b"from,to\n0,110\n", data=2),
    lambda: insdel.design([(0, 1)], data=200),
    lambda: insdel.design([(0, 1), (1, 0)], data=2, outer=[(0, 3)]),
    lambda: insdel.dna.decode(["ACGT" * 30]),
    lambda: insdel.dna.decode(insdel.dna.encode(bytes(3000), density=1.0)[:40]),
    lambda: insdel.dna.decode(io.BytesIO(b">read\nAC!T\n")),
    lambda: insdel.dna.sequence(io.BytesIO(b"a,b\nx,y\n")),
    lambda: insdel.dna.encode(b"a", density=2.0),
    lambda: insdel.dna.encode(b"a", error_rate=0.4),
    lambda: insdel.code("nothing"),
    lambda: insdel.simulate("vt:n=7", nanopore=True, burst=3),
    lambda: insdel.distance_enumerator(vt=200, distance="levenshtein"),
    lambda: insdel.racetrack(scheme="fc1", decoder="erasure"),
]


@pytest.mark.parametrize("number", range(len(MISTAKES)))
def test_no_message_names_a_flag(number):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        texts = []
        try:
            MISTAKES[number]()
        except insdel.Error as error:
            texts += [str(error), repr(getattr(error, "report", None))]
    texts += [str(warning.message) for warning in caught]
    assert texts
    assert not FLAG.search(" ".join(texts))


def test_an_overhead_is_a_share_or_a_percentage(data):
    assert insdel.protect(data, overhead="25%") == insdel.protect(data, overhead=0.25)
    assert insdel.plan(1000, overhead=1) == insdel.plan(1000, overhead="100 %")
    for bad in ["25", "%", "x%", "nan%", "-5%"]:
        assert refusal(insdel.plan, 1000, overhead=bad).values["name"] == "overhead"
    assert insdel.dna.sequence(["ACGT"] * 50, dropout="50%") == insdel.dna.sequence(
        ["ACGT"] * 50, dropout=0.5
    )


@pytest.mark.parametrize(("number", "meant"), [(25, [0.25, 0.25, 25]), (250, [2.5, 250])])
def test_a_bare_overhead_above_1_is_refused_with_both_spellings(data, number, meant):
    message = str(refusal(insdel.protect, data, overhead=number))
    spellings = [ast.literal_eval(text) for text in re.findall(r'"[\d.]+%"|0\.\d+', message)]
    for spelling, most in zip(spellings, meant, strict=True):
        assert min(most, 2) / 2 < insdel.plan(len(data), overhead=spelling).overhead <= most


def test_sizes_are_spelled_as_for_the_command():
    plan = insdel.plan(10**6, gap=1536, segment=64_000)
    assert insdel.plan(10**6, gap="1.5KiB", segment="64kB") == plan != insdel.plan(10**6)


def test_the_least_overhead_works():
    [least] = re.findall(r"least is (\S+%)", str(refusal(insdel.protect, bytes(50), overhead=0.1)))
    assert insdel.recover(insdel.protect(bytes(50), overhead=least)) == bytes(50)


@pytest.mark.parametrize("form", [list, tuple, np.array, iter, lambda bits: array.array("B", bits)])
def test_a_word_does_not_pass_for_bytes(form):
    word = VT.encode([1, 0, 1, 1]).tolist()
    assert "insdel.transmit([word], q=2" in str(refusal(insdel.damage, form(word), flip=0.3))
    [received] = insdel.transmit([form(word)], q=2, flip=1)
    assert received.tolist() == [1 - bit for bit in word]
    assert insdel.damage(bytes(list(form(word))), flip=0) == bytes(word)
    assert "decode_reads([word])" in str(refusal(insdel.measure, form(word), form(word[1:])))
    assert VT.decode_reads([form(word[1:])]).deletions == 1


@pytest.mark.parametrize(("q", "dtype"), [(2, np.uint8), (256, np.uint8), (2**40, np.uint64)])
def test_transmit_keeps_to_its_alphabet_and_its_chances(q, dtype):
    words = np.random.default_rng(1).integers(q, size=(200, 100))
    flipped = np.array(insdel.transmit(words, q=q, flip=0.1))
    assert flipped.dtype == dtype
    assert flipped.max() < q
    assert (flipped != words).mean() == pytest.approx(0.1, abs=0.01)
    assert len({row.tobytes() for row in flipped != words}) == 200
    for kind, mean in [("delete", 90), ("insert", 110)]:
        received = insdel.transmit(words, q=q, seed=3, **{kind: 0.1})
        assert np.mean([len(word) for word in received]) == pytest.approx(mean, abs=1)
        for sent, word in zip(words, received, strict=True):
            short, long = sorted([sent.tolist(), word.tolist()], key=len)
            rest = iter(long)
            assert all(symbol in rest for symbol in short)
    assert np.array_equal(insdel.transmit(words.tolist(), q=q, flip=0.1), flipped)
    assert not np.array_equal(insdel.transmit(words, q=q, flip=0.1, seed=1), flipped)


def test_transmit_on_degenerate_and_bad_words():
    assert insdel.transmit([], q=2) == []
    assert [len(word) for word in insdel.transmit([[], [1]], q=2, delete=1)] == [0, 0]
    error = refusal(insdel.transmit, [[0, 1], [0, 2]], q=2)
    assert (error.values["row"], error.values["position"]) == (1, 1)
    assert "list of words" in str(refusal(insdel.transmit, np.array([0, 1]), q=2))
    assert refusal(insdel.transmit, [[0]], q=1).values["nearest"] == 2


def test_the_advice_for_data_and_files(data, tmp_path):
    assert "insdel.protect" in str(refusal(insdel.pack, data))
    assert insdel.recover(insdel.protect(data)) == data
    path = tmp_path / "file"
    path.write_text("text")
    assert re.search(r"text\.encode\(\).*pathlib\.Path", str(refusal(insdel.protect, "text")))
    assert insdel.protect("text".encode()) == insdel.protect(path)  # noqa: UP012
    for call, mode in [
        (insdel.sketch, "r"),
        (lambda output: insdel.protect_into(data, output), "w"),
    ]:
        with path.open(mode) as file:
            [mode] = re.findall("'(.b)'", str(refusal(call, file)))
        with path.open(mode) as file:
            call(file)
    assert insdel.recover(path) == data


def test_the_advice_for_packets():
    frame = insdel.pack(bytes(100), edits=3)
    line = frame[:20] + frame[21:50] + frame[51:]
    with pytest.warns(UserWarning, match="no frame was found for edits=2, burst=0"):
        assert not list(insdel.unpack(line))
    with pytest.warns(UserWarning, match="budget ran out"):
        assert not list(insdel.unpack(line, edits=3, budget=100))
    assert [packet.payload for packet in insdel.unpack(line, edits=3)] == [bytes(100)]
