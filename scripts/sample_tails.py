"""Samples some rounds of the tails."""

from isingchain.model.tail_sums import Tails
from isingchain.paper.shard_files import TailShard, write_tail_shard
from isingchain.paper.streams import require_stream
from snakemake_job import Job, run
from isingchain.simulation.tails import sample_tails


def main(job: Job, tails: Tails, stream: str, rounds: range) -> None:
    require_stream(tails, stream)
    print(tails, rounds)
    sums = sample_tails(tails, rounds, job.threads, progress=True)
    write_tail_shard(job.output["shard"], TailShard(tails, stream, rounds, sums))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
