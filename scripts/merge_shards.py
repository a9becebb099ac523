"""Merges the shards into tables of counts."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.entropy.tables import count_tables
from isingchain.pipeline.config.layers import Config
from isingchain.shards.merge import merge_planned
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config, streams: list[str]) -> None:
    ensembles = plan.ensembles(config) if "spins" in config else [plan.long_chain(config)]
    tallies = merge_planned(job.input["shards"], dict(zip(ensembles, streams, strict=True)))
    tables = count_tables(tallies)
    write_tables(job.output, **{name: tables[name] for name in job.output})


if __name__ == "__main__":
    run(main)
