"""The simulated and the exact law of a walk's end."""

import numpy as np
import pandas as pd
from scipy.stats import binom


def end_table(steps: int, walks: int, seed: int) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    to_the_right = np.zeros(walks, int)
    for _ in range(steps):
        to_the_right += random.random(walks) < 0.5
    possible = np.arange(steps + 1)
    return pd.DataFrame(
        {
            "position": 2 * possible - steps,
            "count": np.bincount(to_the_right, minlength=steps + 1),
            "probability": binom.pmf(possible, steps, 0.5),
        }
    )
