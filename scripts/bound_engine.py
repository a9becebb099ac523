"""Sets the engine at maximum power beside the thermodynamic uncertainty relation."""

from snakemake_job import Job, run

import pandas as pd

from isingchain.exact.large_deviation.cumulants import current_cumulants
from isingchain.exact.stationary.efficiency import efficiency_at_maximum_power
from isingchain.exact.stationary.transport import engine_performance
from isingchain.model.chain import Chain
from isingchain.storage.csv_files import write_tables

LENGTHS = (2, 3, 5, 10, 30, 100, 300, 1000)
CARNOT_EFFICIENCIES = (0.01, *(k / 20 for k in range(1, 20)), 0.98, 0.99)


def main(job: Job) -> None:
    """Energies are in units of the cold reservoir's kT."""
    rows = []
    for carnot in CARNOT_EFFICIENCIES:
        best, T2 = efficiency_at_maximum_power(carnot), 1 / (1 - carnot)
        for spins in LENGTHS:
            chain = Chain(spins, T1=1, T2=T2, epsilon=1, mu1=1 - best.x1, mu2=1 - T2 * best.x2)
            power = engine_performance(chain).power
            variance = (chain.mu1 - chain.mu2) ** 2 * current_cumulants(chain)[1]
            share = 2 * power * best.efficiency / (carnot - best.efficiency) / variance
            rows.append((spins, carnot, power, best.efficiency, variance, share))
    columns = ["spins", "carnot", "power", "efficiency", "power_variance", "share_of_bound"]
    write_tables(job.output, uncertainty_relation=pd.DataFrame(rows, columns=columns))


if __name__ == "__main__":
    run(main)
