"""Solves P_st, and runs the paper's iterations beside it."""

from snakemake_job import Job, run

import numpy as np

from isingchain.paper import plan
from isingchain.paper.stationary.tables import iteration_table, stationary_arrays
from isingchain.pipeline.config.layers import Config
from isingchain.storage.atomic import atomic_file
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config) -> None:
    chains = plan.chains(config)
    with atomic_file(job.output["arrays"]) as file:
        np.savez(file, **stationary_arrays(chains))  # type: ignore[arg-type]
    write_tables(job.output, stationary_iterations=iteration_table(chains))


if __name__ == "__main__":
    run(main)
