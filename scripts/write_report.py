"""Writes the report and the LaTeX macros."""

from snakemake_job import Job, run

import json
from pathlib import Path

from isingchain.paper import about
from isingchain.pipeline.config.layers import Config
from isingchain.pipeline.report.article import article, headline_numbers
from isingchain.pipeline.report.latex import latex_macros
from isingchain.pipeline.topics import functions_of
from isingchain.storage.atomic import write_text
from isingchain.storage.csv_files import read_tables


def main(job: Job, topics: list[str], config: Config) -> None:
    tables = read_tables({name: path for name, path in job.input.items() if path.endswith(".csv")})
    claims = json.loads(Path(job.input["cards"]).read_bytes())
    numbers = about.numbers(config) | headline_numbers(
        functions_of(topics, "numbers"), tables, config
    )
    page = article(
        job.output["page"], job.input, topics, claims, n=numbers, config=config, tables=tables
    )
    write_text(job.output["page"], page)
    write_text(job.output["macros"], latex_macros(about.MACRO_PREFIX, numbers))


if __name__ == "__main__":
    run(main)
