"""Sets the exact currents and profiles beside the simulated ones."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.transport import tables
from isingchain.pipeline.config.layers import Config
from isingchain.storage.csv_files import read_tables, write_tables


def main(job: Job, config: Config) -> None:
    chains = plan.chains(config)
    counts = read_tables(job.input)
    write_tables(
        job.output,
        transport=tables.transport_table(chains, config["sweeps"], counts["exchange_simulated"]),
        profile=tables.profile_table(chains, config["trajectories"], counts["excited_simulated"]),
        fourier=tables.fourier_table(chains),
        engine=tables.engine_table(chains),
    )


if __name__ == "__main__":
    run(main)
