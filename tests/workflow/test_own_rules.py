"""A user's rules give the same files, reruns, exit code and environment as without this workflow.

Each side goes through the same steps. Where this workflow is present, one of its jobs is in each
build too, so that all of its machinery is at work.
"""

import os
import re
import shutil
from pathlib import Path

import pytest

from tests.forked import run_forked
from tests.projects import PLAIN, append, copy_project, edit, planned, snakemake

RULES = Path(__file__).with_name("own_rules")
OURS = "results/efficiency_series.csv"
FEATURES = "features", "--queue-input-wait-time=1"
SAME = {"PYTEST_CURRENT_TEST": ""}
IMPORTER = """
module paper:
    snakefile: "clone/Snakefile"
    config: {}

use rule * from paper as paper_*
"""


class Side:
    def __init__(self, folder, kind, rules):
        self.folder, self.targets = folder / kind, [] if kind == "alone" else [OURS]
        shutil.copytree(RULES, self.folder / "mine")
        (self.folder / "source.txt").write_text("source")
        (self.folder / "own.yaml").write_text("greeting: hello")
        asks = '{"rerun_on": sources(workflow.basedir + "/mine/write.py")}'
        mine = f'\nASKS = {asks if kind == "opted in" else {}}\ninclude: "mine/{rules}"\n'
        snakefile = self.folder / "Snakefile"
        if kind == "alone":
            snakefile.write_text(mine)
        elif kind == "imported":
            copy_project(self.folder / "clone")
            snakefile.write_text(IMPORTER + mine)
        else:
            copy_project(self.folder)
            before = {"first": "common", "among": "shards", "opted in": "references"}[kind]
            line = f'include: "workflow/rules/{before}.smk"\n'
            edit(snakefile, line, mine + line)

    def run(self, *arguments):
        status, output = run_forked(self.folder, ["--cores=2", *self.targets, *arguments], SAME)
        self.output = output.replace(str(self.folder), "")
        return status

    def after(self, *arguments):
        """The exit code, the user's jobs that ran, and the user's files."""
        shutil.rmtree(self.folder / ".snakemake/log", ignore_errors=True)
        status = self.run(*arguments)
        logs = "".join(log.read_text() for log in self.folder.glob(".snakemake/log/*"))
        jobs = re.findall(r"Finished jobid: \d+ \(Rule: (\w+)", logs)
        files = {
            str(file.relative_to(self.folder)): (self.text_of(file), file.stat().st_mode)
            for file in [*self.folder.glob("out/**/*"), *self.folder.glob("results/mine.csv")]
            if file.is_file()
        }
        return status, sorted(job for job in jobs if "derive_efficiency" not in job), files

    def text_of(self, file):
        return file.read_text().replace(str(self.folder), "")


def history_of_the_features(side):
    folder = side.folder
    steps = {"build": side.after(*FEATURES)}
    assert steps["build"][0] == 0, side.output
    said = re.findall("said by .*", side.output)
    steps["again"] = side.after(*FEATURES)
    edit(folder / "mine/features.smk", "echo one", "echo two")
    edit(folder / "mine/features.smk", '["one"]', '["two"]')
    edit(folder / "mine/features.smk", 'word="one"', 'word="two"')
    (folder / "source.txt").write_text("changed")
    (folder / "benchmark.tsv").unlink()
    steps["edited rules"] = side.after(*FEATURES)
    edit(folder / "mine/write.py", '"first"', '"second"')
    steps["edited script"] = side.after(*FEATURES)
    # Apart, because Snakemake can lose a retry while a checkpoint or a queue changes its plan.
    steps["retried"] = side.after("out/retries")
    return steps, said


@pytest.fixture(scope="module")
def features_alone(tmp_path_factory):
    steps, said = history_of_the_features(
        Side(tmp_path_factory.mktemp("_"), "alone", "features.smk")
    )
    assert [status for status, *_ in steps.values()] == [0] * 5
    assert {"by_shell", "by_run", "with_params", "updates"} < set(steps["edited rules"][1])
    assert said == ["said by a message", "said by onsuccess"]
    return steps, said


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["first", "among", "imported", "opted in"])
def test_every_feature(features_alone, tmp_path, kind):
    steps, said = history_of_the_features(Side(tmp_path, kind, "features.smk"))
    assert said == features_alone[1]
    for name, step in steps.items():
        assert step == features_alone[0][name], name


