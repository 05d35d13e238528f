"""What a repair that fails leaves in its output."""

import io
import random

import pytest

import insdel

SEGMENT = 4 << 20


def test_a_failed_repair_writes_no_wrong_byte_unless_asked_to():
    data = random.Random(1).randbytes(SEGMENT + 100_000)
    copy = data[: SEGMENT + 1000] + bytes(20_000) + data[SEGMENT + 21_000 :]
    sketch = insdel.sketch(data)
    for options, expected in [({}, data[:SEGMENT]), ({"partial": True}, copy)]:
        output = io.BytesIO()
        with pytest.raises(insdel.Unrecoverable) as caught:
            insdel.repair_into(copy[1:], sketch, output, **options)
        assert caught.value.report.lost == ((SEGMENT, len(data)),)
        assert output.getvalue() == expected
