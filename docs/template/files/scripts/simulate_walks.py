"""Simulates the walks."""

from snakemake_job import Job, run

from isingchain.paper.walk.tables import end_table

from isingchain.pipeline.config.layers import Config
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config) -> None:
    write_tables(job.output, walk_ends=end_table(config["steps"], config["walks"], config["seed"]))


if __name__ == "__main__":
    run(main)
