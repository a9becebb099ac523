"""Fails the build if a claim has failed."""

from snakemake_job import Job, run

from collections import Counter

from isingchain.inputs import InputError
from isingchain.paper.about import read_claims
from isingchain.storage.atomic import write_text


def main(job: Job) -> None:
    rows = read_claims(job.input["claims"])
    if failed := [row["claim"] for row in rows if row["verdict"] == "failed"]:
        total = f"{len(failed)} of {len(rows)} claims failed. The report is {job.input['report']}"
        raise InputError(job.input["claims"], "\n".join(["these claims failed:", *failed, total]))
    verdicts = Counter(row["verdict"] for row in rows)
    write_text(
        job.output["summary"], "".join(f"{n} {verdict}\n" for verdict, n in verdicts.most_common())
    )


if __name__ == "__main__":
    run(main)
