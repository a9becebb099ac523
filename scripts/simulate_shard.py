"""Simulates one shard."""

from isingchain.model.ensemble import ChainEnsemble
from isingchain.paper.shard_files import Shard, write_shard
from isingchain.paper.streams import require_stream
from snakemake_job import Job, run
from isingchain.simulation.sampling import sample


def main(job: Job, ensemble: ChainEnsemble, stream: str, trajectories: range) -> None:
    require_stream(ensemble, stream)
    print(ensemble, trajectories)
    tally = sample(ensemble, trajectories, job.threads, progress=True)
    write_shard(job.output["shard"], Shard(ensemble, stream, trajectories, tally))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
