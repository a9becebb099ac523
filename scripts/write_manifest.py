"""Records what was built, from what."""

from snakemake_job import Job, run

from pathlib import Path
from typing import Any

from isingchain.pipeline.manifest import write_manifest


def main(job: Job, **about: Any) -> None:
    write_manifest(job.output["manifest"], job.input["files"], **about)
    Path(job.output["manifest"]).with_name("comparison.html").unlink(missing_ok=True)  # outdated


if __name__ == "__main__":
    run(main)
