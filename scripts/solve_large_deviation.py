"""Solves the rate function and the cumulants of the current."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.current.tables import cumulant_table, rate_table, scaled_rate_table
from isingchain.pipeline.config.layers import Config
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config) -> None:
    chains = plan.chains(config, "large_deviation.spins")
    write_tables(
        job.output,
        large_deviation=rate_table(chains),
        scaled_large_deviation=scaled_rate_table(chains),
        current_cumulants=cumulant_table(chains),
    )


if __name__ == "__main__":
    run(main)
