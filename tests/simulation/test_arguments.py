"""The habits of NumPy's users."""

import numpy as np
import pytest

from isingchain import (
    Chain,
    ExclusionProcess,
    InputError,
    entropy_samples,
    entropy_tails,
    exact_entropy,
    simulate_entropy,
    simulate_trajectory,
)

CHAIN = Chain(4)
SEEDED = {
    "histogram": lambda seed: simulate_entropy(CHAIN, trajectories=1000, seed=seed),
    "rows": lambda seed: entropy_samples(CHAIN, trajectories=100, seed=seed),
    "trajectory": lambda seed: simulate_trajectory(CHAIN, seed=seed).to_frame(),
    "tails": lambda seed: entropy_tails(CHAIN, 3, 0.5, 1e-2, seed, trajectories=1),
}


@pytest.mark.parametrize("call", SEEDED.values(), ids=SEEDED)
def test_a_generator_moves_on_and_a_seed_sequence_does_not(call):
    generator = np.random.default_rng(5)
    first = call(generator)
    assert not first.equals(call(generator))
    assert first.equals(call(np.random.default_rng(5)))

    sequence = np.random.SeedSequence(5)
    assert call(sequence).equals(call(sequence))
    one, other = sequence.spawn(2)
    assert not call(one).equals(call(other))


@pytest.mark.parametrize("function", [exact_entropy, simulate_entropy])
def test_system_is_another_name_for_chain(function):
    process = ExclusionProcess(2, 0.3, 0.2, 0.9, 0.4)
    few = {"trajectories": 100} if function is simulate_entropy else {}
    assert function(system=process, time=2, **few).equals(function(chain=process, time=2, **few))
    with pytest.raises(InputError, match=r"^chain, system: .*only one"):
        function(process, system=process, time=2)
    with pytest.raises(InputError, match=r"^system: must be a Chain"):
        function(system="ten")
    with pytest.raises(InputError, match=r"^chain: must be a Chain"):
        function()
