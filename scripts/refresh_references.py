"""Makes this build the reference."""

from snakemake_job import Job, run

from pathlib import Path

from isingchain.pipeline.comparison.references import refresh_references
from isingchain.storage.layout import WORKFLOW_ROOT


def main(job: Job) -> None:
    refresh_references(Path(job.input["manifest"]).parents[1], WORKFLOW_ROOT)


if __name__ == "__main__":
    run(main)
