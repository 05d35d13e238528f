"""What holds for the whole package: docs, options, pickles, threads, signals and forks."""

import dataclasses
import doctest
import inspect
import io
import itertools
import os
import pickle
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import insdel

PACKAGE = Path(__file__).parent.parent
MODULES = [insdel, insdel.bounds, insdel.codebook, insdel.counts, insdel.dna]
EXPORTED = [getattr(module, name) for module in MODULES for name in module.__all__]
PUBLIC = [item for item in EXPORTED if item not in MODULES]
STREAM = insdel.protect(b"some data")

# A small call of each function that has options.
CALLS = [
    (insdel.protect, [b"data"], {}),
    (insdel.protect_into, [b"data", None], {}),
    (insdel.plan, [], {"data_len": 10}),
    (insdel.Writer, [None], {}),
    (insdel.recover_into, [STREAM, None], {}),
    (insdel.damage, [b"data"], {}),
    (insdel.transmit, [[[0, 1]]], {"q": 2}),
    (insdel.measure, [STREAM, STREAM], {}),
    (insdel.sketch, [b"data"], {}),
    (insdel.pack, [b"data"], {}),
    (insdel.unpack, [b"data"], {}),
    (insdel.code, [], {"spec": "vt:n=8"}),
    (insdel.code("vt:n=7").decode, [bytes(7)], {}),
    (insdel.code("vt:n=7").decode_reads, [[bytes(7)]], {}),
    (insdel.code("vt:n=7").encode_text, ["0000"], {}),
    (insdel.code("vt:n=7").decode_text, ["0000000"], {}),
    (insdel.simulate, [], {"codes": "vt:n=8", "trials": 5}),
    (insdel.conformance, [], {"code": "vt:n=8", "indels": 1}),
    (insdel.distance, [[0, 1], [1]], {}),
    (insdel.ball, [[0, 1, 1]], {"insertions": 1}),
    (insdel.counts.least_period_avoiding, [], {"n": 9, "p": 3, "window": 5}),
    (insdel.bounds.deletion_redundancy_lower_bound, [], {"n": 9, "k": 2}),
    (insdel.distance_enumerator, [], {"vt": 5}),
    (insdel.compare_residues, [], {"weights": [1, 2, 3], "modulus": 4}),
    (insdel.weight_enumerator, [], {"vt": 5}),
    (insdel.extended_enumerator, [], {"vt": 5}),
    (insdel.racetrack, [], {"scheme": "greenflag", "p_flip": 0, "trials": 100_000, "vt_len": 8}),
    (insdel.delimiters, [], {"shifts": 1}),
    (insdel.delimiter_clash, ["0011"], {"shifts": 1}),
    (insdel.design, [[(0, 1, 0.1)]], {"data": 2}),
    (insdel.dna.encode, [bytes(1000)], {"density": 0.5}),
    (insdel.dna.plan, [], {"data_len": 1000, "density": 0.5}),
    (insdel.dna.order_sheet, [["ACGT"]], {}),
    (insdel.dna.sequence, [["ACGT"]], {}),
    (insdel.dna.decode_into, [insdel.dna.encode(bytes(300), density=0.5), None], {}),
    (insdel.codebook.check, [["ACGT", "TTCA"]], {}),
    (insdel.codebook.design, [], {"length": 4, "edits": 1}),
    (insdel.codebook.call, [["ACGT", "TTCA"], ["ACGTT"]], {}),
    (insdel.codebook.call_into, [["ACGT", "TTCA"], ["ACGTT"], None], {}),
]


def name(value):
    return getattr(value, "__name__", "")


@pytest.mark.parametrize("item", [*MODULES, *PUBLIC], ids=name)
def test_docstrings_have_examples_that_run(item):
    members = vars(item).values() if inspect.isclass(item) else []
    texts = [item.__doc__, *(member.__doc__ for member in members if inspect.isfunction(member))]
    test = doctest.DocTestParser().get_doctest(
        "\n\n".join(filter(None, texts)),
        {"insdel": insdel, "io": io, "np": np},
        name(item),
        None,
        0,
    )
    failed, attempted = doctest.DocTestRunner().run(test)
    assert not failed
    assert attempted or inspect.isclass(item)


def test_the_guide_and_the_readmes_run(python):
    for page in ["README.md", "../../README.md", "../../docs/guides/python.md"]:
        blocks = re.findall(r"```python\n(.*?)```", (PACKAGE / page).read_text("utf-8"), re.DOTALL)
        python("-c", "\n".join(blocks))
    assert blocks


