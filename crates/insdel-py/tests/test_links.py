"""Streams, sketches and packets: against the command, and on files, sockets and ports."""

import gzip
import io
import json
import os
import pickle
import socket
import threading

import numpy as np
import pytest
import serial

import insdel


def flags(options):
    for name, value in options.items():
        yield "--" + name.replace("_", "-")
        if value is not True:
            yield value


class Trickle(io.RawIOBase):
    """Takes and gives only some bytes a call, as pipes may."""

    def __init__(self, data=b""):
        self.file = io.BytesIO(data)

    def read(self, size):
        return self.file.read(min(size, 1000))

    def write(self, data):
        return self.file.write(data[:1000])


class Broken:
    def read(self, _):
        raise ZeroDivisionError("from the file")

    write = read


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"error_rate": 5e-3, "burst": 3, "gap": 100},
        {"unit": "bit", "lsb_first": True},
        {"segment": 30_000},
        {"compact": True},
    ],
    ids=str,
)
def test_streams_cross_to_the_command_and_back(data, command, options):
    ours = insdel.protect(data, **options)
    theirs = command("protect", *flags(options), stdin=data)
    assert ours == theirs
    assert len(ours) == insdel.plan(len(data), **options).protected_len
    noise = {"delete": 1e-5, "flip": 1e-5, "seed": 3}
    noise |= {name: options[name] for name in ["unit", "lsb_first"] if name in options}
    damaged = insdel.damage(ours, **noise)
    assert damaged == command("damage", *flags(noise), stdin=theirs) != ours
    assert command("recover", stdin=damaged) == insdel.recover(damaged) == data


@pytest.mark.parametrize("size", [0, 1, 4 << 20, (9 << 20) + 1])
@pytest.mark.parametrize("options", [{}, {"compact": True}, {"segment": 1 << 20}], ids=str)
def test_sizes_around_a_segment(size, options):
    assert insdel.recover(insdel.protect(bytes(size), **options)) == bytes(size)


def test_an_overhead_is_kept(data):
    assert 1.2 < len(insdel.protect(data, overhead=0.25)) / len(data) <= 1.25
    with pytest.raises(insdel.ParameterError, match="either"):
        insdel.protect(data, overhead=0.25, error_rate=1e-3)


def test_paths_and_file_objects(data, tmp_path):
    stream, sink = insdel.protect(data), Trickle()
    insdel.protect_into(Trickle(data), sink)
    assert sink.file.getvalue() == stream
    (tmp_path / "stream").write_bytes(insdel.damage(stream))
    assert insdel.recover(tmp_path / "stream") == data
    for opener, mode in [(open, "wb"), (open, "ab"), (gzip.open, "wb")]:
        path = tmp_path / f"{opener.__module__}-{mode}"
        with (tmp_path / "stream").open("rb") as source, opener(path, mode) as output:
            report = insdel.recover_into(source, output)
        with opener(path, "rb") as file:
            assert file.read() == data
        assert report.deletions > 0


@pytest.mark.parametrize("form", [str, str.encode])
def test_text_is_read_to_its_end_through_short_reads(form):
    class Short:
        def __init__(self, text):
            self.rest = form(text)

        def read(self, size=5):
            piece, self.rest = self.rest[: min(size, 5)], self.rest[min(size, 5) :]
            return piece

    code = insdel.code("vt:n=7")
    assert code.encode_text(Short("1011\n" * 4)) == "0010011\n" * 4
    assert code.decode_text(Short("0010011\n" * 4)).text == "1011\n" * 4
    assert code.encode_text(Trickle(b"1011\n" * 400)) == "0010011\n" * 400
    model = Short("from,to,weight\n0,1,0.125\n")
    assert insdel.design(model, data=2) == insdel.design([(0, 1, 0.125)], data=2)


class Pausing(io.FileIO):
    """A non-blocking pipe that is empty for a while before each piece of `data`."""

    def __init__(self, data):
        near, self.far = os.pipe()
        os.set_blocking(near, False)
        super().__init__(near)
        self.data, self.pauses = data, 0

    def readinto(self, buffer):
        count = super().readinto(buffer)
        self.pauses += count is None
        if count is None and self.pauses % 3 == 0:
            if self.data:
                self.data = self.data[os.write(self.far, self.data[:500]) :]
            else:
                os.close(self.far)
        return count

    read = io.RawIOBase.read
    readall = io.RawIOBase.readall


