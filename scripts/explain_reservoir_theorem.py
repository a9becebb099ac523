"""Follows the reservoir-only theorem through time."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.reservoirs.tables import reservoir_tables
from isingchain.pipeline.config.layers import Config
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config) -> None:
    write_tables(job.output, **reservoir_tables(plan.two_spins(config)))


if __name__ == "__main__":
    run(main)
