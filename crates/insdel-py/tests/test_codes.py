import array
import collections
import gzip
import itertools
import json
import re

import numpy as np
import pandas as pd
import pytest

import insdel

VT = insdel.code("vt:n=16")
MESSAGE = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 1]
CODEWORD = [1, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1, 1, 1, 0, 1, 0]
DTYPES = [bool, *(f"{order}{kind}{size}" for order in "<>" for kind in "iu" for size in "1248")]


def random_messages(code, count):
    shape = (count, code.message_len)
    return np.random.default_rng(2).integers(code.message_alphabet, size=shape, dtype=np.uint64)


def takes(code, message):
    try:
        code.encode(message)
    except insdel.InputError:
        return False
    return True


def test_the_catalog_is_that_of_the_command(command):
    listed = json.loads(command("codes", "--json"))["codes"]
    assert [family.example for family in insdel.codes()] == [entry["example"] for entry in listed]


@pytest.mark.parametrize("family", insdel.codes(), ids=lambda family: family.name)
def test_every_code_agrees_with_the_command(family, command):
    code = insdel.code(family.example)
    info = json.loads(command("info", family.example, "--json"))
    assert code.likely == family.likely
    for name in info.keys() - {"promise"}:
        assert (vars(code) | code.details)[name] == pytest.approx(info[name])

    zeros = np.zeros((1, code.message_len), np.uint64)
    messages = np.array([m for m in [*random_messages(code, 6), *zeros] if takes(code, m)])
    words = code.encode(messages)

    def text(rows, alphabet):
        return "".join(("" if alphabet <= 10 else " ").join(map(str, row)) + "\n" for row in rows)

    lines = text(messages, code.message_alphabet)
    expected = command("encode", family.example, stdin=lines.encode()).decode()
    assert text(words, code.codeword_alphabet) == expected == code.encode_text(lines)
    assert code.decode_text(expected).text == lines
    assert np.array_equal(code.decode(words), messages)
    assert np.array_equal(code.decode_reads([words[0]] * 2).message, messages[0])


@pytest.mark.parametrize("family", insdel.codes(), ids=lambda family: family.name)
def test_every_code_bears_junk(family):
    code, rng = insdel.code(family.example), np.random.default_rng(3)
    lengths = [0, 1, *range(code.codeword_len - 2, code.codeword_len + 3), 3 * code.codeword_len]
    words = [rng.integers(code.codeword_alphabet, size=n, dtype=np.uint64) for n in lengths]
    words += [[value] * code.codeword_len for value in (code.codeword_alphabet, 2**64 - 1)]
    messages, ok = code.decode_many(words)
    assert not ok[-2:].any()
    assert not messages[~ok].any()


def test_vt_against_its_definition():
    messages = list(itertools.product([0, 1], repeat=11))
    words = VT.encode(messages)
    assert not (words @ np.arange(1, 17) % 17).any()
    for lost in range(16):
        assert np.array_equal(VT.decode(np.delete(words, lost, axis=1)), messages)


@pytest.mark.parametrize(
    "form",
    [list, tuple, bytes, bytearray, iter, collections.deque, pd.Series, np.array],
    ids=lambda form: form.__name__,
)
def test_containers_give_the_same_word(form):
    assert VT.encode(form(MESSAGE)).tolist() == CODEWORD
    assert VT.decode(form(CODEWORD[1:])).tolist() == MESSAGE
    assert VT.decode_many([form(CODEWORD), form(CODEWORD[1:])])[0].tolist() == [MESSAGE] * 2
    assert VT.encode([form(MESSAGE), form(MESSAGE)]).tolist() == [CODEWORD] * 2
    assert insdel.protect(form(MESSAGE)) == insdel.protect(bytes(MESSAGE))


def test_rarer_containers_give_the_same_word():
    unaligned = np.frombuffer(b"\0" + np.array(MESSAGE, np.int32).tobytes(), np.int32, offset=1)
    for message in [
        array.array("h", MESSAGE),
        memoryview(bytes(MESSAGE)),
        unaligned,
        list(np.array(MESSAGE, bool)),
        list(np.array(MESSAGE, np.int8)),
        np.array(MESSAGE, object),
        np.ma.array(MESSAGE),
        (np.array(MESSAGE, np.uint8) * 7).view(bool),
    ]:
        assert VT.encode(message).tolist() == CODEWORD


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("count", [0, 1, 3, 700])
def test_types_orders_and_strides_give_the_same_batch(dtype, count):
    plain = random_messages(VT, count)
    expected = np.array([VT.encode(row.tolist()) for row in plain], np.uint8).reshape(count, 16)
    typed = plain.astype(dtype)
    for messages in [
        typed,
        np.asfortranarray(typed),
        np.repeat(typed, 2, axis=1)[:, ::2],
        typed[::-1, ::-1].copy()[::-1, ::-1],
        pd.DataFrame(typed.astype(typed.dtype.newbyteorder("="))),
    ]:
        assert np.array_equal(VT.encode(messages), expected)
        assert insdel.protect(messages) == insdel.protect(plain.astype(np.uint8).tobytes())


