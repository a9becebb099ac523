"""Sets the exact currents and profiles beside the simulated ones."""

from snakemake_job import Job, run

from isingchain.paper import plan
from isingchain.paper.transport import tables as transport
from isingchain.storage.csv_files import read_tables, write_tables


def main(job: Job, config: plan.Config) -> None:
    chains, sweeps, trajectories = plan.chains(config), config["sweeps"], config["trajectories"]
    counts = read_tables(job.input)
    write_tables(
        job.output,
        transport=transport.transport_table(chains, sweeps, counts["exchange_simulated"]),
        profile=transport.profile_table(chains, trajectories, counts["excited_simulated"]),
        fourier=transport.fourier_table(chains),
        engine=transport.engine_table(chains),
    )


if __name__ == "__main__":
    run(main)
