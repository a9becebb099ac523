"""Writes the report and the LaTeX macros."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.entropy.numbers import headline_numbers
from isingchain.pipeline.report.article import article, records
from isingchain.pipeline.report.macros import latex_macros
from isingchain.storage.atomic import write_text
from isingchain.storage.csv_files import read_tables


def main(job: Job, config: plan.Config) -> None:
    tables = read_tables({name: path for name, path in job.input.items() if path.endswith(".csv")})
    numbers = headline_numbers(tables, config)
    page = article(
        job.output["page"],
        job.input,
        n=numbers,
        config=config,
        claims=records(tables["claims"]),
        fits=records(tables["goodness_of_fit"].dropna()),
        notice=plan.why_no_exact_law(config),
    )
    write_text(job.output["page"], page)
    write_text(job.output["macros"], latex_macros("Ising", numbers))


if __name__ == "__main__":
    run(main)
