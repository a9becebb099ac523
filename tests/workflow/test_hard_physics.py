"""Every figure is drawn, without a warning, where the physics degenerates."""

from snakemake_job import Job

import importlib
import runpy

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from isingchain.model.ensemble import to_fields
from isingchain.paper import plan
from isingchain.paper.entropy import claims as sampled
from isingchain.paper.stationary.tables import iteration_table
from isingchain.pipeline.figures.catalogue import all_figures
from isingchain.plotting.style import styled
from isingchain.shards.plan import folder_name
from isingchain.shards.streams import stream_name
from isingchain.storage.layout import WORKFLOW_ROOT
from tests.builds import config_for, sampled_tables, script_tables

SCRIPTS = (
    "derive_efficiency",
    "explain_peaks",
    "explain_reservoir_theorem",
    "record_trajectories",
    "simulate_energy",
    "solve_correlations",
    "solve_energy",
    "solve_large_deviation",
    "solve_two_spins",
)
CASES = {
    "equilibrium": {"T1": 2, "T2": 2},
    "both infinite, two spins, one sweep, one trajectory": {
        "T1": "inf",
        "T2": "inf",
        "spins": 2,
        "sweeps": 1,
        "trajectories": 1,
    },
    "frozen": {"T1": 0.001, "T2": [0.002, 2]},
    "seven temperatures, potentials, edges": {
        "T2": [0.5, 1, 2, 3, 5, 10, "inf"],
        "mu2": 3,
        "bin_width": 2,
    },
}


def all_tables(config, folder):
    tables = sampled_tables(config) | script_tables("bound_engine", folder)
    for script in SCRIPTS:
        tables |= script_tables(script, folder, config=config)
    (tails,) = plan.tails(config)
    stream = stream_name(tails)
    shard = str(folder / folder_name(tails, stream) / "0-1.json")
    sampling = runpy.run_path(str(WORKFLOW_ROOT / "scripts/sample_tails.py"))["main"]
    sampling(
        Job({}, {"shard": shard}, 1), to_fields(tails.ensemble), tails.smallest, stream, range(1)
    )
    inputs, streams = {"shards": [shard]}, [stream]
    return tables | script_tables("merge_tails", folder, inputs, config=config, streams=streams)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES)
def test_tables_and_figures(case, tmp_path):
    overrides = {"spins": 4, "trajectories": 10_000} | CASES[case]
    side = {"T2": np.ravel(overrides["T2"])[0]}
    config = config_for(
        **overrides,
        energy={"spins": [2, 12, 300], **side},
        findings=side,
        long_chain={"spins": 20, "sweeps": 2, **side},
        tails={"smallest": 1e-4},
        correlations={"spins": [4, 50], **side},
        large_deviation={"spins": [2, 30]},
    )
    tables, ensembles, long = (
        all_tables(config, tmp_path),
        plan.ensembles(config),
        plan.long_chain(config),
    )
    assert set(tables["entropy_simulated"].groupby("T2")["count"].sum()) == {config["trajectories"]}
    assert np.isfinite(tables["generating_functions"]).all(axis=None)
    iterations = iteration_table(plan.chains(config)[:1])
    assert iterations.query("method != 'accelerated'")["converged"].all()
    claims = (
        sampled.histogram_claims(ensembles, long, tables)
        | sampled.tail_claims(long, tables)
        | sampled.mean_claims(ensembles, tables)
    )
    assert {check.verdict for check in claims.values()} == {"confirmed"}

    known = tables | plan.figure_settings(config)
    for entry in all_figures():
        draw = importlib.import_module(f"isingchain.figures.{entry.module}").draw
        with styled():
            figure = draw(**{name: known[name] for name in entry.tables + entry.settings})
            FigureCanvasAgg(figure).draw()
        if entry.tables:  # the others are sketches without axes
            assert all(axes.get_xlabel() and axes.get_ylabel() for axes in figure.axes)
        assert entry.number not in "34" or len(figure.axes) == len(ensembles)
