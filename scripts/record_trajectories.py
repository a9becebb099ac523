"""Records the trajectories with the median and the least ΔS of an ensemble."""

from snakemake_job import Job, run

import numpy as np
import pandas as pd

from isingchain.model.ensemble import ONE_BIN, Ensemble
from isingchain.paper import plan
from isingchain.pipeline.stacking import labelled, stacked
from isingchain.simulation.recording import record
from isingchain.simulation.samples import entropy_samples
from isingchain.storage.csv_files import write_tables

SPINS, TIME, TRAJECTORIES = 12, 40, 100_000


def main(job: Job, config: plan.Config) -> None:
    chain, seed = plan.chain(config, SPINS, config["findings.T2"]), config["seed"]
    samples = entropy_samples(chain, trajectories=TRAJECTORIES, seed=seed, time=TIME)
    order = np.argsort(samples["delta_s"].round(9).to_numpy(), kind="stable")

    def recorded(kind: str, number: int) -> pd.DataFrame:
        path = record(Ensemble(chain, TIME, ONE_BIN, seed, continuous=True), number)
        columns = {
            "time": path.times,
            "delta_s": path.delta_s,
            "delta_s_reservoirs": path.delta_s_reservoirs,
            **{f"link_{i}": link for i, link in enumerate(path.occupations.T, start=1)},
        }
        return labelled(columns, kind=kind, duration=TIME)

    chosen = {"typical": int(order[TRAJECTORIES // 2]), "lowest": int(order[0])}
    write_tables(job.output, example_trajectories=stacked(map(recorded, chosen, chosen.values())))


if __name__ == "__main__":
    run(main)
