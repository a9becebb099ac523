"""Solves the correlations of links and of spins."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.stationary.tables import correlation_tables
from isingchain.pipeline.config.layers import Config
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config) -> None:
    chains = plan.chains(config, "correlations.spins", "correlations.T2")
    write_tables(job.output, **correlation_tables(chains))


if __name__ == "__main__":
    run(main)
