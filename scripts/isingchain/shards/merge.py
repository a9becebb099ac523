"""Adds shards up, and refuses any that does not belong."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from isingchain.inputs import InputError
from isingchain.model.ensemble import to_fields
from isingchain.model.tail_sums import Tails
from isingchain.model.tally import Tally
from isingchain.shards.files import Shard, TailShard, read_shard
from isingchain.shards.plan import Run, folder_name, range_in_name
from isingchain.storage.checked_json import BadShardError

if TYPE_CHECKING:
    import pandas as pd


def merge_planned(
    paths: Iterable[str],
    streams: Mapping[Any, str],
    read: Callable[[str], Shard | TailShard] = read_shard,
) -> dict[Any, Any]:
    """The summed content of each run, insisting that each file holds what its path says.

    A bad file is renamed, so that the next build simulates that shard again.
    """
    totals: dict[Run, Any] = {}
    refused = []
    by_folder = {folder_name(run, stream): (run, stream) for run, stream in streams.items()}
    for path in paths:
        run, stream = by_folder[Path(path).parent.name]
        try:
            shard = read(path)
            _require_same_run(path, shard, run, stream)
            if shard.numbers != range_in_name(path):
                held = f"{shard.numbers.start}-{shard.numbers.stop}"
                raise BadShardError(path, f"duplicated shard: it holds the numbers {held}")
            if run not in totals:
                totals[run] = type(shard.content)()  # an empty Tally or TailSums
            totals[run].add(shard.content)
        except BadShardError as error:
            Path(path).replace(f"{path}.refused")
            refused.append(str(error))
    if refused:
        advice = "Each is now named *.refused. Run the same command again to replace it."
        raise InputError("refused shards", "\n  ".join(["", *refused, advice]))
    return totals


def merge_shards(paths: str | Path | Iterable[str | Path]) -> pd.DataFrame:
    """The histogram of ΔS in stored shard files, as `simulate_entropy` returns it.

    Parameters
    ----------
    paths : str, Path, or an iterable of them
        Shard files, or folders of them. The shards must belong to one ensemble and cover one
        unbroken range of trajectories.

    Returns
    -------
    DataFrame
        A row for each occupied bin, with its centre `delta_s` and its `count`.

    Raises
    ------
    InputError
        With the name of a shard that is missing, duplicated, damaged or foreign.

    Examples
    --------
    >>> try:
    ...     merge_shards(["0-1000.json"])
    ... except ValueError as error:
    ...     print(error)
    0-1000.json: missing shard
    """
    import pandas as pd  # here, because the workflow's many shard jobs do without it

    if isinstance(paths, str | Path):
        paths = [paths]
    total = Tally()
    first = None
    ranges = []
    for path in _files_in(paths):
        shard = read_shard(path)
        first = first or shard
        _require_same_run(str(path), shard, first.run, first.stream)
        ranges.append((shard.numbers.start, shard.numbers.stop, str(path)))
        total.add(shard.content)
    if first is None:
        raise InputError("paths", "no shards given")
    _require_unbroken(ranges)
    return pd.DataFrame(total.entropy_columns(first.run.bin_width))


def _require_unbroken(ranges: list[tuple[int, int, str]]) -> None:
    """Each range is the start, the stop and the file of a shard."""
    for (_, stop, before), (start, _, name) in itertools.pairwise(sorted(ranges)):
        if start < stop:
            raise InputError(name, f"duplicated shard: it overlaps {before}")
        if start > stop:
            raise InputError(f"{stop}-{start}.json", f"missing shard, between {before} and {name}")


def _files_in(paths: Iterable[str | Path]) -> Iterator[Path]:
    for path in map(Path, paths):
        yield from sorted(path.glob("*.json")) if path.is_dir() else [path]


def _require_same_run(path: str, shard: Shard | TailShard, run: Run, stream: str) -> None:
    if (shard.run, shard.stream) != (run, stream):
        found = _parameters(shard.run, shard.stream)
        wanted = _parameters(run, stream)
        wrong = [f"{k} is {found[k]}, not {wanted[k]}" for k in wanted if found[k] != wanted[k]]
        raise BadShardError(path, f"foreign shard: its {'; '.join(wrong)}")


def _parameters(run: Run, stream: str) -> dict[str, Any]:
    if isinstance(run, Tails):
        return _parameters(run.ensemble, stream) | {"smallest": run.smallest}
    fields = to_fields(run)
    chain = fields.pop("chain")
    return {**chain, **fields, "stream": stream}
