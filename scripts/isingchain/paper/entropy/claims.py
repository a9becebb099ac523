"""The claims that rest on simulation. They use whatever ensembles the config asks for."""

import pandas as pd

from isingchain.model.ensemble import ChainEnsemble
from isingchain.pipeline.claims import statistics
from isingchain.pipeline.claims.checks import Claims, not_run, statistical

Tables = dict[str, pd.DataFrame]

_THEOREM = "P(ΔS)/P(−ΔS) = e^{ΔS/k}"


def histogram_claims(
    ensembles: list[ChainEnsemble], long_chain: ChainEnsemble, tables: Tables
) -> Claims:
    claims = {}
    for ensemble in ensembles:
        T2 = ensemble.chain.T2
        counts, law = _histogram_and_law(tables, T2)
        claims[f"The histogram at T₂ = {T2} is a sample of the exact law"] = (
            statistical("Fig. 3", statistics.fit_p_value(counts, law))
            if len(law)
            else not_run("Fig. 3", "the exact law is past exact.cost_limit")
        )
        claims[f"The histogram at T₂ = {T2} obeys the theorem"] = statistical(
            _THEOREM, statistics.theorem_p_value(counts, ensemble.bin_width)
        )
    counts = tables["long_chain_entropy"].set_index("delta_s")["count"]
    claims[f"The theorem also holds at another size, M = {long_chain.chain.spins}"] = statistical(
        _THEOREM, statistics.theorem_p_value(counts, long_chain.bin_width)
    )
    return claims


def tail_claims(long_chain: ChainEnsemble, tables: Tables) -> Claims:
    tails = tables["long_chain_tails"].set_index("delta_s")
    counts = tables["long_chain_entropy"].set_index("delta_s")["count"]
    theorem, overlap = (
        "The theorem holds in that chain's far tails",
        "Those tails join its histogram",
    )
    if tails.empty:
        reason = "needs the tails; see tails.trajectories"
        return {theorem: not_run(_THEOREM, reason), overlap: not_run("Fig. S4", reason)}
    return {
        theorem: statistical(
            _THEOREM, statistics.tail_theorem_p_value(tails, long_chain.bin_width)
        ),
        overlap: statistical("Fig. S4", statistics.tail_fit_p_value(counts, tails)),
    }


def mean_claims(ensembles: list[ChainEnsemble], tables: Tables) -> Claims:
    claims = {}
    for ensemble in ensembles:
        chain = ensemble.chain
        means = _at(tables["transport"], chain.T2).set_index("quantity")
        particles = (ensemble.trials + 1) / ensemble.sweeps  # the range of a current at one end
        for quantity, name, printed, per_particle in (
            ("heat_to_1", "heat to reservoir 1", "−⟨Q₁⟩ = t J_Q", chain.epsilon - chain.mu1),
            ("heat_from_2", "heat from reservoir 2", "⟨Q₂⟩ = t J_Q", chain.epsilon - chain.mu2),
            ("entropy_rate", "ΔS_bath", "t J_Q (1/T₁ − 1/T₂)", abs(chain.x1) + abs(chain.x2)),
        ):
            row = means.loc[quantity]
            p_value = statistics.mean_p_value(
                row["simulated"] - row["exact"],
                row["variance"],
                row["trajectories"],
                particles * abs(per_particle),
            )
            claims[f"The simulated mean {name} at T₂ = {chain.T2}"] = statistical(printed, p_value)
    return claims


def profile_claims(tables: Tables) -> Claims:
    profile = tables["profile"]
    counts = (profile["simulated"] * profile["trajectories"]).round()
    p_value = statistics.binomial_p_value(counts, profile["trajectories"], profile["exact"])
    return {"The simulated link profiles": statistical("((M − i)p₁ + i p₂)/M", p_value)}


def fit_table(ensembles: list[ChainEnsemble], tables: Tables) -> pd.DataFrame:
    """Pearson's test of each histogram against the exact law."""
    temperatures = [ensemble.chain.T2 for ensemble in ensembles]
    rows = [(T2, *statistics.pearson_test(*_histogram_and_law(tables, T2))) for T2 in temperatures]
    return pd.DataFrame(rows, columns=["T2", "chi_squared", "degrees_of_freedom", "p_value"])


def _histogram_and_law(tables: Tables, T2: float) -> tuple[pd.Series, pd.Series]:
    counts = _at(tables["entropy_simulated"], T2).set_index("delta_s")["count"]
    return counts, _at(tables["entropy_exact"], T2).set_index("delta_s")["probability"]


def _at(table: pd.DataFrame, T2: float) -> pd.DataFrame:
    return table[table["T2"] == T2]
