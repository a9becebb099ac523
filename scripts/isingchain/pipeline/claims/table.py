"""All claims, in the paper's order."""

import pandas as pd

from isingchain.model.chain import Chain
from isingchain.model.ensemble import ChainEnsemble
from isingchain.paper.current import claims as large_deviation
from isingchain.paper.energy import claims as energy
from isingchain.paper.engine import claims as engine
from isingchain.paper.entropy import claims as sampled
from isingchain.paper.reservoirs import claims as entropy
from isingchain.paper.setup import claims as model
from isingchain.paper.stationary import claims as stationary
from isingchain.paper.stationary.tables import iteration_table


def claims_table(
    ensembles: list[ChainEnsemble],
    long_chain: ChainEnsemble,
    energy_chains: list[Chain],
    tables: sampled.Tables,
) -> pd.DataFrame:
    series = tables["efficiency_series"]
    sections = {
        "II": model.mapping_claims(),
        "III": engine.engine_claims(series),
        "IV": entropy.theorem_claims()
        | sampled.histogram_claims(ensembles, long_chain, tables)
        | sampled.tail_claims(long_chain, tables)
        | sampled.mean_claims(ensembles, tables),
        "V": large_deviation.large_deviation_claims(),
        "Appendix I": model.heat_claims(),
        "Appendix II": model.flux_claims() | sampled.profile_claims(tables),
        "Appendix III": engine.expansion_claims(series),
        "Appendix IV": stationary.algebra_claims()
        | stationary.iteration_claims(iteration_table([Chain(T1=1, T2=2)]))
        | stationary.balance_claims()
        | energy.energy_claims(
            energy_chains, tables["energy_distribution"], tables["energy_simulated"]
        ),
    }
    return pd.DataFrame(
        {"claim": statement} | check._asdict() | {"section": section}
        for section, claims in sections.items()
        for statement, check in claims.items()
    )
