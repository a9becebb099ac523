"""Merges the rounds of the tails into one estimate."""

from snakemake_job import Job, run

import pandas as pd

from isingchain.model.tail_sums import Tails, TailSums, frozen_notice, trusted
from isingchain.paper import plan
from isingchain.pipeline.stacking import labelled, stacked
from isingchain.shards.files import read_tail_shard
from isingchain.shards.merge import merge_planned
from isingchain.storage.csv_files import write_tables

COLUMNS = ["T2", "delta_s", "probability", "error", "ancestors"]


def main(job: Job, config: plan.Config, streams: list[str]) -> None:
    def estimate(tails: Tails, sums: TailSums) -> pd.DataFrame:
        table, notice = trusted(pd.DataFrame(sums.columns(tails)))
        if notice:
            advice = "That is usual at the far ends. A larger tails.trajectories reaches further."
            job.tell(f"The tails of Fig. S4. {notice}\n{advice}")
        if notice := frozen_notice(tails.ensemble.chain):
            job.tell(f"The tails of Fig. S4. {notice}")
        return labelled(table, T2=tails.ensemble.chain.T2)

    planned = dict(zip(plan.tails(config), streams, strict=True))
    merged = merge_planned(job.input.get("shards", []), planned, read_tail_shard)
    write_tables(
        job.output, long_chain_tails=stacked(map(estimate, merged, merged.values()), COLUMNS)
    )


if __name__ == "__main__":
    run(main)