@pytest.mark.skipif(os.name != "posix", reason="needs a non-blocking pipe")
@pytest.mark.parametrize("wrap", [lambda raw: raw, io.BufferedReader], ids=["raw", "buffered"])
def test_a_pause_in_a_non_blocking_file_is_not_its_end(data, wrap):
    data = data[:1200]
    stream = insdel.protect(data)
    for call, content in [
        (insdel.protect, data),
        (insdel.sketch, data),
        (insdel.recover, stream),
        (insdel.code("vt:n=7").encode_text, b"1011\n" * 300),
        (lambda link: list(insdel.follow(link)), stream),
        (lambda link: list(insdel.unpack(link)), insdel.pack(bytes(8)) * 60),
        (insdel.dna.decode, "\n".join(insdel.dna.encode(data, density=1.0)).encode()),
    ]:
        with wrap(Pausing(content)) as file:
            assert call(file) == call(content)


def test_a_writer_serves_as_a_file():
    output = io.BytesIO()
    with insdel.Writer(output) as writer:
        pickle.dump({"a": bytes(100_000)}, writer)
    assert pickle.loads(insdel.recover(output.getvalue())) == {"a": bytes(100_000)}
    with pytest.raises(insdel.InputError, match="closed"):
        writer.write(b"more")


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", [np.int64, np.float64, np.uint8])
def test_a_writer_takes_the_memory_that_pickle_lends_it(dtype, order):
    # From protocol 5 on, a large array reaches the file as a buffer and not as bytes.
    array, output = np.arange(90_000).reshape(300, 300) % 7, io.BytesIO()
    with insdel.Writer(output) as writer:
        pickle.dump(array.astype(dtype, order), writer, protocol=5)
    assert np.array_equal(pickle.loads(insdel.recover(output.getvalue())), array)


def test_a_memoryview_stands_for_its_memory():
    array = np.arange(100)
    assert insdel.recover(insdel.protect(memoryview(array))) == array.tobytes()
    assert insdel.recover(insdel.protect(array)) == bytes(range(100))


def test_a_writer_flushes_what_has_waited():
    near, far = socket.socketpair()
    with near, far:
        writer, sent = insdel.Writer(near, segment=4096, flush_after=0.05), b""
        far.settimeout(60)
        for message in [b"one", b"two"]:
            writer.write(message)
            sent += far.recv(1 << 16)
        writer.close()
        near.close()
        assert insdel.recover(sent + far.makefile("rb").read()) == b"onetwo"


def test_an_interrupted_writer_leaves_no_whole_stream(data):
    output = io.BytesIO()
    writer = insdel.Writer(output, segment=10_000)
    writer.write(data)
    with pytest.raises(KeyError), writer:
        raise KeyError
    writer.close()
    with pytest.raises(insdel.Unrecoverable) as caught:
        insdel.recover(output.getvalue())
    assert caught.value.report.cut_short


def test_a_loss_has_its_report_and_leaves_the_rest(data):
    stream, output = insdel.protect(data, segment=20_000), io.BytesIO()
    with pytest.raises(insdel.Unrecoverable, match="are lost") as caught:
        insdel.recover_into(stream[:60_000] + stream[70_000:], output, partial=True)
    expected = bytearray(data)
    for start, stop in caught.value.report.lost:
        expected[start:stop] = bytes(stop - start)
    assert output.getvalue() == expected != data
    assert pickle.loads(pickle.dumps(caught.value)).report == caught.value.report


def test_repeats_add_up_and_other_streams_do_not(data):
    stream = insdel.protect(data)
    assert insdel.recover(stream[90_000:] + stream[:110_000]) == data
    with pytest.raises(insdel.InputError, match="second"):
        insdel.recover(stream + insdel.protect(data[1:]))
    with pytest.raises(insdel.InputError, match="no protected stream"):
        insdel.recover(data)


def test_a_files_exception_comes_through(data):
    stream, sketch = insdel.protect(data), insdel.sketch(data)
    for call in [
        lambda: insdel.recover(Broken()),
        lambda: list(insdel.follow(Broken())),
        lambda: list(insdel.unpack(Broken())),
        lambda: insdel.sketch(Broken()),
        lambda: insdel.protect_into(data, Broken()),
        lambda: insdel.recover_into(stream, Broken()),
        lambda: insdel.repair_into(data, sketch, Broken()),
    ]:
        with pytest.raises(ZeroDivisionError, match="from the file"):
            call()
    with pytest.raises(insdel.InputError, match="'rb'"):
        insdel.recover(io.StringIO("text"))
    with pytest.raises(insdel.InputError, match="'wb'"):
        insdel.recover_into(stream, "name")


