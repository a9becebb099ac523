"""Sets the engine at maximum power beside the thermodynamic uncertainty relation."""

from snakemake_job import Job, run

from isingchain.paper.engine.tables import uncertainty_table
from isingchain.storage.csv_files import write_tables


def main(job: Job) -> None:
    write_tables(job.output, uncertainty_relation=uncertainty_table())


if __name__ == "__main__":
    run(main)
