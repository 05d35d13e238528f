import bz2
import gzip
import io
import itertools
import lzma
import os
import pickle
import re
import threading

import distributed
import numpy as np
import pandas as pd
import pytest

import insdel

DATA = np.random.default_rng(4).bytes(3000)
PRIMERS = ("ACACGACGCTCTTCCGATCT", "AGATCGGAAGAGCACACGTC")


@pytest.fixture(scope="module")
def strands():
    return insdel.dna.encode(DATA, density=0.9, tag=3)


@pytest.fixture(scope="module")
def reads(strands):
    return insdel.dna.sequence(strands, seed=1)


def test_pools_cross_to_the_command_and_back(command, tmp_path):
    ours = insdel.dna.encode(DATA, length=120, primers=PRIMERS, coverage=4, avoid=["GAATTC"])
    options = [
        "--length",
        120,
        "--primers",
        ",".join(PRIMERS),
        "--coverage",
        4,
        "--avoid",
        "GAATTC",
    ]
    fasta = command("dna", "encode", *options, stdin=DATA)
    assert fasta.decode().splitlines()[1::2] == ours

    reads = insdel.dna.sequence(ours, seed=2)
    assert command("dna", "decode", stdin="\n".join(reads).encode()) == DATA
    fastq = command("dna", "sequence", "--seed", 2, stdin=fasta)
    assert (
        fastq.decode().splitlines()[1::4] == reads == insdel.dna.sequence(io.BytesIO(fasta), seed=2)
    )
    (tmp_path / "reads.fastq.gz").write_bytes(gzip.compress(fastq))
    assert insdel.dna.decode(tmp_path / "reads.fastq.gz") == DATA


def test_a_pool_sheet_and_its_molecules_are_those_of_the_command(command, strands):
    sheet = insdel.dna.order_sheet(strands, pool_name="=notes")
    options = ["--density", 0.9, "--tag", 3, "--csv", "--pool-name", "=notes"]
    assert command("dna", "encode", *options, stdin=DATA).decode() == sheet
    table = pd.read_csv(io.StringIO(sheet))
    assert (set(table["Pool name"]), list(table["Sequence"])) == ({"'=notes"}, strands)
    assert pd.read_csv(io.StringIO(insdel.dna.order_sheet(strands)))["name"].is_unique
    with pytest.raises(insdel.InputError, match="no list of strands"):
        insdel.dna.order_sheet("ACGT")

    ours = insdel.dna.sequence(sheet, copies=2, synthesis_error=0.01, breaks=0.02, read_length=70)
    options = ["--copies", 2, "--synthesis-error", 0.01, "--breaks", 0.02, "--read-length", 70]
    fastq = command("dna", "sequence", *options, stdin=sheet.encode())
    assert fastq.decode().splitlines()[1::4] == ours
    assert max(map(len, ours)) == 70


def test_any_iterable_and_any_file(reads, tmp_path):
    halves = [tmp_path / "one", tmp_path / "two"]
    for start, path in enumerate(halves):
        path.write_text("\n".join(reads[start::2]))
    lines = (read.lower() + "\n" for read in reads)
    for given in [
        lines,
        pd.Series(reads),
        np.array(reads, "S"),
        halves,
        io.StringIO("\n".join(reads)),
        gzip.compress("\n".join(reads).encode()),
        b"".join(lzma.compress(path.read_bytes() + b"\n") for path in halves),
        b"".join(bz2.compress(path.read_bytes() + b"\n") for path in halves),
        "\n".join(reads),
        tmp_path,
        str(tmp_path),
    ]:
        assert insdel.dna.decode(given) == DATA