def test_follow_goes_on_after_a_loss(data):
    line = insdel.protect(b"one") + insdel.protect(data)[:100_000] + insdel.protect(b"three")
    one, two, three = insdel.follow(line)
    assert (one.data, two.data, three.data) == (b"one", None, b"three")
    assert isinstance(two.error, insdel.Unrecoverable)


def test_a_socket_delivers_before_it_closes():
    near, far = socket.socketpair()
    with near, far:
        far.settimeout(0.02)
        streams = insdel.follow(far)
        for message in [b"on", b"off"]:
            insdel.protect_into(message, near)
            assert next(streams).data == message
        with pytest.raises(TimeoutError):
            insdel.recover(far)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_serial_port_that_is_quiet_at_first():
    master, slave = os.openpty()
    with serial.Serial(os.ttyname(slave), timeout=0.02) as port:
        threading.Timer(0.2, os.write, [master, insdel.protect(b"firmware")]).start()
        assert insdel.recover(port) == b"firmware"
        # This frame lacks its end, so only the silence after it brings it out.
        os.write(master, insdel.pack(b"21.5 C")[:-1])
        assert next(insdel.unpack(port)).payload == b"21.5 C"
    os.close(master)
    os.close(slave)


def test_a_measurement_gives_options_that_work(data, command, tmp_path):
    def link(sent):
        return insdel.damage(sent, delete=3e-3, flip=2e-3, seed=5)

    (tmp_path / "sent").write_bytes(data)
    (tmp_path / "received").write_bytes(link(data))
    found = insdel.measure(tmp_path / "sent", tmp_path / "received")
    theirs = json.loads(command("measure", "sent", "received", "--json"))
    for name in theirs.keys() - {"unit", "sent_len", "received_len", "options", "compact_options"}:
        assert getattr(found, name) == pytest.approx(theirs[name])
    assert insdel.recover(link(insdel.protect(data, **found.options))) == data


@pytest.mark.parametrize("options", [{}, {"edits": 5}, {"error_rate": 1e-3}], ids=str)
def test_sketches_cross_to_the_command_and_back(data, command, tmp_path, options):
    copy = data[:500] + b"a remark" + data[500:9000] + data[9001:]
    (tmp_path / "copy").write_bytes(copy)
    (tmp_path / "ours").write_bytes(insdel.sketch(data, **options))
    assert command("repair", "copy", "ours") == data
    theirs = command("sketch", *flags(options), stdin=data)
    assert theirs == (tmp_path / "ours").read_bytes()
    for source in [copy, tmp_path / "copy", io.BytesIO(copy), Trickle(copy)]:
        assert insdel.repair(source, theirs) == data
    assert not insdel.repair_into(copy, theirs).intact


def test_a_copy_beyond_repair(data):
    with pytest.raises(insdel.Unrecoverable):
        insdel.repair(insdel.damage(data, delete=0.01), insdel.sketch(data))
    with pytest.raises(insdel.InputError, match="not a"):
        insdel.repair(data, data)


@pytest.mark.parametrize("options", [{}, {"edits": 3, "burst": 9}], ids=str)
def test_packets_cross_to_the_command_and_back(data, command, options):
    payloads = [data[n : 2 * n] for n in range(1, 60)]
    lines = "".join(payload.hex() + "\n" for payload in payloads).encode()
    frames = [insdel.pack(payload, **options) for payload in payloads]
    damaged = b"".join(frame[:4] + frame[5:] for frame in frames)
    assert command("unpack", "--hex", *flags(options), stdin=damaged) == lines
    theirs = command("pack", "--hex", *flags(options), stdin=lines)
    for link in [theirs, damaged, Trickle(damaged)]:
        assert [packet.payload for packet in insdel.unpack(link, **options)] == payloads


def test_an_unpacker_counts():
    unpacker, frame = insdel.Unpacker(), insdel.pack(b"21.5 C")
    with pytest.warns(UserWarning, match="skipped"):
        packets = unpacker.feed(frame + b"noise " * 20 + frame[:4] + frame[5:]) + unpacker.idle()
    assert [packet.deletions for packet in packets] == [0, 1]
    assert (unpacker.counts.repaired_packets, unpacker.counts.gaps) == (1, 1)
    with pytest.raises(insdel.InputError, match="too long"):
        insdel.pack(bytes(300))
