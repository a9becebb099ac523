import json
import os
import shutil
import time
from pathlib import Path

import pytest

from tests.projects import HISTOGRAM, append, edit, edit_at_the_start, planned, snakemake

INTERFACE = Path(__file__).parents[1] / "data/release-2/interface.json"
# Only released rules are followed, so that a new topic needs no entry here.
RELEASED = set(json.loads(INTERFACE.read_text())["rules"])
PUBLISH = {"check_claims", "write_report", "write_manifest", "verify_claims"}
HISTOGRAMS = {"plot_entropy_distribution", "plot_fluctuation_theorem"}
SAMPLED = {"merge_shards", "compute_transport", "plot_fourier_law", *HISTOGRAMS}
EXACT = {"solve_entropy", "collect_entropy"}
RATES = {"solve_large_deviation", "plot_large_deviation", "plot_long_chain_rate"}
TAILS = {"sample_tails", "merge_tails", "plot_long_chain_theorem"}
EXAMPLES = {"record_trajectories", "plot_trajectories"}
LONG = TAILS | {"merge_long_chain", "plot_long_chain_theorem"}
ENERGY = {"simulate_energy", "plot_energy_distribution"}
FINDINGS = {
    "explain_peaks",
    "plot_peaks",
    "explain_reservoir_theorem",
    "plot_reservoir_theorem",
    "solve_two_spins",
    "plot_finite_time_rate",
}


def reruns(project, *arguments):
    jobs = planned(project, *arguments)
    return jobs.pop("simulate_shard", 0), jobs.keys() & RELEASED - PUBLISH


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "simulated", "rules"),
    [
        ("T2=[2, 3, inf]", 2, SAMPLED | EXACT | RATES | {"solve_stationary_state"}),
        ("trajectories=5e4", 4, SAMPLED),
        ("shard_size=7e3", 0, set()),
        ("bin_width=0.1", 4, SAMPLED | EXACT),
        ("seed=2", 5, SAMPLED | LONG | ENERGY | EXAMPLES),
        ("efficiency={order: 8}", 0, {"derive_efficiency", "plot_efficiency"}),
        ("energy={T2: 3}", 0, ENERGY | {"solve_energy", "plot_effective_temperature"}),
        ("large_deviation={spins: 2}", 0, RATES),
        ("long_chain={sweeps: 3}", 1, LONG),
        ("findings={T2: 3}", 0, FINDINGS | EXAMPLES),
        ("tails={trajectories: 0}", 0, TAILS - {"sample_tails"}),
    ],
)
def test_a_key_reruns_what_depends_on_it(project, change, simulated, rules):
    assert reruns(project, "--config", change) == (simulated, rules)


@pytest.mark.parametrize(
    ("source", "simulated", "rules"),
    [
        ("scripts/isingchain/paper/peaks/fig_peaks.py", 0, {"plot_peaks"}),
        (
            "scripts/isingchain/exact/large_deviation/tilted.py",
            0,
            RATES | {"solve_two_spins", "plot_finite_time_rate"},
        ),
    ],
)
def test_an_edit_reruns_what_imports_it(project, source, simulated, rules):
    with open(project / source, "a") as file:
        file.write("# edited\n")
    assert reruns(project) == (simulated, rules)


@pytest.mark.slow
def test_without_snakemakes_memory_all_but_the_shards_is_rebuilt(project):
    shutil.rmtree(project / ".snakemake")
    simulated, rules = reruns(project)
    assert simulated == 0
    assert "sample_tails" not in rules
    assert rules >= SAMPLED | EXACT | RATES | LONG - {"sample_tails"} | ENERGY | FINDINGS | {
        "plot_model"
    }


@pytest.mark.slow
def test_the_order_of_the_temperatures_counts(project):
    table = project / "results/entropy_exact.csv"
    snakemake(project, "results/entropy_exact.csv", "--config", "T2=[inf, 2]")
    assert table.read_text().splitlines()[1].startswith("inf,")


@pytest.mark.slow
def test_a_table_from_elsewhere_is_not_trusted(built, project):
    series = "results/efficiency_series.csv"
    (project / series).write_text("order,eta,x1,x2\n")
    os.utime(project / series, ns=(0, (built / series).stat().st_mtime_ns))
    assert reruns(project) == (0, {"derive_efficiency", "plot_efficiency"})


@pytest.mark.slow
@pytest.mark.parametrize("years", [-30, 30])
def test_a_wrong_clock_neither_hides_a_change_nor_blocks_the_build(built, project, years):
    figure, date = "figures/fig4_fluctuation_theorem.png", time.time() + years * 3e7
    snakemake(project, HISTOGRAM, "--config", "trajectories=2e4")
    for number, file in enumerate(sorted(project.rglob("*"), reverse=years < 0)):
        os.utime(file, (date + number, date + number))
    assert planned(project, figure, "--config", "trajectories=2e4") == {
        "plot_fluctuation_theorem": 1
    }
    snakemake(project, figure)
    assert (project / HISTOGRAM).read_bytes() == (built / HISTOGRAM).read_bytes()


PERSONAL_PROFILE = """
rerun-triggers: [mtime]
drop-metadata: true
trust-io-cache: true
consider-ancient: ["plot_efficiency=efficiency_curve,efficiency_series"]
"""


@pytest.mark.slow
def test_a_personal_profile_leaves_nothing_stale(built, project):
    (project / "profiles/default/config.yaml").write_text(PERSONAL_PROFILE)
    figure = "figures/figS1_efficiency.png"
    snakemake(project, figure, "--touch", "--config", "efficiency={order: 3}")
    snakemake(project, figure, "--config", "efficiency={order: 3}")
    assert (project / figure).read_bytes() != (built / figure).read_bytes()
    assert planned(project, figure) == {"derive_efficiency": 1, "plot_efficiency": 1}


@pytest.mark.slow
def test_an_edit_during_a_build_leaves_nothing_stale_when_it_is_undone(built, project):
    figure, source = "figures/fig2_spin_flip.png", "scripts/isingchain/paper/setup/fig_spin_flip.py"
    edit_at_the_start(project, source, '"flip"', '"a trial"')
    snakemake(project, figure, "--force")
    assert (project / figure).read_bytes() != (built / figure).read_bytes()
    edit(project / source, '"a trial"', '"flip"')
    assert planned(project, figure) == {"plot_spin_flip": 1}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["paper/peaks/claims.py", "exact/finite_time/peaks.py"])
def test_the_claims_follow_their_code(project, source):
    append(project / "scripts/isingchain" / source, "# edited\n")
    assert "check_claims" in planned(project)
