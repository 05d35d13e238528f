"""Nothing is lost without a sign, and a part never passes for the whole."""

import concurrent.futures
import gc
import gzip
import io
import os
import socket
import struct
import warnings

import pytest

import insdel

GOOD = insdel.pack(b"good")
RUINED = GOOD[:4] + b"\7" * 8 + GOOD[12:]


def survivors(stream):
    """The data in a stream that must read as cut short."""
    output = io.BytesIO()
    with pytest.raises(insdel.Unrecoverable) as caught:
        insdel.recover_into(stream, output, partial=True)
    assert caught.value.report.cut_short
    assert not caught.value.report.lost
    return output.getvalue()


@pytest.mark.parametrize(
    "line",
    [GOOD + RUINED + GOOD, GOOD + RUINED, GOOD + GOOD[:9], GOOD[:3], GOOD[:-3], GOOD * 2, b""],
    ids=bytes.hex,
)
def test_unpack_warns_where_the_command_has_status_1(command, line):
    unpacker = insdel.Unpacker()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        packets = list(insdel.unpack(line))
        count = len(caught)
        assert unpacker.feed(line) + unpacker.finish() == packets
    assert len(caught) == 2 * count
    assert all(warning.filename == __file__ for warning in caught)
    assert command("unpack", stdin=line, status=count) == b"good\n" * len(packets)


def test_every_loss_is_shown_under_the_default_filter():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for _ in range(3):
            assert len(list(insdel.unpack(RUINED + GOOD))) == 1
    assert len(caught) == 3


@pytest.mark.filterwarnings("error")
def test_a_pause_in_a_frame_is_no_repair_and_no_loss():
    for at in range(len(GOOD)):
        unpacker = insdel.Unpacker()
        packets = unpacker.feed(GOOD[:at]) + unpacker.idle() + unpacker.feed(GOOD[at:])
        assert packets + unpacker.finish() == [insdel.Packet(b"good", 0, 0, 0, 0)]
        assert unpacker.counts.repairs == 0


@pytest.mark.filterwarnings("error")
def test_a_warning_as_an_error_costs_no_packet():
    unpacker = insdel.Unpacker()
    unpacker.feed(RUINED)
    with pytest.raises(UserWarning, match="skipped"):
        unpacker.idle()
    with pytest.raises(UserWarning, match="skipped"):
        unpacker.feed(GOOD + RUINED + GOOD)
    assert len(unpacker.idle()) == 2


@pytest.mark.parametrize("options", [{}, {"segment": 4096}, {"compact": True}], ids=str)
@pytest.mark.parametrize("size", [0, 6, 4096, 200_000])
def test_an_interrupted_or_dropped_writer_sends_what_it_took(data, options, size):
    interrupted, dropped = io.BytesIO(), io.BytesIO()
    writer = insdel.Writer(interrupted, **options)
    writer.write(data[:size])
    with pytest.raises(KeyboardInterrupt), writer:
        raise KeyboardInterrupt
    insdel.Writer(dropped, **options).write(data[:size])
    gc.collect()
    assert survivors(interrupted.getvalue()) == survivors(dropped.getvalue()) == data[:size]


def test_a_writer_that_is_open_at_exit_sends_what_it_took(python, tmp_path):
    python("-c", "import insdel; w = insdel.Writer(open('out', 'wb')); w.write(b'some data')")
    assert survivors(tmp_path / "out") == b"some data"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_leaves_its_parents_stream_alone(python, tmp_path):
    script = """
import os, sys, insdel
with open("out", "wb", buffering=0) as output, insdel.Writer(output) as writer:
    writer.write(b"some data")
    if os.fork() == 0:
        sys.exit()
    os.wait()
"""
    python("-c", script)
    assert (tmp_path / "out").read_bytes() == insdel.protect(b"some data")


class Failing:
    """Gives `data`, and then raises `error`."""

    def __init__(self, data, error):
        self.file, self.error = io.BytesIO(data), error

    def read(self, size):
        if chunk := self.file.read(size):
            return chunk
        raise self.error


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_an_input_that_fails_keeps_what_was_read(data, error):
    output = io.BytesIO()
    with pytest.raises(error):
        insdel.protect_into(Failing(data, error), output)
    assert survivors(output.getvalue()) == data


