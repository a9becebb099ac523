"""Solves the variance of the current from short times to long ones."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.current.tables import variance_table
from isingchain.pipeline.config.layers import Config
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config) -> None:
    write_tables(job.output, current_variance=variance_table(plan.two_spins(config)))


if __name__ == "__main__":
    run(main)