@pytest.mark.parametrize(("call", "args", "base"), CALLS, ids=name)
def test_a_bad_option_is_named(call, args, base):
    options = list(inspect.signature(call).parameters)[len(args) :]
    for option, bad in itertools.product(options, [-1, -0.5, "x", 1j, float("nan"), 10**400]):
        # Any str can be the name of a file or a pool.
        is_name = option in ("name", "pool_name") and bad == "x"
        if option in ("outer", "weights", "keep", "split") or is_name:
            continue
        # Decibels may be negative.
        bad = -101 if option == "ebn0" and bad in (-1, -0.5) else bad
        with pytest.raises(insdel.ParameterError) as caught:
            call(*args, **base | {option: bad})
        assert caught.value.values["name"]


@pytest.mark.parametrize(("call", "args", "base"), CALLS, ids=name)
def test_extreme_options_work_or_are_refused(call, args, base):
    options = list(inspect.signature(call).parameters)[len(args) :]
    for option, value in itertools.product(options, [0, [], float("inf"), 2**63, 2**64 - 1]):
        if option != "trials" or not value:
            try:
                call(*args, **base | {option: value})
            except (insdel.ParameterError, insdel.InputError):
                continue


def test_errors_carry_values_and_pickle():
    with pytest.raises(ValueError, match="too small") as caught:
        insdel.code("vt:n=1")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(copy, insdel.ParameterError)
    assert (str(copy), copy.values["name"]) == (str(caught.value), "n")
    assert insdel.code(f"vt:n={copy.values['nearest']}")
    with pytest.raises(insdel.ParameterError, match=r"burst = 2\.0 does not work"):
        insdel.protect(b"", burst=2.0)


@pytest.mark.parametrize(("call", "args", "base"), CALLS, ids=name)
def test_results_pickle_and_make_tables(call, args, base):
    result = call(*args, **base)
    rows = result if isinstance(result, list) else [result]
    if dataclasses.is_dataclass(rows[0]):
        copies = pickle.loads(pickle.dumps(rows))
        assert repr(copies) == repr(rows)
        assert len(repr(rows[0])) < 800
        assert b"insdel._" not in pickle.dumps(rows)
        assert list(pd.DataFrame(rows)) == [field.name for field in dataclasses.fields(rows[0])]
    else:
        assert " at 0x" not in repr(result)


def test_a_pickled_code_works():
    code = pickle.loads(pickle.dumps(insdel.code("vt:n=7")))
    assert {code} == {insdel.code("vt:n=7")}
    assert code.decode(code.encode([1, 0, 1, 1])[1:]).tolist() == [1, 0, 1, 1]


