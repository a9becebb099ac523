"""Where an ensemble's shards lie, and which ones a build needs."""

import bisect
import hashlib
import re
from pathlib import Path

from isingchain.model.ensemble import ChainEnsemble
from isingchain.model.tail_sums import Tails

Run = ChainEnsemble | Tails  # what the shards of one folder are parts of

_FILE_NAME = re.compile(r"(0|[1-9]\d*)-([1-9]\d*)\.json")


def folder_name(run: Run, stream: str) -> str:
    """M and T2 are there to be read. The digest of all parameters keeps the folders apart."""
    if isinstance(run, Tails):
        return f"tails_to_{run.smallest}_{folder_name(run.ensemble, stream)}"
    ensemble, chain = run, run.chain
    # Spelled out, because stored shards are found by this text, whatever the classes become.
    parameters = (
        f"Ensemble(chain=Chain(spins={chain.spins}, T1={chain.T1}, T2={chain.T2}, "
        f"epsilon={chain.epsilon}, mu1={chain.mu1}, mu2={chain.mu2}), "
        f"sweeps={ensemble.sweeps}, bin_width={ensemble.bin_width}, seed={ensemble.seed})"
    )
    digest = hashlib.sha256(parameters.encode()).hexdigest()[:12]
    return f"M={chain.spins}_T2={chain.T2}_{digest}_{stream}"


def file_name(part: range) -> str:
    return f"{part.start}-{part.stop}.json"


def range_in_name(path: str | Path) -> range:
    """Empty for a file that is not named like a shard."""
    numbers = _FILE_NAME.fullmatch(Path(path).name)
    return range(int(numbers[1]), int(numbers[2])) if numbers else range(0)


def finished_ranges(folder: str | Path) -> list[range]:
    return list(filter(None, map(range_in_name, Path(folder).glob("*.json"))))


def shard_ranges(total: int, shard_size: int, finished: list[range] | None = None) -> list[range]:
    """Covers 0 .. total - 1, as far as possible with finished shards of any size.

    The gaps are cut at the multiples of `shard_size`.
    """
    parts, start = [], 0
    for reused in [*_best_cover(finished or [], total), range(total, total)]:
        while start < reused.start:
            parts.append(range(start, min((start // shard_size + 1) * shard_size, reused.start)))
            start = parts[-1].stop
        parts += [reused] if reused else []
        start = reused.stop
    return parts


def _best_cover(finished: list[range], total: int) -> list[range]:
    """The ranges without overlap that hold the most trajectories (weighted interval scheduling)."""
    usable = sorted((r for r in finished if r.stop <= total), key=lambda r: (r.stop, r.start))
    stops = [part.stop for part in usable]
    before = [bisect.bisect_right(stops, part.start) for part in usable]
    most = [0]  # most[k]: what the first k ranges can cover
    for k, part in enumerate(usable):
        most.append(max(most[k], most[before[k]] + len(part)))
    chosen, k = [], len(usable)
    while k:
        if most[k] > most[k - 1]:
            chosen.append(usable[k - 1])
            k = before[k - 1]
        else:
            k -= 1
    return chosen[::-1]
