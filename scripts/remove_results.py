"""Removes what the rules of this workflow have made, except for the shards."""

from snakemake_job import Job, run

from pathlib import Path

from isingchain.pipeline.cleaning import remove_built_files


def main(job: Job, patterns: list[str], manifest: str) -> None:
    remove_built_files(patterns, Path(manifest))


if __name__ == "__main__":
    run(main)