def test_the_command(command, python, tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    assert b"identical" in command("demo", "file")
    command("recover", "file", status=2)
    command("recover", stdin=insdel.protect(data)[:100_000], status=1)
    assert python("-m", "insdel", "--version").split() == ["insdel", insdel.__version__]


# Each would run for minutes or for ever.
ENDLESS = {
    "simulate": "insdel.simulate('vt:n=64', trials=10**12)",
    "conformance": "insdel.conformance('vt:n=64', messages=10**9)",
    "racetrack": "insdel.racetrack(trials=10**12)",
    "enumerate": "insdel.distance_enumerator(vt=22, distance='levenshtein')",
    "weights": "insdel.weight_enumerator(weights=range(1, 1500), modulus=30011)",
    "extended": "insdel.extended_enumerator(vt=20, distance='levenshtein')",
    "delimiters": "insdel.delimiters(shifts=4, flips=3, together=True, count=16)",
    "design": "insdel.design([(0, 1, 0.1), (1, 2, 0.1), (2, 3, 0.1)], data=10)",
    "measure": "while True: insdel.measure(sent, sent[::-1] + sent, unit='bit')",
    "plan": "while True: insdel.dna.plan(10**6, error_rate=0.12, coverage=20)",
    "text": "insdel.code('tree:q=2,n=300,m=200').decode_text(('011' * 100 + '\\n') * 10**5)",
    "batch": "insdel.code('tree:q=4,n=100,m=150').decode_many(rng.integers(4, size=(10**5, 100)))",
    "protect": "insdel.protect_into(pathlib.Path('/dev/zero'), None)",
    "sketch": "insdel.sketch(pathlib.Path('/dev/zero'))",
    "recover": "insdel.recover(open(os.pipe()[0], 'rb'))",
    "dna": "insdel.dna.decode(itertools.repeat('ACGT' * 30))",
    "codebook design": "insdel.codebook.design(length=12, edits=2, effort=1000)",
    "codebook call": "insdel.codebook.call_into(['ACGTTG'], itertools.repeat('ACGT' * 30))",
    "unpack": "list(insdel.unpack(rng.bytes(10**7), edits=4))",
}


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("call", ENDLESS)
def test_long_calls_release_the_gil_and_stop_on_ctrl_c(python, call):
    # The timer's thread can send the signal only if the call has released the GIL.
    script = f"""
import itertools, os, pathlib, signal, threading, time, numpy, insdel
rng = numpy.random.default_rng(0)
sent = rng.bytes(1 << 24)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.7, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
try:
    {ENDLESS[call]}
except KeyboardInterrupt:
    used = time.process_time()
    time.sleep(0.3)
    print("idle" if time.process_time() - used < 0.1 else "still at work")
    print(insdel.recover(insdel.protect(bytes(1 << 20))) == bytes(1 << 20))
"""
    assert python("-c", script) == "idle\nTrue\n"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_stops_the_reading_of_a_long_list(python):
    # The last item says if it is reached, by a call in which no signal handler runs.
    script = """
import functools, os, signal, insdel

class Last:
    __index__ = functools.partial(os.write, 1, b"reached")

values = [0] * 30_000_000 + [Last()]
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.02)
    insdel.protect(values)
except KeyboardInterrupt:
    print("stopped")
"""
    assert python("-c", script) == "stopped\n"


def start(name, on_ctrl_c):
    """A command on pipes, which finds SIGINT set to `on_ctrl_c`."""
    return subprocess.Popen(
        [sys.executable, "-m", "insdel", name],
        bufsize=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, on_ctrl_c),
        **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE),
    )


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_ends_the_command_without_a_traceback():
    with start("damage", signal.SIG_DFL) as process:
        process.stdin.write(b"data")
        assert process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
        assert b"Traceback" not in process.stderr.read()


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_the_command_leaves_an_ignored_ctrl_c_ignored():
    with start("pack", signal.SIG_IGN) as process:
        process.stdin.write(b"first line\n")
        frames = process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        frames += process.communicate(b"second line\n", 60)[0]
    assert process.returncode == 0
    assert frames == insdel.pack(b"first line") + insdel.pack(b"second line")


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_the_command_puts_pythons_handler_back(python):
    script = """
import os, signal, sys, time, insdel.__main__
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.argv[1:] = ["protect", sys.executable, "-o", "out"]
insdel.__main__.main()
try:
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(60)
except KeyboardInterrupt:
    print("caught")
"""
    assert python("-c", script) == "caught\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and a limit on address space")
def test_with_no_thread_to_be_had_calls_work_or_raise(python):
    # No thread starts if its stack does not fit. That holds for root too, unlike RLIMIT_NPROC.
    script = """
import io, os, pathlib, resource, threading, numpy, insdel
os.environ["RUST_MIN_STACK"] = str(1 << 60)
threading.stack_size(1 << 60)
data, code, output = bytes(9 << 20), insdel.code("vt:n=64"), io.BytesIO()
assert insdel.recover(insdel.protect(data)[1:]) == data
assert insdel.repair(data[1:], insdel.sketch(data, edits=4)) == data
assert code.decode_many(code.encode(numpy.ones((50_000, 57), bool))[:, 1:])[1].all()
with insdel.Writer(output, flush_after=60) as writer:
    writer.write(b"some data")
    assert output.getvalue()
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (4 << 20),) * 2)
try:
    insdel.simulate(code, trials=10)
except insdel.Error as error:
    print(error)
"""
    assert python("-c", script).startswith("cannot start a thread")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_forked_workers_after_the_parent_used_its_threads(python):
    script = """
import concurrent.futures, multiprocessing, os, numpy, insdel
data = numpy.random.default_rng(0).bytes(5 << 20)

def work(_):
    code = insdel.code("vt:n=64")
    words = code.encode(numpy.ones((20_000, 57), bool))
    return [
        insdel.recover(insdel.protect(data)[1:]) == data,
        insdel.repair(data[1:], insdel.sketch(data, edits=4)) == data,
        bool(code.decode_many(words[:, 1:])[1].all()),
        insdel.dna.decode(insdel.dna.encode(data[:1000], density=1.0)) == data[:1000],
        insdel.simulate(code, trials=500),
        insdel.distance_enumerator(vt=31),
    ]

writer = insdel.Writer(None)
writer.write(data)

def use_the_parents_writer():
    try:
        writer.close()
    except insdel.InputError as error:
        return "fork" in str(error)

def work_in_a_thread(_):
    with concurrent.futures.ThreadPoolExecutor() as pool:
        return pool.submit(work, 0).result()

expected = work(0)
assert all(expected)
with multiprocessing.get_context("fork").Pool(2) as pool:
    tasks = [pool.apply_async(task, [0]) for task in (work, work_in_a_thread)]
    print([task.get(200) == expected for task in tasks], pool.apply(use_the_parents_writer))
"""
    assert python("-c", script) == "[True, True] True\n"
