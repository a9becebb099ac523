"""Section IV: the fluctuation theorem."""

from dataclasses import replace

import numpy as np
import pandas as pd

from isingchain.exact.finite_time.entropy import entropy_atoms
from isingchain.exact.finite_time.peaks import peak_weights
from isingchain.exact.finite_time.reservoirs import entropy_variances
from isingchain.model.chain import Chain
from isingchain.pipeline.claims.checks import Claims, Form, amended, below, formula

_CHAIN = Chain(spins=4, T1=1, T2=2)


def theorem_claims() -> Claims:
    def system_share(spins: int, sweeps: int) -> float:
        row = entropy_variances(replace(_CHAIN, spins=spins), [sweeps]).iloc[0]
        return float(row["variance_system"] / row["variance_reservoirs"])

    atoms = pd.concat(pd.DataFrame(some._asdict()) for some in entropy_atoms(_CHAIN, 10))
    reversed_atoms = atoms.assign(start=atoms["end"], end=atoms["start"], given=-atoms["given"])
    pairs = atoms.merge(reversed_atoms, "outer", ["start", "end", "given"], suffixes=("", "_back"))
    weights = [
        peak_weights(replace(_CHAIN, spins=m), 3)["few_moves"].iloc[-1] for m in (4, 6, 8, 10)
    ]
    measure = "ratio of Var ΔS_system / Var ΔS_bath"
    by_size = system_share(10, 10) / system_share(2, 10)
    by_time = system_share(4, 400) / system_share(4, 10)
    return {
        "The fluctuation theorem holds at finite time, for each exact value of ΔS": formula(
            np.log(pairs["probability"] / pairs["probability_back"]),
            Form("P(ΔS)/P(−ΔS) = e^{ΔS/k}", pairs["delta_s"]),
        ),
        "What makes the system's entropy negligible": amended(
            below("a longer chain", by_size, 1, f"{measure}, M = 10 to M = 2,"),
            below("a longer time", by_time, 1, f"{measure}, t = 400 to t = 10,"),
        ),
        "The peaks of P(ΔS) fade": below(
            "as the chain grows",
            np.max(np.divide(weights[1:], weights[:-1])),
            1,
            "ratio of their weights at M + 2 and M",
        ),
    }
