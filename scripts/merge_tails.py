"""Merges the rounds of the tails into one estimate."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.entropy.tables import tails_table
from isingchain.pipeline.config.layers import Config
from isingchain.shards.merge import merge_planned
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config, streams: list[str]) -> None:
    planned = dict(zip(plan.tails(config), streams, strict=True))
    merged = merge_planned(job.input.get("shards", []), planned)
    table, notices = tails_table(merged)
    for notice in notices:
        job.tell(f"The tails of Fig. S4. {notice}")
    write_tables(job.output, long_chain_tails=table)


if __name__ == "__main__":
    run(main)
