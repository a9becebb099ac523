"""Draws one figure from its tables."""

from snakemake_job import Job, run

from isingchain.pipeline.figures.files import render
from isingchain.pipeline.topics import read_function
from isingchain.storage.csv_files import read_tables
from isingchain.storage.layout import PAPER


def main(job: Job, source: str, settings: dict[str, object]) -> None:
    draw = read_function(PAPER / source, "draw")
    render(draw, settings | read_tables(job.input), job.output["png"], job.output["pdf"])


if __name__ == "__main__":
    run(main)
