"""Merges the shards into tables of counts."""

from isingchain.model.ensemble import ChainEnsemble
from isingchain.paper import plan
from isingchain.paper.shard_merge import merge_planned
from snakemake_job import Job, run
from isingchain.pipeline.storage.csv_files import write_tables
from isingchain.tables.simulated import count_tables


def main(job: Job, config: plan.Config, streams: dict[ChainEnsemble, str]) -> None:
    tables = count_tables(merge_planned(job.input["shards"], streams))
    write_tables(job.output, **{name: tables[name] for name in job.output})


if __name__ == "__main__":
    run(main, globals()["snakemake"])