def test_a_dataframe_of_any_integer_columns_is_a_batch():
    table = pd.DataFrame([MESSAGE] * 2).astype({0: np.uint64}).rename(columns={1: "read"})
    assert VT.encode(table).tolist() == [CODEWORD] * 2
    assert insdel.protect(table) == insdel.protect(MESSAGE * 2)
    assert VT.encode(table.astype(object)[:0]).shape == (0, 16)
    with pytest.raises(insdel.InputError, match=f"symbol {2**63 + 1} at position 0"):
        VT.encode(table.replace({0: {1: 2**63 + 1}}))
    with pytest.raises(insdel.InputError, match="float64"):
        VT.encode(table.astype({2: float}))


@pytest.mark.parametrize(
    "bad", [0.5, 1.0, float("nan"), -1, -256, 2, 256, 257, 2**32 + 1, 2**64, "1", None]
)
def test_a_bad_symbol_is_named(bad):
    for call, word in [(VT.encode, MESSAGE), (VT.decode, CODEWORD)]:
        spoilt = [*word[:3], bad, *word[4:]]
        with pytest.raises(insdel.InputError, match=f"{bad!r} at position 3") as caught:
            call(spoilt)
        assert caught.value.values["position"] == 3
        with pytest.raises(insdel.InputError, match=f"row 1: .*{bad!r} at position 3"):
            call([word, spoilt])


@pytest.mark.parametrize(
    ("dtype", "bad"), [("i1", -1), ("u1", 2), ("u2", 256), (">i4", -255), ("u8", 2**63 + 1)]
)
def test_the_first_bad_symbol_of_a_large_array_is_named(dtype, bad):
    messages = np.zeros((50_000, 11), dtype)
    messages[[31_234, 49_000], [7, 0]] = bad
    with pytest.raises(insdel.InputError, match=f"row 31234: .*{bad} at position 7"):
        VT.encode(messages)


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        (np.zeros(11), "float64"),
        (np.zeros((2, 11), np.float32), "float32"),
        (np.zeros(11, complex), "complex"),
        (np.zeros((1, 1, 11), int), "3 dimensions"),
        (np.zeros((20, 20, 11), np.uint8), "3 dimensions"),
        (np.ma.array(MESSAGE, mask=MESSAGE), "masked"),
        ("10110011101", "encode_text"),
        (5, "5 is no sequence"),
        (np.int64(5), "5 is no sequence"),
        (None, "None is no sequence"),
        ({0, 1}, "no sequence"),
        ([[MESSAGE]], "no symbol"),
        ([], "has 0 symbols"),
    ],
)
def test_what_is_no_word_is_refused(word, cause):
    with pytest.raises(insdel.InputError, match=cause):
        VT.encode(word)


def test_bytes_are_never_wrapped():
    for values in ([1, 256], np.array([1, 256]), [1, -1], [1, 1.0]):
        with pytest.raises(insdel.InputError, match="at position 1"):
            insdel.protect(values)
    with pytest.raises(insdel.InputError, match="Path"):
        insdel.protect("photo.jpg")


def test_decode_many_marks_each_failure():
    words = [CODEWORD[1:], [], CODEWORD[2:], [4, *CODEWORD[1:]], [0, *CODEWORD]] * 5000
    messages, ok = VT.decode_many(words)
    assert ok.tolist() == [True, False, False, False, True] * 5000
    assert (messages[ok] == MESSAGE).all()
    assert VT.decode_many([])[0].shape == (0, 11)
    with pytest.raises(insdel.InputError, match="list of words"):
        VT.decode_many(np.array(CODEWORD))


def test_a_word_beyond_repair_has_its_values():
    with pytest.raises(insdel.Unrecoverable, match="row 1: the word has 14") as caught:
        VT.decode([CODEWORD, CODEWORD[2:]])
    assert caught.value.values == {"expected": 16, "actual": 14, "row": 1}


def test_large_alphabets():
    code = insdel.code("rs-insdel:n=7,p=7")
    assert code.encode([114, 245]).tolist() == [20, 263, 164, 66, 312, 216, 114]
    assert code.decode_many([[20, 66, 216], [263, 164, 312]])[0].tolist() == [[114, 245]] * 2


def test_a_likely_code_repairs_and_gives_odds():
    code = insdel.code("tree:q=4,n=100,m=120")
    [message] = random_messages(code, 1)
    word = code.encode(message)
    reads = [np.delete(word, [10, 50, 70]), np.insert(word, 30, 2)]
    assert np.array_equal(code.decode(reads[0], error_rate=0.03), message)
    decoded = code.decode_reads(reads)
    assert (decoded.deletions, decoded.insertions) == (3, 1)
    assert decoded.odds > 100


