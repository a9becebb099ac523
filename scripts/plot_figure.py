"""Draws one figure from its tables."""

from snakemake_job import Job, run

from isingchain.pipeline.figures.files import render
from isingchain.storage.csv_files import read_tables


def main(job: Job, module: str, settings: dict[str, object]) -> None:
    render(module, settings | read_tables(job.input), job.output["png"], job.output["pdf"])


if __name__ == "__main__":
    run(main)
