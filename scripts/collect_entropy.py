"""Joins the exact laws into one table."""

from snakemake_job import Job, run

from pathlib import Path

from isingchain.paper import plan
from isingchain.storage.atomic import write_text


def main(job: Job, config: plan.Config) -> None:
    table, laws = Path(job.output["entropy_exact"]), list(map(Path, job.input.get("laws", [])))
    rows = [law.read_text().partition("\n")[2] for law in laws]
    write_text(table, "T2,delta_s,probability\n" + "".join(rows))
    for of_another_config in set(table.parent.glob("exact/T2=*.csv")) - set(laws):
        of_another_config.unlink()


if __name__ == "__main__":
    run(main)
