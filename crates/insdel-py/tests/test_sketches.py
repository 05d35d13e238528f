"""Folders, and what a repair that fails leaves in its output."""

import io
import os
import random
import shutil

import pytest

import insdel

SEGMENT = 4 << 20


def test_a_failed_repair_writes_no_wrong_byte_unless_asked_to():
    data = random.Random(1).randbytes(SEGMENT + 100_000)
    copy = data[: SEGMENT + 1000] + bytes(20_000) + data[SEGMENT + 21_000 :]
    sketch = insdel.sketch(data, edits=24)
    for options, expected in [({}, data[:SEGMENT]), ({"partial": True}, copy)]:
        output = io.BytesIO()
        with pytest.raises(insdel.Unrecoverable) as caught:
            insdel.repair_into(copy[1:], sketch, output, **options)
        assert caught.value.report.lost == ((SEGMENT, len(data)),)
        assert output.getvalue() == expected


@pytest.fixture
def folder(tmp_path):
    rng = random.Random(2)
    for number in range(60):
        path = tmp_path / "tree" / f"part {number % 3}" / f"{number}.bin"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(rng.randbytes(1000 + number))
    return tmp_path / "tree"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_a_folder_is_verified_and_repaired(folder, tmp_path):
    whole, sidecar = contents(folder), folder / "own.isk"
    sidecar.write_bytes(insdel.sketch(folder))
    assert insdel.verify(folder, sidecar).intact
    (folder / "part 0/3.bin").unlink()
    (folder / "part 1/4.bin").rename(folder / "moved")
    report = insdel.verify(folder, sidecar)
    assert (report.intact, report.sidecar_intact, report.extra) == (False, True, ())
    assert [(file.name, file.condition, file.found_as) for file in report.files] == [
        ("part 0/3.bin", "missing", None),
        ("part 1/4.bin", "renamed", "moved"),
    ]
    assert insdel.repair_into(folder, sidecar, tmp_path / "new") == report
    assert contents(tmp_path / "new") == whole
    with pytest.raises(FileExistsError):
        insdel.repair_into(folder, sidecar, tmp_path / "new")
    with pytest.raises(insdel.InputError, match="new folder"):
        insdel.repair(folder, sidecar)
    assert insdel.repair_in_place(folder, sidecar) == report
    assert whole.items() <= contents(folder).items()


def test_a_loss_in_a_folder_changes_nothing_and_names_a_size_that_suffices(folder):
    sketch, whole = insdel.sketch(folder), contents(folder)
    shutil.copytree(folder, folder.with_name("whole"))
    shutil.rmtree(folder / "part 2")
    with pytest.raises(insdel.Unrecoverable) as caught:
        insdel.repair_in_place(folder, sketch)
    report = caught.value.report
    assert report == insdel.verify(folder, sketch)
    assert sum(file.condition == "lost" for file in report.files) == 20
    assert not (folder / "part 2").exists()
    larger = insdel.sketch(folder.with_name("whole"), overhead=report.sufficient_overhead)
    insdel.repair_in_place(folder, larger)
    assert contents(folder) == whole


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_links_are_named(folder):
    (folder / "link").symlink_to("/")
    with pytest.warns(UserWarning, match="'link' is a link"):
        sketch = insdel.sketch(folder)
    assert insdel.verify(folder, sketch).skipped == ("link",)
