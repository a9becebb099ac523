"""Runs numbered trajectories of an ensemble, a chunk at a time."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from isingchain.model.chain import Chain
from isingchain.model.ensemble import Ensemble
from isingchain.model.process import System
from isingchain.model.tally import Tally
from isingchain.simulation import plain
from isingchain.simulation.machine.lanes import LANES, WORDS, Planes, aligned_empty
from isingchain.simulation.seeding import block_generators, poisson_numbers, seed_sequence
from isingchain.simulation.sliced import counters, readout
from isingchain.simulation.sliced import dynamics as sliced
from isingchain.simulation.sliced import start as sliced_start
from isingchain.simulation.sliced.readout import AnyIntegers, Paths
from isingchain.simulation.system_entropy import entropy_bins
from isingchain.simulation.tallying import tally_of

_TRIALS_PER_CHUNK = 2**28  # enough to hide Python's time
_TRIALS_PER_CALL = 2**27  # a fraction of a second of a kernel, so that Ctrl-C is heard
_MOST_SLICED_BLOCKS, _MOST_PLAIN_BLOCKS = 1000, 250  # some 40 MB for each thread


class Simulator:
    """May be shared by threads. `report` hears of each stretch of work, in trajectories."""

    def __init__(
        self, ensemble: Ensemble[System], report: Callable[[float], object] = float
    ) -> None:
        self.ensemble = ensemble
        self._report = report
        # Once glibc has freed one large array, it keeps the memory of smaller ones for reuse
        # and stops faulting in new pages for every chunk.
        np.empty(2**24, np.uint8)
        system = ensemble.chain
        duration = (
            f"time {ensemble.duration!r}" if ensemble.continuous else f"{ensemble.sweeps} sweeps"
        )
        self._seeds = seed_sequence(ensemble.seed, system, duration)
        self._clock_seeds = seed_sequence(ensemble.seed, system, f"trials in {duration}")

    def chunks(self, trajectories: range) -> Iterator[range]:
        work = LANES * (self.ensemble.trials + 10 * self.ensemble.chain.sites)
        most = _MOST_SLICED_BLOCKS if self.ensemble.is_sliced else _MOST_PLAIN_BLOCKS
        size = LANES * min(max(_TRIALS_PER_CHUNK // work, 1), most)
        for start in range(trajectories.start // size * size, trajectories.stop, size):
            yield range(max(start, trajectories.start), min(start + size, trajectories.stop))

    def tally(self, chunk: range) -> Tally:
        chain, paths = self.ensemble.chain, self.paths(chunk)
        return tally_of(paths, entropy_bins(chain, self.ensemble.bin_width, paths), lanes_of(chunk))

    def paths(self, chunk: range) -> Paths:
        """The whole blocks that hold these trajectories, at `lanes_of(chunk)`."""
        blocks = range(chunk.start // LANES, -(-chunk.stop // LANES))
        system = self.ensemble.chain
        if self.ensemble.is_sliced and isinstance(system, Chain):
            start, end, given = self._run_sliced(blocks, chunk, system)
        else:
            start, end, given = self._run_plain(blocks, chunk)
        return Paths(start, end, given, counters.particles(end, less_those_of=start))

    def _run_sliced(
        self, blocks: range, chunk: range, chain: Chain
    ) -> tuple[Planes, Planes, AnyIntegers]:
        sites, trials = chain.sites, self.ensemble.trials
        generators = block_generators(self._seeds, blocks)
        start, end = aligned_empty((2, len(blocks), sites, WORDS), np.uint64)
        sliced_start.draw_stationary(generators, chain, start)
        end[:] = start
        # Between two particles in one direction, the end link needs a trial to be reset.
        given = counters.counter_planes(len(blocks), (trials + 1) // 2)
        for stretch in self._stretches(trials, len(blocks) * LANES, chunk):
            sliced.advance(generators, chain, end, given, len(stretch))
        return start, end, readout.signed_numbers(given)

    def _run_plain(self, blocks: range, chunk: range) -> tuple[Planes, Planes, AnyIntegers]:
        generators, start, trials = self.plain_start(blocks, chunk)
        end, given = start.copy(), np.zeros(len(trials), np.int32)
        self.plain_advance(generators, end, given, trials, chunk)
        return start, end, given

    def plain_start(self, blocks: range, chunk: range) -> tuple[Planes, Planes, NDArray[np.int64]]:
        """The generators, the first states, and each lane's number of trials."""
        ensemble, generators = self.ensemble, block_generators(self._seeds, blocks, LANES)
        trials = np.zeros(len(blocks) * LANES, np.int64)
        trials[lanes_of(chunk)] = (
            poisson_numbers(self._clock_seeds, ensemble.slots * ensemble.duration, chunk)
            if ensemble.continuous
            else ensemble.trials
        )
        return generators, plain.draw_stationary(generators, ensemble.chain), trials

    def plain_advance(
        self,
        generators: Planes,
        links: Planes,
        given: plain.Counts,
        trials: NDArray[np.int64],
        chunk: range,
        flip_record: plain.Counts | None = None,
    ) -> None:
        slots, scratch = plain.slots_of(self.ensemble.chain), np.empty(links.shape[1], np.uint8)
        for stretch in self._stretches(max(int(trials.max()), 1), len(chunk), chunk):
            now = np.maximum(np.minimum(trials, stretch.stop) - stretch.start, 0)
            plain.advance(generators, slots, links, given, now, scratch, flip_record)

    def _stretches(self, trials: int, at_once: int, chunk: range) -> Iterator[range]:
        """Cuts the trials of `at_once` trajectories into calls of a kernel."""
        stride = -(-_TRIALS_PER_CALL // (at_once * plain.PICKS_AT_ONCE)) * plain.PICKS_AT_ONCE
        for done in range(0, trials, stride):
            yield (stretch := range(done, min(done + stride, trials)))
            self._report(len(chunk) * len(stretch) / trials)


def lanes_of(chunk: range) -> slice:
    return slice(chunk.start % LANES, chunk.start % LANES + len(chunk))
