"""The workflow as a `module` of another Snakefile."""

import shutil

import pytest

from isingchain import Chain, simulate_entropy
from isingchain.storage.csv_files import read_table
from isingchain.storage.layout import WORKFLOW_ROOT
from tests.projects import HISTOGRAM, planned, products, snakemake

IMPORTER = """
import yaml

module paper:
    snakefile: "{clone}/Snakefile"
    config: yaml.safe_load(open("{clone}/config.yaml"))
    prefix: "one/two"

use rule * from paper as paper_*
"""


@pytest.mark.slow
def test_the_manuals_scan_of_the_length(tmp_path):
    (tmp_path / "config.yaml").write_text("spins: 9\nof_the_importer: true")
    scan = "--snakefile", WORKFLOW_ROOT / "docs/scan/Snakefile"
    snakemake(tmp_path, *scan)
    for spins in (4, 6, 8):
        counts = read_table(tmp_path / f"M{spins}" / HISTOGRAM).drop(columns="T2")
        assert counts.equals(simulate_entropy(Chain(spins), trajectories=10**6))
        assert (tmp_path / f"M{spins}/figures/fig3_entropy_distribution.png").exists()
    assert planned(tmp_path, *scan) == {}
    assert not (tmp_path / "results").exists()
    assert planned(tmp_path, *scan, "--config", "spins=4", "T2=[2, 3]")["M4_simulate_shard"] == 1


@pytest.mark.slow
def test_a_module_warns_of_long_work_and_of_what_it_leaves_out(fresh, tmp_path):
    (fresh / "config.yaml").write_text("spins: 1000")
    (tmp_path / "Snakefile").write_text(IMPORTER.format(clone=fresh))
    output = snakemake(tmp_path, "--dry-run", f"one/two/{HISTOGRAM}", "--config", "of_its_own=1")
    assert "exact P(ΔS) is left out" in output
    assert output.count("lower the config key `trajectories`") == 1


@pytest.mark.slow
def test_a_whole_build_under_a_prefix_gives_the_same_bytes(built, tmp_path):
    (tmp_path / "Snakefile").write_text(IMPORTER.format(clone=built))
    shutil.copytree(built / "results/shards", tmp_path / "one/two/results/shards")
    output = snakemake(tmp_path, "paper_all", "paper_compare")
    assert "paper_simulate_shard" not in output.replace("metadata: paper_simulate_shard", "")
    found = products(tmp_path / "one/two")
    assert found.pop("results/comparison.html")
    assert [name for name, content in products(built).items() if found[name] != content] == []