def test_what_is_no_read_is_named(reads):
    for bad, cause in [(["reads.fastq"], "Path"), ([*reads, 5], "5 is no str"), ([], "no pool")]:
        with pytest.raises(insdel.InputError, match=cause):
            insdel.dna.decode(bad)
    for text in [reads[0] * 5, " ".join(reads), repr(reads), ""]:
        with pytest.raises(insdel.InputError, match="in a list"):
            insdel.dna.decode(text)
    with pytest.raises(insdel.InputError, match="line 2"):
        insdel.dna.decode(io.BytesIO(b">read\nAC!T\n"))
    with pytest.raises(ZeroDivisionError):
        insdel.dna.decode(read[: 1 // (row - 100)] for row, read in enumerate(reads))


@pytest.mark.parametrize("name", ["read", "strand"])
def test_a_table_of_reads_needs_its_column(reads, name):
    table = pd.DataFrame({name: reads})
    with pytest.raises(insdel.InputError, match="give the column"):
        insdel.dna.decode(table)
    assert insdel.dna.decode(table[name]) == DATA


def test_a_mixture_needs_a_tag(reads):
    mixture = reads + insdel.dna.sequence(insdel.dna.encode(DATA[::-1], density=0.9, tag=9))
    with pytest.raises(insdel.InputError, match="mixture") as caught:
        insdel.dna.decode(mixture)
    assert set(caught.value.values["tags"]) == {3, 9}
    assert insdel.dna.decode(mixture, tag=9) == DATA[::-1]
    place = int(re.findall(r"pick=(\d+)", str(caught.value))[0])
    picked = insdel.dna.decode(mixture, pick=place)
    assert picked == {3: DATA, 9: DATA[::-1]}[caught.value.values["tags"][place - 1]]


def test_a_loss_has_its_report_and_leaves_the_rest(strands):
    output = io.BytesIO()
    with pytest.raises(insdel.Unrecoverable) as caught:
        insdel.dna.decode_into(strands[: len(strands) // 3], output, partial=True)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.report.tag, error.report.strands) == (3, len(strands))
    start = error.values["lost"][0][0]
    assert start > 0
    assert output.getvalue()[: start + 10] == DATA[:start] + bytes(10)


def fastq(reads):
    return "".join(f"@r{n}\n{r}\n+\n{'I' * len(r)}\n" for n, r in enumerate(reads)).encode()


def test_a_bad_record_and_a_bad_file_are_warnings(reads):
    files = [fastq([*reads[:10], "AC!T", *reads[10:]]), gzip.compress(fastq(reads[:1])) + bytes(99)]
    with pytest.warns(UserWarning, match="left out") as caught:
        assert insdel.dna.decode([io.BytesIO(file) for file in files]) == DATA
    assert ["no base" in str(caught[0].message), "gzip" in str(caught[1].message)] == [True, True]
    with pytest.warns(UserWarning, match="no base"), pytest.raises(insdel.Unrecoverable):
        insdel.dna.decode(fastq(["AC!T", *reads[: len(reads) // 6]]))


def test_more_files_than_can_be_open(reads, tmp_path):
    resource = pytest.importorskip("resource")
    paths = [tmp_path / f"{number}.fastq" for number in range(1236)]
    for number, path in enumerate(paths):
        path.write_bytes(fastq(reads[number :: len(paths)]))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(1024, limits[0]), limits[1]))
    try:
        assert insdel.dna.decode(paths) == insdel.dna.decode(tmp_path) == DATA
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


def test_a_failed_file_raises_its_own_error(reads, tmp_path):
    class Broken:
        def read(self, size):
            raise ConnectionResetError

    for call in [insdel.dna.decode, insdel.dna.sequence]:
        with pytest.raises(ConnectionResetError):
            call([io.BytesIO(fastq(reads)), Broken()])
        with pytest.raises(FileNotFoundError):
            call(tmp_path / "missing")
        with pytest.raises(insdel.InputError, match="no files"):
            call(tmp_path)


def test_a_pool_is_read_by_its_header_and_must_be_whole(strands, reads):
    sheet = "plate,primer,sequence\n" + "".join(f"A,{strands[0] * 2},{s}\n" for s in strands)
    assert insdel.dna.sequence(sheet, seed=1) == reads
    with pytest.raises(insdel.InputError, match="no base") as caught:
        insdel.dna.sequence(sheet + "A,A,AC!T\n")
    assert caught.value.values["line"] == len(strands) + 2


def test_an_endless_pool_is_refused():
    class Endless:
        def read(self, size):
            return bytes(itertools.islice(self.letters, size))

        letters = itertools.cycle(b"A\n")

    with pytest.raises(insdel.ParameterError, match="at most 16777216 strands"):
        insdel.dna.sequence(Endless())


def test_files_share_a_tube_under_safe_names(command, tmp_path):
    files = {"a.txt": DATA, "../up": b"", "A.TXT": DATA[::-1], "": b"no name"}
    (tmp_path / "Größe").write_bytes(DATA[:500])
    strands = insdel.dna.encode(files) + insdel.dna.encode(tmp_path / "Größe")
    alone = command("dna", "encode", tmp_path / "Größe").decode().splitlines()[1::2]
    assert strands[-len(alone) :] == alone
    reads = insdel.dna.sequence(strands)
    found = insdel.dna.decode_all(reads)
    assert sorted(found.values()) == sorted([*files.values(), DATA[:500]])
    assert len({name.lower() for name in found}) == 5
    assert (found[".._up"], found["Größe"]) == (b"", DATA[:500])
    with pytest.raises(insdel.InputError, match="decode_all") as caught:
        insdel.dna.decode(reads)
    assert {file["name"] for file in caught.value.values["files"]} == {*files, "Größe", None} - {""}
    assert insdel.dna.decode(reads, name="A.TXT") == DATA[::-1]


def test_a_lost_file_costs_no_other():
    whole, torn = (insdel.dna.encode({name: DATA}) for name in ("whole", "torn"))
    with pytest.raises(insdel.Unrecoverable, match="torn") as caught:
        insdel.dna.decode_all(whole + torn[:30] + torn[90:120], partial=True)
    files, (report,) = caught.value.values["files"], caught.value.values["lost"]
    assert (files["whole"], files["torn.partial"][:500]) == (DATA, DATA[:500])
    assert (report.name, 0.5 < report.part < 1) == ("torn", True)


@pytest.mark.skipif(os.name != "posix", reason="only there can a pipe be watched")
def test_an_open_pipe_is_decoded_as_it_comes(reads):
    out, into = os.pipe()
    with open(out, "rb") as source, open(into, "wb", buffering=0) as sink:  # noqa: PTH123
        writer = threading.Thread(target=sink.write, args=[fastq(reads) + b"@cut\nAC"])
        writer.start()
        assert insdel.dna.decode(source) == DATA
        writer.join()


def test_a_cluster_of_four_decodes_a_tube(tmp_path):
    files = {"large": DATA * 20, "small": DATA[:50]}
    reads = insdel.dna.sequence(insdel.dna.encode(files, primers=PRIMERS))
    paths = [tmp_path / f"{number}.fastq" for number in range(8)]
    for number, path in enumerate(paths):
        path.write_bytes(fastq([*reads[number::8], *["AC!T"] * (number == 5)]))
    options = {"n_workers": 4, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(host="127.0.0.1", local_directory=tmp_path, **options) as client:
        quarters = {worker: paths[2 * worker :][:2] for worker in range(4)}
        for given in [quarters, paths]:
            decoded = insdel.dna.on_cluster(client, given)
            with pytest.warns(UserWarning, match="5.fastq.*no base"):
                assert insdel.dna.decode_all(pickle.loads(pickle.dumps(decoded))) == files
        with pytest.warns(UserWarning, match="no base"):
            assert insdel.dna.decode_into(decoded, name="small").reads == len(reads)
        with pytest.raises(FileNotFoundError):
            insdel.dna.on_cluster(client, [tmp_path / "missing"])
        for bad, cause in [({"nobody": paths}, "no worker"), ([], "no files"), ([5], "no path")]:
            with pytest.raises(insdel.InputError, match=cause):
                insdel.dna.on_cluster(client, bad)
