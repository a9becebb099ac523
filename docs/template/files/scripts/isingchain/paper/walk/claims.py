"""Section I: the law of a walk's end."""

from collections.abc import Iterator

import pandas as pd

from isingchain.pipeline.claims.checks import Claim, Form, formula, statistical
from isingchain.pipeline.claims.statistics import fit_test


def claims(walk_ends: pd.DataFrame, steps: int) -> Iterator[Claim]:
    variance = walk_ends["probability"] @ walk_ends["position"] ** 2
    check = formula(variance / steps, "the exact law", Form("$⟨x^2⟩/n = 1$", 1))
    yield Claim("I", "The spread of a walk", check)

    agreement = fit_test(walk_ends["count"], walk_ends["probability"])
    yield Claim("I", "The end of a walk", statistical("that it is binomial", agreement, "that law"))
