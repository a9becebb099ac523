"""Why P(ΔS) has peaks: trajectories that end at, or a few moves from, their start.

One that ends where it began has ΔS = X n exactly. Each move between the two end states shifts
that by about the force on its bond, so few moves make a few sharp lines, and many a continuum.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isingchain.exact.finite_time.entropy import entropy_atoms
from isingchain.exact.moves import trial
from isingchain.exact.stationary.matrix_product import stationary_distribution
from isingchain.exact.stationary.transport import local_scaled_energy
from isingchain.model.arrays import Floats
from isingchain.model.binning import bin_centres, bin_index
from isingchain.model.chain import Chain
from isingchain.model.states import all_occupations

MANY_MOVES = 3


def moves_between(sites: int) -> NDArray[np.int16]:
    """[start, end]: the fewest hops, entries and exits that lead from one state to the other."""
    filled = np.pad(all_occupations(sites).cumsum(axis=1, dtype=np.int16), ((0, 0), (1, 0)))
    # The net crossings of the M bonds are these plus any constant. The median makes them fewest.
    crossings = np.sort(filled[:, None] - filled[None, :], axis=2)
    return np.asarray(np.abs(crossings - crossings[:, :, [sites // 2]]).sum(axis=2, dtype=np.int16))


def bond_forces(chain: Chain) -> Floats:
    """The drop of ln((1 - ρ)/ρ) over each of the M bonds. They add up to X."""
    return -np.diff(local_scaled_energy(chain, np.arange(chain.spins + 1) / chain.spins))


def entropy_by_moves(chain: Chain, sweeps: int, bin_widths: list[float]) -> pd.DataFrame:
    """The exact law of ΔS at each width, split by `moves` = 0, 1, 2, and 3 for all the rest."""
    distance, parts = np.minimum(moves_between(chain.sites), MANY_MOVES), []
    for atoms in entropy_atoms(chain, sweeps):
        moves = distance[atoms.start, atoms.end]
        for width in bin_widths:
            cell = bin_index(atoms.delta_s, width).astype(int) * (MANY_MOVES + 1) + moves
            totals = np.bincount(cell - cell.min(), atoms.probability)
            index, kind = np.divmod(np.flatnonzero(totals) + cell.min(), MANY_MOVES + 1)
            columns = {"moves": kind, "index": index, "probability": totals[totals > 0]}
            parts.append(pd.DataFrame({"bin_width": width} | columns))
    keys = ["bin_width", "moves", "index"]
    law = pd.concat(parts).groupby(keys, as_index=False).sum()
    centres = [bin_centres(some["index"], width) for width, some in law.groupby("bin_width")]
    return law.assign(index=np.concatenate(centres)).rename(columns={"index": "delta_s"})


def peak_weights(chain: Chain, doublings: int) -> pd.DataFrame:
    """The probability of ending at the start, or within two moves, after 1, 2, 4, ... sweeps."""
    stationary, distance = stationary_distribution(chain), moves_between(chain.sites)
    propagator, rows = np.linalg.matrix_power(trial(chain).total.toarray(), chain.spins), []
    for doubling in range(doublings + 1):
        joint = propagator * stationary
        rows.append((2**doubling, np.trace(joint), joint[distance < MANY_MOVES].sum()))
        propagator = propagator @ propagator
    return pd.DataFrame(rows, columns=["sweeps", "same_state", "few_moves"])
