"""Solves the correlations of links and of spins, at up to 101 places along each chain."""

from snakemake_job import Job, run

import numpy as np
import pandas as pd

from isingchain.exact.stationary.correlations import link_covariance, spin_correlations
from isingchain.model.chain import Chain
from isingchain.paper import plan
from isingchain.pipeline.stacking import labelled, stacked
from isingchain.storage.csv_files import write_tables


def links(chain: Chain) -> pd.DataFrame:
    """Of the links at a fifth and at half of the chain with the others."""
    covariance, others = link_covariance(chain), places(chain.spins)[1:-1]
    rows = [
        (link, other, covariance[link - 1, other - 1])
        for link in (max(chain.spins // 5, 1), chain.spins // 2)
        for other in others
        if other != link
    ]
    return labelled(pd.DataFrame(rows, columns=["link", "other", "covariance"]), spins=chain.spins)


def spins(chain: Chain) -> pd.DataFrame:
    """Of the first spin with the others, and the same in an equilibrium at T_eff."""
    distances = places(chain.sites)
    columns = {
        "distance": distances,
        "correlation": spin_correlations(chain)[0, distances],
        "equilibrium": np.power(1 - chain.p1 - chain.p2, distances),
    }
    return labelled(columns, spins=chain.spins)


def places(last: int) -> list[int]:
    return np.unique(np.arange(101) * last // 100).tolist()


def main(job: Job, config: plan.Config) -> None:
    chains = plan.chains(config, "correlations.spins", "correlations.T2")
    write_tables(
        job.output,
        link_covariance=stacked(map(links, chains)),
        spin_correlations=stacked(map(spins, chains)),
    )


if __name__ == "__main__":
    run(main)
