"""One decoding of DNA reads on a Dask cluster, through a client that the caller brings."""

import itertools
import operator
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from insdel import _native
from insdel._errors import InputError

_Path: TypeAlias = str | os.PathLike[str]
_Part: TypeAlias = _Path | Iterable[_Path]


@dataclass(frozen=True, kw_only=True)
class Decoded:
    """The blocks and strands that a cluster has decoded. `decode` and its kin take it as reads.

    It can be pickled, for this version of the package.
    """

    rows: tuple[bytes, ...] = field(repr=False)
    warnings: tuple[str, ...]


def _paths(part: Any) -> list[Path]:
    paths = (
        [part] if isinstance(part, str | os.PathLike) or not isinstance(part, Iterable) else part
    )
    paths = list(paths)
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"{part!r:.60} is no path; a cluster reads its reads from files")
    return [Path(path) for path in paths]


def _load(paths: list[Path], options: dict[str, Any]) -> tuple[bytes, bytes, list[str]]:
    notes: list[str] = []
    files = [file for path in paths for file in _native.dna_files(path)]
    for file in files:
        # A path that only the client has must not pass for a file that is damaged.
        file.stat()
    return *_native.dna_shard(files, notes.append, options), notes


class _Cluster:
    """Submits tasks to chosen workers."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def run(self, worker: Any, call: Callable[..., Any], *args: Any, must: bool = False) -> Any:
        """Unless it `must` be that worker, another does the task if that one is gone."""
        return self._client.submit(
            call, *args, workers=[worker], allow_other_workers=not must, pure=False
        )

    def parts(self, worker: Any, count: int, call: Callable[..., Any], *args: Any) -> list[Any]:
        """Each item of the result as a task of its own, so that it travels alone."""
        whole = self.run(worker, call, *args)
        return [self.run(worker, operator.getitem, whole, index) for index in range(count)]


def on_cluster(
    client: Any,
    files: Iterable[_Part] | Mapping[Any, _Part],
    *,
    primers: tuple[str, str] | None = None,
    length: int | None = None,
) -> Decoded:
    r"""Decodes reads on a Dask cluster, of which no worker sees them all.

    Give the result to `decode`, `decode_into` or `decode_all`. Reads of one strand find each other
    with up to about 5% errors. The client and the workers need the same version of the package.

    Args:
        client: A `distributed.Client`.
        files: The parts of the run, each a path or a list of paths that one worker reads together.
            Keep the two files of a pair in one part. In a dict, each key is the address or the name
            of the worker that has those files.
        primers: As for `decode`.
        length: As for `decode`.

    >>> import distributed, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "reads.txt")
    ...     _ = path.write_text("\n".join(insdel.dna.encode(b"some data")))
    ...     with distributed.Client(processes=False, dashboard_address=None) as client:
    ...         insdel.dna.decode(insdel.dna.on_cluster(client, [path]))
    b'some data'
    """
    options, cluster = {"primers": primers, "length": length}, _Cluster(client)
    owners = sorted(client.nthreads())
    if not owners:
        raise InputError("the cluster has no workers; wait for them with client.wait_for_workers")
    if is_placed := isinstance(files, Mapping):
        workers = client.scheduler_info(n_workers=-1)["workers"]
        known = {*workers, *(worker["name"] for worker in workers.values())}
        if absent := [worker for worker in files if worker not in known]:
            raise InputError(f"the cluster has no worker {absent[0]!r}")
        given = list(files.items())
    else:
        parts = [files] if isinstance(files, str | os.PathLike) else files
        given = list(zip(itertools.cycle(owners), parts))
    if not given:
        raise InputError("there are no files; give the paths of the reads")

    readers, count, keeper = [worker for worker, _ in given], len(owners), owners[0]
    loaded = [cluster.run(it, _load, _paths(part), options, must=is_placed) for it, part in given]
    shards, sizes, notes = (
        [
            cluster.run(it, operator.getitem, part, index)
            for it, part in zip(readers, loaded, strict=True)
        ]
        for index in range(3)
    )

    def from_each_shard(call: Callable[..., Any], labels: Any, *args: Any) -> list[list[Any]]:
        """What the shards make of their labels, sorted by the owner that it goes to."""
        own = cluster.parts(keeper, len(shards), _native.dna_split, labels)
        sent = [
            cluster.parts(reader, count, call, shard, part, *args, count)
            for reader, shard, part in zip(readers, shards, own, strict=True)
        ]
        return [list(parts) for parts in zip(*sent, strict=True)]

    def at_each_owner(call: Callable[..., Any], parts: Iterable[Any]) -> list[Any]:
        return [cluster.run(it, call, list(own)) for it, own in zip(owners, parts, strict=True)]

    labels = cluster.run(keeper, _native.dna_labels, sizes)
    for number in range(_native.DNA_PASSES):
        joins = at_each_owner(_native.dna_joins, from_each_shard(_native.dna_keys, labels, number))
        labels = cluster.run(keeper, _native.dna_join, labels, joins)
    rows = [
        cluster.parts(owner, count, _native.dna_rows, parts, count, options)
        for owner, parts in zip(owners, from_each_shard(_native.dna_deal, labels), strict=True)
    ]
    blocks = at_each_owner(_native.dna_merge, zip(*rows, strict=True))
    # Dask frees a result once no one can ask for it.
    shards.clear()
    del loaded, rows, joins
    warnings = tuple(itertools.chain.from_iterable(client.gather(notes)))
    return Decoded(rows=tuple(client.gather(blocks)), warnings=warnings)