def touch_the_source(folder):
    os.utime(folder / "source.txt")


def change_the_source(folder):
    append(folder / "source.txt", "more")


def date_the_source_ahead(folder):
    append(folder / "source.txt", "more")
    os.utime(folder / "source.txt", (4e9, 4e9))


def break_a_job(folder):
    (folder / "fail").touch()


def leave_it_incomplete(folder):
    (folder / "fail").unlink()
    (folder / ".snakemake/incomplete/b3V0L2ZpcnN0").write_text('{"external_jobid": null}')


def edit_the_command(folder):
    edit(folder / "mine/flags.smk", "echo beside", "echo  beside")


STEPS = [
    "--dry-run",
    "--until first",
    "--omit-from second",
    "--notemp --printshellcmds",
    "--delete-temp-output",
    "--force",
    "--forcerun first --set-threads second=2 --set-resources second:mem_mb=7",
    "--forceall --all-temp",
    "--forceall --quiet --drop-metadata",
    "--forceall --prioritize beside --resources mem_mb=5 --nolock",
    touch_the_source,
    "",
    change_the_source,
    "--touch",
    change_the_source,
    "--consider-ancient first=0",
    "--allowed-rules first third derive_efficiency paper_derive_efficiency",
    edit_the_command,
    "--rerun-triggers mtime",
    "--list-changes code",
    "--trust-io-cache",
    date_the_source_ahead,
    "",
    touch_the_source,
    break_a_job,
    "--forceall --keep-going --retries 1",
    "--keep-incomplete",
    leave_it_incomplete,
    "",
    "--ignore-incomplete --forcerun second",
    "--rerun-incomplete",
    "--summary",
    "--delete-all-output",
]


def history_of_the_flags(side):
    history = []
    for step in STEPS:
        if callable(step):
            step(side.folder)
        else:
            history.append((step, *side.after("out/third", *step.split())))
            history.append(sorted(re.findall("^Shell command: [^N].*", side.output, re.M)))
    return history


@pytest.mark.slow
def test_every_common_flag(tmp_path):
    alone = history_of_the_flags(Side(tmp_path, "alone", "flags.smk"))
    assert {step[1] for step in alone[::2]} == {0, 1}
    for kind in ("among", "imported"):
        assert history_of_the_flags(Side(tmp_path, kind, "flags.smk")) == alone


@pytest.mark.slow
def test_an_edited_command_reruns_and_its_table_stays_out_of_the_paper(project):
    rule = '\nrule mine:\n    output: "results/mine.csv"\n    shell: "echo one > {output}"\n'
    line = 'include: "workflow/rules/claims.smk"\n'
    edit(project / "Snakefile", line, rule + line)
    assert planned(project) == {}
    snakemake(project, "mine")
    edit(project / "Snakefile", "echo one", "echo two")
    assert "Shell command: echo two" in snakemake(project, "mine", "compare", "-p")
    assert (project / "results/mine.csv").read_text() == "two\n"


@pytest.mark.slow
def test_a_copied_rule_that_follows_the_wrong_script_is_refused(project):
    shutil.copy(project / "scripts/derive_efficiency.py", project / "scripts/mine.py")
    rule = next(f for f in project.glob("workflow/rules/*") if "derive_efficiency" in f.read_text())
    edit(rule, "scripts/derive_efficiency.py", "scripts/mine.py")
    for environment in ({}, PLAIN):
        output = snakemake(project, OURS, "--force", succeeds=False, environment=environment)
        assert 'write sources("mine.py") instead' in output


def test_a_key_of_ones_own_is_added_to_the_schema(fresh):
    append(fresh / "Snakefile", "\nprint(config['name'], config['flag'], config['spins'])\n")
    arguments = "--list-rules", "--config", "name=007", "flag=true"
    assert "Add your own to workflow/schemas" in snakemake(fresh, "-C", "xyzzy=1", succeeds=False)
    entries = "  name: {type: string, default: a}\n  flag: {type: boolean, default: false}\n"
    append(fresh / "workflow/schemas/config.schema.yaml", entries)
    assert "007 True 5" in snakemake(fresh, *arguments)
