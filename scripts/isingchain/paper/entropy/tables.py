"""The merged counts of the Monte Carlo ensembles."""

import numpy as np
import pandas as pd

from isingchain.model.binning import binned
from isingchain.model.ensemble import ChainEnsemble
from isingchain.model.entropy import reservoir_entropy
from isingchain.model.tally import Tally
from isingchain.pipeline.stacking import labelled, stacked


def count_tables(tallies: dict[ChainEnsemble, Tally]) -> dict[str, pd.DataFrame]:
    each = [_tables(ensemble, tally) for ensemble, tally in tallies.items()]
    return {name: stacked(tables[name] for tables in each) for name in each[0]}


def _tables(ensemble: ChainEnsemble, tally: Tally) -> dict[str, pd.DataFrame]:
    chain = ensemble.chain
    given, gained, counts = np.array([(*pair, n) for pair, n in sorted(tally.exchange.items())]).T
    delta_s = reservoir_entropy(chain.x1, chain.x2, given, gained)
    centres, totals = binned(delta_s, counts, ensemble.bin_width)
    links = range(1, chain.spins)
    tables = {
        "entropy": tally.entropy_columns(ensemble.bin_width),
        "reservoir_entropy": {"delta_s": centres, "count": totals},
        "exchange": {"given": given, "gained": gained, "count": counts},
        "excited": {"link": links, "count": [tally.excited[link] for link in links]},
    }
    return {name: labelled(columns, T2=chain.T2) for name, columns in tables.items()}