def test_an_input_that_cannot_be_opened_sends_nothing(tmp_path):
    output = io.BytesIO()
    with pytest.raises(FileNotFoundError):
        insdel.protect_into(tmp_path / "missing", output)
    assert not output.getvalue()


def test_a_broken_link_brings_out_its_last_packet():
    packets = insdel.unpack(Failing(GOOD[:-2], ConnectionResetError))
    assert next(packets).payload == b"good"
    with pytest.raises(ConnectionResetError):
        next(packets)


@pytest.mark.skipif(os.name != "posix", reason="needs this layout of SO_LINGER")
def test_a_reset_is_not_the_end_of_the_data():
    with socket.create_server(("127.0.0.1", 0)) as server:
        far = socket.create_connection(server.getsockname())
        near = server.accept()[0]

    class ResetAfterData:
        def recv(self, size):
            chunk = near.recv(size)
            far.close()
            return chunk

    output = io.BytesIO()
    with near, far:
        far.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        far.sendall(b"some data")
        with pytest.raises(ConnectionResetError):
            insdel.protect_into(ResetAfterData(), output)
    assert survivors(output.getvalue()) == b"some data"


class Interrupting(io.BytesIO):
    """Its writes with these numbers take a `share` of their bytes, and then see Ctrl-C."""

    def __init__(self, numbers, share):
        super().__init__()
        self.numbers, self.share, self.count = numbers, share, 0

    def write(self, data):
        self.count += 1
        if self.count in self.numbers:
            super().write(data[: int(self.share * len(data))])
            raise KeyboardInterrupt
        return super().write(data)


@pytest.mark.parametrize("compact", [False, True])
@pytest.mark.parametrize("share", [0, 0.3, 0.9, 1])
@pytest.mark.parametrize("number", [1, 2, 3])
def test_ctrl_c_within_a_write_costs_no_segment(data, compact, share, number):
    output = Interrupting([number], share)
    with pytest.raises(KeyboardInterrupt):
        insdel.protect_into(data, output, segment=30_000, compact=compact)
    assert survivors(output.getvalue()) == data


def test_a_second_ctrl_c_gives_up_on_the_output(data):
    output = Interrupting([1, 2], 0)
    with pytest.raises(KeyboardInterrupt):
        insdel.protect_into(data, output, segment=30_000)
    assert output.count == 2


class Shrinking(io.FileIO):
    """Is cut to half its size after the first read."""

    def read(self, size):
        chunk = super().read(min(size, 50_000))
        os.truncate(self.name, 100_000)
        return chunk


@pytest.mark.parametrize("call", [insdel.protect, insdel.sketch, insdel.dna.encode])
def test_a_file_that_shrinks_is_refused(data, tmp_path, call):
    (tmp_path / "file").write_bytes(data)
    with Shrinking(tmp_path / "file") as file, pytest.raises(insdel.InputError, match="shrank"):
        call(file)


def test_a_pool_that_shrinks_is_not_sequenced(tmp_path):
    def files():
        yield tmp_path / "pool"
        os.truncate(tmp_path / "pool", 5)

    (tmp_path / "pool").write_text("ACGT\nTGCA\n")
    with pytest.raises(insdel.InputError, match="shrank"):
        insdel.dna.sequence(files())


def test_a_path_that_shrinks_gives_no_whole_stream(data, tmp_path):
    class Truncating(io.BytesIO):
        def write(self, piece):
            os.truncate(tmp_path / "file", 0)
            return super().write(piece)

    (tmp_path / "file").write_bytes(data * 10)
    output = Truncating()
    with pytest.raises(insdel.InputError, match="shrank"):
        insdel.protect_into(tmp_path / "file", output, segment=1 << 16)
    assert survivors(output.getvalue()) == (data * 10)[: 1 << 20]


SKETCH = insdel.sketch(b"some data")
WRITERS = {
    "protect": (b"some data", insdel.protect_into),
    "recover": (insdel.protect(b"some data"), insdel.recover_into),
    "copy": (b"some data", lambda copy, output: insdel.repair_into(copy, SKETCH, output)),
    "sketch": (SKETCH, lambda sketch, output: insdel.repair_into(b"some data", sketch, output)),
    "dna": (b"ACGT\n", insdel.dna.decode_into),
    "dna list": (b"ACGT\n", lambda reads, output: insdel.dna.decode_into(iter([reads]), output)),
}


