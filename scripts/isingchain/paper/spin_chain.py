"""A short chain solved by brute force from the paper's rules for spins, as a second opinion."""

import itertools

import numpy as np

from isingchain.model.chain import Chain


class SpinChain:
    """Arrays have the shape (2^M,), or (2^M, M) with a column for each spin."""

    def __init__(self, chain: Chain) -> None:
        self.name = f"the master equation of {chain.spins} spins"
        self.spins = np.array(list(itertools.product((1, -1), repeat=chain.spins)))
        self.links = -self.spins[:, 1:] * self.spins[:, :-1]
        self.energy = chain.epsilon / 2 * self.links.sum(axis=1)
        states = np.arange(len(self.spins))[:, None]
        self.flipped = states ^ (1 << np.arange(chain.spins)[::-1])

        s = self.spins
        self.flip_chance = np.column_stack(
            [
                1 / (1 + np.exp(chain.x1 * s[:, 0] * s[:, 1])),
                s[:, :-2] + s[:, 2:] == 0,
                1 / (1 + np.exp(chain.x2 * s[:, -1] * s[:, -2])),
            ]
        )
        self.rates = np.zeros((len(s), len(s)))  # [to, from], per sweep
        self.rates[self.flipped, states] = self.flip_chance
        balance = self.rates - np.diag(self.rates.sum(axis=0))
        balance[0] = 1
        self.probability = np.linalg.solve(balance, np.eye(len(s))[0])

    def energy_from(self, spin: int) -> float:
        """The mean energy that enters through this spin in a sweep."""
        change = self.energy[self.flipped[:, spin]] - self.energy
        return float(self.probability @ (self.flip_chance[:, spin] * change))
