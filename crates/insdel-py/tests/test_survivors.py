"""What survives of a stream that cannot be read again."""

import io
import random
import socket

import pytest

import insdel

DATA = random.Random(1).randbytes(20_000)


def test_recover_keeps_what_came_over_a_socket():
    stream = insdel.protect(DATA)
    for error, closes in [(insdel.Unrecoverable, True), (TimeoutError, False)]:
        near, far = socket.socketpair()
        with near, far:
            far.settimeout(0.02)
            near.sendall(stream[:15_000])
            if closes:
                near.close()
            with pytest.raises(error) as caught:
                insdel.recover(far)
        assert caught.value.partial[:12_000] == DATA[:12_000]


def test_a_broken_transfer_beside_a_whole_stream_is_reported():
    whole, broken = insdel.protect(b"whole"), insdel.protect(DATA)[:2000]
    for line in [whole + broken, broken + whole]:
        with pytest.raises(insdel.Unrecoverable, match="broken off") as caught:
            insdel.recover(io.BytesIO(line))
        assert caught.value.partial == b"whole"


def test_follow_keeps_what_survived():
    stream = insdel.protect(DATA)
    start, whole, end = insdel.follow(stream[:15_000] + insdel.protect(b"on") + stream[15_000:])
    assert (start.data, whole.data, end.data) == (None, b"on", None)
    assert len(start.error.partial) > 12_000
    assert DATA.startswith(start.error.partial)
    assert end.error.partial == DATA[end.report.start :]


def test_a_late_receiver_appends_to_a_log():
    log = io.BytesIO()
    log.write(b"old")
    with pytest.raises(insdel.Unrecoverable) as caught:
        insdel.recover_into(insdel.protect(DATA, segment=2000)[15_000:], log, partial=True)
    assert log.getvalue() == b"old" + DATA[caught.value.report.start :]