def test_every_call_that_writes_is_in_the_table():
    names = {name for name in [*insdel.__all__, *insdel.dna.__all__] if name.endswith("_into")}
    assert names == {"protect_into", "recover_into", "repair_into", "decode_into"}


@pytest.mark.skipif(os.name != "posix", reason="needs links")
@pytest.mark.parametrize("name", WRITERS)
def test_an_output_that_is_an_input_is_refused(tmp_path, name):
    (content, call), path = WRITERS[name], tmp_path / "file"
    path.write_bytes(content)
    (tmp_path / "hard").hardlink_to(path)
    (tmp_path / "soft").symlink_to(path)
    memory = io.BytesIO(content)
    with path.open("r+b") as both, path.open("ab") as end, gzip.open(path) as packed:
        inputs = [path, tmp_path / "hard", tmp_path / "soft", both, packed]
        for pair in [(memory, memory), *((given, out) for given in inputs for out in [both, end])]:
            with pytest.raises(insdel.InputError, match="also an input"):
                call(*pair)
    assert path.read_bytes() == memory.getvalue() == content


def test_a_socket_may_be_both_input_and_output():
    near, far = socket.socketpair()
    with near, far:
        far.sendall(insdel.protect(b"echo"))
        far.shutdown(socket.SHUT_WR)
        insdel.recover_into(near, near)
        assert far.recv(10) == b"echo"


def after_a_timeout(file, action):
    """Has `action` run whenever a read of the buffered `file` times out."""
    read = file.read1

    def read1(size):
        try:
            return read(size)
        except TimeoutError:
            action()
            raise

    file.read1 = read1
    return file


@pytest.mark.parametrize(
    ("call", "line"),
    [(insdel.unpack, GOOD * 2), (insdel.follow, insdel.protect(b"on") + insdel.protect(b"off"))],
    ids=["unpack", "follow"],
)
def test_a_sockets_file_goes_on_after_a_timeout(call, line):
    def send_the_rest():
        far.sendall(line[9:])
        far.close()

    near, far = socket.socketpair()
    with near, far, near.makefile("rb") as file:
        near.settimeout(0.01)
        far.sendall(line[:9])
        assert list(call(after_a_timeout(file, send_the_rest))) == list(call(line))


def test_a_file_that_cannot_go_on_after_a_timeout_says_so():
    near, far = socket.socketpair()
    with near, far, near.makefile("rwb") as both, near.makefile("rb") as file:
        near.settimeout(0.01)
        with pytest.raises(TimeoutError):
            insdel.recover(file)
        for call in [lambda: insdel.recover(file), lambda: next(insdel.unpack(both))]:
            with pytest.raises(insdel.InputError, match="give its socket"):
                call()
        far.sendall(GOOD)
        assert next(insdel.unpack(near)).payload == b"good"


def in_threads(work):
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        return [item for items in pool.map(work, range(4)) for item in items]


def test_threads_share_an_unpacker():
    unpacker = insdel.Unpacker()

    def work(_):
        return [packet for _ in range(20) for packet in unpacker.feed(GOOD * 500) + unpacker.idle()]

    assert len(in_threads(work)) == unpacker.counts.packets == 40_000


def test_threads_share_a_writer():
    output = io.BytesIO()
    with insdel.Writer(output, segment=5000) as writer:
        in_threads(lambda number: [writer.write(bytes([number]) * 7000) for _ in range(20)])
    data = insdel.recover(output.getvalue())
    pieces = sorted(data[at : at + 7000] for at in range(0, len(data), 7000))
    assert pieces == [bytes([number]) * 7000 for number in range(4) for _ in range(20)]


def test_threads_share_follow_and_unpack():
    messages = [b"%03d" % number * 50 for number in range(200)]
    streams = insdel.follow(io.BytesIO(b"".join(map(insdel.protect, messages))))
    assert sorted(in_threads(lambda _: [found.data for found in streams])) == messages
    packets = insdel.unpack(io.BytesIO(b"".join(map(insdel.pack, messages)) * 20))
    assert sorted(in_threads(lambda _: [found.payload for found in packets]))[::20] == messages
