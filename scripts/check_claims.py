"""Checks the claims of the paper."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.entropy.claims import fit_table
from isingchain.pipeline.claims.table import claims_table
from isingchain.storage.csv_files import read_tables, write_tables


def main(job: Job, config: plan.Config) -> None:
    ensembles = plan.ensembles(config)
    tables = read_tables(job.input)
    write_tables(
        job.output,
        claims=claims_table(ensembles, plan.long_chain(config), plan.energy_chains(config), tables),
        goodness_of_fit=fit_table(ensembles, tables),
    )


if __name__ == "__main__":
    run(main)
