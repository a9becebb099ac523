"""The two kinds of shard on disk. docs/outputs.md describes their formats."""

from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from isingchain.model.ensemble import ChainEnsemble, from_fields, to_fields
from isingchain.model.tail_sums import BinSums, Tails, TailSums
from isingchain.model.tally import Tally
from isingchain.storage.checked_json import (
    BadShardError,
    Content,
    read_checked,
    write_checked,
)

# The name and the version of each format.
_COUNTS = "isingchain-shard", 1
_TAILS = "isingchain-tails", 1


class Shard(NamedTuple):
    run: ChainEnsemble
    stream: str  # see `streams`
    numbers: range  # of the trajectories
    content: Tally


class TailShard(NamedTuple):
    run: Tails
    stream: str
    numbers: range  # of the rounds
    content: TailSums


def write_shard(path: str | Path, shard: Shard) -> None:
    tally = shard.content
    counts = {
        "entropy": sorted(tally.entropy.items()),
        "exchange": sorted((*pair, count) for pair, count in tally.exchange.items()),
        "excited": sorted(tally.excited.items()),
    }
    write_checked(path, *_COUNTS, _heading(shard.run, shard) | counts)


def read_shard(path: str | Path) -> Shard:
    def convert(stored: Content) -> Shard:
        exchange = {(transferred, gained): n for transferred, gained, n in stored["exchange"]}
        tally = Tally(
            entropy=Counter(dict(stored["entropy"])),
            exchange=Counter(exchange),
            excited=Counter(dict(stored["excited"])),
        )
        return Shard(from_fields(stored["ensemble"]), stored["code"], _numbers(stored), tally)

    shard = read_checked(path, *_COUNTS, convert)
    if not shard.content.trajectories == shard.content.exchange.total() == len(shard.numbers):
        raise BadShardError(str(path), "damaged shard: its counts do not add up")
    return shard


def write_tail_shard(path: str | Path, shard: TailShard) -> None:
    rounds = [shard.content.rounds[number] for number in shard.numbers]
    fields = {"smallest": shard.run.smallest, "rounds": rounds}
    write_checked(path, *_TAILS, _heading(shard.run.ensemble, shard) | fields)


def read_tail_shard(path: str | Path) -> TailShard:
    def convert(stored: Content) -> TailShard:
        rounds = zip(_numbers(stored), stored["rounds"], strict=True)
        sums = TailSums({number: [BinSums(*row) for row in rows] for number, rows in rounds})
        tails = Tails(from_fields(stored["ensemble"]), stored["smallest"])
        return TailShard(tails, stored["code"], _numbers(stored), sums)

    return read_checked(path, *_TAILS, convert)


def _heading(ensemble: ChainEnsemble, shard: Shard | TailShard) -> dict[str, Any]:
    start, stop = shard.numbers.start, shard.numbers.stop
    return {"ensemble": to_fields(ensemble), "code": shard.stream, "start": start, "stop": stop}


def _numbers(stored: Content) -> range:
    return range(stored["start"], stored["stop"])
