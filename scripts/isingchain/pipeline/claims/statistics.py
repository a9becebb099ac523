"""p-values that hold at any sample size: a true model gives p < α with probability at most α.

They use exact binomial tails, Bonferroni's correction and a concentration bound, never a
normal approximation. Pearson's test is one exception, and decides no verdict. The tests of the
sampled tails are the other: they take the logarithm of an estimate as normal.
"""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincc, chdtrc, erfc, expit

_PEARSON_LEAST_EXPECTED = 10
_LEAST_FOR_NORMAL_COUNTS = 100
_UNLISTED_PROBABILITY = 1e-280


def binomial_p_value(
    successes: ArrayLike, trials: ArrayLike, least: ArrayLike, most: ArrayLike | None = None
) -> float:
    """Is each count binomial, with a probability from `least` to `most`? They may be dependent."""
    k, n = np.asarray(successes, float), np.asarray(trials, float)
    low, high = np.clip(least, 0, 1), np.clip(least if most is None else most, 0, 1)
    at_most = np.where(k < n, betaincc(k + 1, np.maximum(n - k, 1), low), 1)
    at_least = np.where(k > 0, betainc(np.maximum(k, 1), n - k + 1, high), 1)
    tails = np.minimum(at_most, at_least)
    return float(np.minimum(1, 2 * tails.size * tails.min())) if tails.size else 1.0


def fit_p_value(counts: pd.Series, law: pd.Series) -> float:
    """Do the counts follow the law? Tests each bin, and each tail, which feels a small shift."""
    seen = counts.reindex(law.index, fill_value=0).to_numpy()
    probability = law.to_numpy()
    events, chances = [seen, [counts.sum() - seen.sum()]], [probability, [_UNLISTED_PROBABILITY]]
    for direction in (1, -1):
        tail = probability[::direction].cumsum()
        events.append(seen[::direction].cumsum()[tail < 0.5])
        chances.append(tail[tail < 0.5])
    chance = np.concatenate(chances)
    return binomial_p_value(
        np.concatenate(events), counts.sum(), chance * (1 - 1e-10), chance * (1 + 1e-10)
    )


def theorem_p_value(counts: pd.Series, bin_width: float) -> float:
    """Does a histogram obey P(ΔS)/P(-ΔS) = e^ΔS?

    The theorem puts the ratio of two opposite bins between its values at their edges. It does
    not put it at the centre.
    """
    centres = np.unique(np.abs(counts.index[counts.index != 0]))
    forward, backward = (
        counts.reindex(sign * centres, fill_value=0).to_numpy() for sign in (1, -1)
    )
    least, most = expit(-centres - bin_width / 2), expit(-centres + bin_width / 2)
    return binomial_p_value(backward, forward + backward, least, most)


def normal_p_value(deviations: ArrayLike) -> float:
    """Is each of these, in units of its standard error, normal about zero?"""
    sizes = np.abs(np.asarray(deviations, float))
    return float(min(1, sizes.size * erfc(sizes.max() / math.sqrt(2)))) if sizes.size else 1.0


def tail_theorem_p_value(tails: pd.DataFrame, bin_width: float) -> float:
    """`theorem_p_value` for a `probability` and its `error`, indexed by ΔS."""
    centres = tails.index[tails.index > 0].intersection(-tails.index)
    forward, backward = (tails.loc[sign * centres].to_dict("series") for sign in (1, -1))
    ratio = forward["probability"].to_numpy() / backward["probability"].to_numpy()
    error = np.hypot(*((s["error"] / s["probability"]).to_numpy() for s in (forward, backward)))
    outside = np.abs(np.log(ratio.astype(float)) - centres.to_numpy(float)) - bin_width / 2
    return normal_p_value(np.maximum(outside, 0) / error)


def tail_fit_p_value(counts: pd.Series, tails: pd.DataFrame) -> float:
    """Does a histogram agree with such estimates, in the bins that hold at least 100 counts?"""
    full = counts[counts >= _LEAST_FOR_NORMAL_COUNTS]
    both = tails.join(full, how="inner").query("error > 0")
    error = np.hypot(both["error"] / both["probability"], both["count"] ** -0.5)
    return normal_p_value(np.log(both["count"] / counts.sum() / both["probability"]) / error)


def mean_p_value(deviation: float, variance: float, samples: int, spread: float) -> float:
    """Could a sample mean be this far off, if all values lie in a range of width `spread`?

    Inverts the empirical Bernstein bound, |deviation| ≤ sqrt(2 V ℓ/n) + 7 spread ℓ/(3(n-1)),
    which fails with probability at most 4 e^-ℓ.
    """
    if samples < 2 or deviation == 0:
        return 1.0
    if spread == 0:
        return 0.0
    a, b = math.sqrt(2 * variance / samples), 7 * spread / (3 * (samples - 1))
    root = 2 * abs(deviation) / (a + math.sqrt(a**2 + 4 * b * abs(deviation)))
    return min(1.0, 4 * math.exp(-(root**2)))


def same_law_p_value(counts: pd.Series, other: pd.Series) -> float:
    """Do two histograms come from one law? Given a cell's sum, each side's share is known."""
    first, second = (side.to_numpy() for side in counts.align(other, fill_value=0))
    mine = np.concatenate([first, first.cumsum(), first[::-1].cumsum()])
    theirs = np.concatenate([second, second.cumsum(), second[::-1].cumsum()])
    return binomial_p_value(mine, mine + theirs, first.sum() / (first.sum() + second.sum()))


def pearson_test(counts: pd.Series, law: pd.Series) -> tuple[float, int, float]:
    """χ², degrees of freedom and p-value. Bins that expect under 10 counts are pooled."""
    total = counts.sum()
    full = law[law * total >= _PEARSON_LEAST_EXPECTED]
    seen, expected = counts.reindex(full.index, fill_value=0).to_numpy(), full.to_numpy() * total
    if len(full) < 2:
        return math.nan, 0, math.nan
    rest_seen, rest_expected = total - seen.sum(), law.drop(full.index).sum() * total
    if rest_expected >= _PEARSON_LEAST_EXPECTED:
        seen, expected = np.append(seen, rest_seen), np.append(expected, rest_expected)
    else:
        smallest = np.arange(len(seen)) == expected.argmin()
        seen, expected = seen + smallest * rest_seen, expected + smallest * rest_expected
    chi_squared = float(((seen - expected) ** 2 / expected).sum())
    return chi_squared, len(seen) - 1, float(chdtrc(len(seen) - 1, chi_squared))
