"""Records a typical trajectory and a rare one."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.setup.tables import SPINS, example_table
from isingchain.pipeline.config.layers import Config
from isingchain.storage.csv_files import write_tables


def main(job: Job, config: Config) -> None:
    chain = plan.chain(config, SPINS, config["findings.T2"])
    write_tables(job.output, example_trajectories=example_table(chain, config["seed"]))


if __name__ == "__main__":
    run(main)
