"""The build with every patch off. What a patch buys is absent here, and tested where it is used."""

import re

import pytest
import snakemake.api

from isingchain.pipeline import patches
from isingchain.storage.layout import PACKAGE, WORKFLOW_ROOT
from tests import projects
from tests.projects import HISTOGRAM, PLAIN, append, edit, products, shards

SERIES = "results/efficiency_series.csv"
PATCHED = """
import snakemake.workflow as w, snakemake.script as s, snakemake.scheduling.job_scheduler as j
parts = w.DAG, s.PythonScript.execute_script, j.JobScheduler.exit_gracefully
parts += (j.JobScheduler._schedule_reevalutation,)
parts += tuple(type(f) for handler in logger.handlers for f in handler.filters)
print("Replaced:", sum(part.__module__.startswith("isingchain") for part in parts))
"""


def build(folder, *arguments, **options):
    return projects.snakemake(folder, *arguments, environment=PLAIN, **options)


def planned(folder, *arguments):
    return projects.planned(folder, *arguments, environment=PLAIN)


def contents(folder):
    return {file: (inode, file.read_bytes()) for file, (inode, _) in shards(folder).items()}


@pytest.mark.slow
def test_the_same_bytes_and_reruns(built, fresh):
    assert "localrule derive_efficiency:" in build(fresh)
    assert products(fresh) == products(built)
    assert planned(fresh) == {}
    for change in ("efficiency={order: 8}", "seed=2", "T2=[inf, 2]", "trajectories=5e4"):
        assert planned(fresh, "-C", change) == projects.planned(built, "-C", change) != {}
    append(next(fresh.rglob("tilted.py")), "# edited\n")
    assert {"solve_large_deviation", "check_claims"} < planned(fresh).keys()
    assert "simulate_shard" not in planned(fresh)


@pytest.mark.slow
def test_finished_shards_are_kept_under_forceall(fresh):
    targets = HISTOGRAM, "results/long_chain_tails.csv"
    build(fresh, *targets)
    before, tables = contents(fresh), products(fresh)
    build(fresh, *targets, "--forceall")
    assert (contents(fresh), products(fresh)) == (before, tables)
    assert "would delete the finished shards" in build(fresh, "--all-temp", succeeds=False)


@pytest.mark.slow
def test_an_edit_to_the_library_or_the_config_reruns(fresh):
    build(fresh, SERIES)
    assert planned(fresh, SERIES) == {}
    assert planned(fresh, SERIES, "-C", "efficiency={order: 3}") == {"derive_efficiency": 1}
    append(fresh / "scripts/isingchain/exact/stationary/efficiency.py", "# edited\n")
    assert planned(fresh, SERIES) == {"derive_efficiency": 1}


@pytest.mark.slow
def test_only_the_receipts_notice_a_table_edited_by_hand(fresh):
    projects.snakemake(fresh, SERIES)
    (fresh / SERIES).write_text("order\n")
    assert planned(fresh, SERIES) == {}
    assert projects.planned(fresh, SERIES) == {"derive_efficiency": 1}


@pytest.mark.slow
def test_only_a_patch_keeps_a_profiles_config_beside_a_typed_one(fresh):
    append(fresh / "Snakefile", '\nprint("Got", config["sweeps"], config["seed"], config["T1"])\n')
    append(fresh / "profiles/default/config.yaml", "config: {sweeps: 3}\n")
    flags = "--list-rules", "-C", "seed=7", "-C", "T1=4"
    assert "Got 3 7 4.0" in projects.snakemake(fresh, *flags)
    assert "Got 10 7 4.0" in build(fresh, *flags)
    assert "Got 3 1 1.0" in build(fresh, "--list-rules")


@pytest.mark.slow
def test_only_a_patch_hands_every_setting_to_another_process(fresh):
    rule = '\nrule seen:\n    output: "seen"\n    run: shell("echo {config[seed]} > seen")\n'
    append(fresh / "Snakefile", rule)
    flags = "seen", "--jobs=2", "-C", "seed=7", "-C", "T1=4"
    projects.snakemake(fresh, *flags)
    assert (fresh / "seen").read_text() == "7\n"
    assert "give each once" in build(fresh, *flags, succeeds=False)


@pytest.mark.slow
def test_nothing_is_replaced_when_switched_off_or_on_another_version(fresh):
    append(fresh / "Snakefile", PATCHED)
    assert "Replaced: 5" in projects.snakemake(fresh, "--list-rules")
    output = build(fresh, "--list-rules")
    assert "Replaced: 0" in output
    assert "patches are off" not in output
    edit(fresh / "scripts/isingchain/pipeline/patches/__init__.py", '= "9.', '= "99.')
    output = projects.snakemake(fresh, "--list-rules")
    assert "Replaced: 0" in output
    assert output.count("patches are off") == 1


def test_a_patch_whose_method_was_renamed_says_so_and_stays_off(monkeypatch, caplog):
    monkeypatch.delattr(snakemake.dag.DAG, "check_output_mtime")
    monkeypatch.setattr(patches.logger, "propagate", True)
    patches.apply_patch("reruns", type("Workflow", (), {"is_main_process": True}))
    assert "without its patch `reruns`: DAG.check_output_mtime" in caplog.text
    assert snakemake.workflow.DAG is snakemake.dag.DAG


def test_only_the_folder_of_patches_touches_snakemakes_internals():
    files = [*PACKAGE.parent.rglob("*.py"), *WORKFLOW_ROOT.glob("workflow/rules/*")]
    documented = r"workflow\.(source_path|current_basedir|rst)|snakemake\.(logging|iocontainers)"
    for file in files:
        if "patches" not in file.parts:
            text = re.sub(documented, "", file.read_text("utf-8"))
            assert not re.search(r"\bworkflow\.\w|(from|import) snakemake\b", text), file