def test_text_from_files(tmp_path):
    code = insdel.code("vt-qary:q=4,n=10")
    fasta = code.encode_text(">one\nACGTTGC\n", alphabet="ACGT")
    path = tmp_path / "reads.fa.gz"
    path.write_bytes(gzip.compress(fasta[:-2].encode() + b"\n>two\nAC\n"))
    decoded = code.decode_text(path, alphabet="ACGT")
    assert (decoded.text, decoded.words, decoded.lost) == (">one\nACGTTGC\n>two\n?\n", 2, 1)
    with pytest.raises(insdel.InputError) as caught:
        VT.encode_text("10110011101\n10x")
    assert caught.value.values == {"line": 2, "column": 3}


def fastq(reads):
    return "".join(f"@r\n{read}\n+\n{'I' * len(read)}\n" for read in reads)


def test_fastq_is_tried_both_ways_and_a_tie_names_the_keyword():
    code = insdel.code("vt-qary:q=4,n=10")
    assert code.decode_text(fastq(["TGACGAATTA"]), alphabet="ACGT").text == ">r\nACGTTGC\n"
    reads = fastq("TAATTCGTCA"[:at] + "TAATTCGTCA"[at + 1 :] for at in range(10))
    decoded = code.decode_text(reads, alphabet="ACGT")
    assert 0 < decoded.lost == len(decoded.reasons)
    assert all(reason.endswith("use forward_only=True") for reason in decoded.reasons)
    assert code.decode_text(reads, alphabet="ACGT", forward_only=True).text == ">r\nACGTTGC\n" * 10


def test_what_is_passed_over_gives_a_warning():
    code = insdel.code("vt-qary:q=4,n=10")
    with pytest.warns(UserWarning, match="2 blank lines"):
        code.encode_text("0123321\n\n\n0123321\n\n")
    with pytest.warns(UserWarning, match="1 unusable read.*line 2") as caught:
        decoded = code.decode_text("=1\nTA!\nTAATTCGTCA\n", alphabet="ACGT", clusters=True)
    assert (decoded.text, caught[0].filename) == ("ACGTTGC\n", __file__)


def test_known_gaps_in_a_typed_word():
    code = insdel.code("typed:q=10,m=12,k=2")
    assert code.decode_text("2O26-????-47l1-2760-8426-924").text == "202600004711\n"
    word = code.encode([7] * 12)
    word[2:6] = 255
    assert code.decode_reads([word], unknown=255).message.tolist() == [7] * 12
    for unknown in [None, 254]:
        with pytest.raises(insdel.InputError, match="255"):
            code.decode_reads([word], unknown=unknown)
    for call, unknown in [(code.decode_reads, 9), (VT.decode_reads, 255)]:
        with pytest.raises(insdel.ParameterError, match="unknown"):
            call([word], unknown=unknown)


DNA = insdel.code("vt-qary:q=4,n=10")
ACGT = {"alphabet": "ACGT"}


@pytest.mark.parametrize(
    ("call", "data", "options", "advice", "mended"),
    [
        (DNA.encode_text, ">a\nACGTTGC", {}, 'add alphabet="ACGT"', ACGT),
        (DNA.encode_text, "ACGTTGC", {"alphabet": "AACG"}, "alphabet= has 'A' twice", ACGT),
        (DNA.decode_text, "=\nTAATTCGTCA", ACGT, "add clusters=True", {"clusters": True}),
        (DNA.decode_text, "3003312310", {"clusters": True}, "out clusters=", {"clusters": False}),
        (DNA.decode_text, "TGACGAATTA", {"both_orientations": True}, 'alphabet="ACGT"', ACGT),
        (
            DNA.decode_text,
            "TAATTCGTCA",
            ACGT | {"both_orientations": True, "forward_only": True},
            "one of forward_only=True and both_orientations=True",
            {"forward_only": False},
        ),
        (insdel.design, [("00", "01", 0.1)], {"data": 1}, "add edges=True", {"edges": True}),
        (insdel.design, [("00", "01", 0.1)], {"data": 1}, "as q=", {"q": 2}),
        (insdel.design, [(0, 1, 0.1)], {"data": 99}, "data= and check=", {"data": 2}),
        (insdel.design, [(0, 1, 0.1)], {"data": 1, "outer": [[0], [2]]}, "give q=", {"q": 3}),
    ],
)
def test_errors_name_keywords_that_work(call, data, options, advice, mended):
    with pytest.raises(insdel.Error, match=re.escape(advice)) as caught:
        call(data, **options)
    assert "--" not in str(caught.value)
    assert not getattr(call(data, **options | mended), "lost", 0)
