"""Draws one figure from its tables."""

from snakemake_job import Job, run

from isingchain.pipeline.storage.csv_files import read_tables
from isingchain.pipeline.storage.figure_files import render


def main(job: Job, module: str, settings: dict[str, object]) -> None:
    render(module, settings | read_tables(job.input), job.output["png"], job.output["pdf"])


if __name__ == "__main__":
    run(main)
