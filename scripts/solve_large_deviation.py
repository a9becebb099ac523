"""Solves the rate function and the cumulants of the current."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.current.tables import cumulant_table, rate_table, scaled_rate_table
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: plan.Config) -> None:
    chains = plan.chains(config, "large_deviation.spins")
    write_tables(
        job.output,
        large_deviation=rate_table(chains),
        scaled_large_deviation=scaled_rate_table([c for c in chains if c.T2 == chains[0].T2]),
        current_cumulants=cumulant_table(chains),
    )


if __name__ == "__main__":
    run(main)
