"""What the console says about this paper, before and after a build."""

import csv
from collections import Counter
from pathlib import Path

from isingchain.paper.plan import LONGEST_TAIL_TRAJECTORY, Config, tails, why_no_exact_law
from isingchain.shards.streams import is_certified

CLAIMS, REPORT = "results/claims.csv", "results/report.html"


def heading(config: Config) -> str:
    temperatures = ", ".join(f"{T2:g}" for T2 in config["T2"])
    sweeps, trajectories = config["sweeps"], config["trajectories"]
    return (
        f"isingchain: {config['spins']:,} spins, {sweeps:,} sweep{'s' * (sweeps > 1)}, "
        f"{trajectories:,} trajector{'ies' if trajectories > 1 else 'y'} "
        f"at each T2 of {temperatures}."
    )


def notices(config: Config) -> list[str]:
    edited = (
        "The simulation's code has been edited, so shards of the released code are not used. "
        "If the edit leaves the counts alone, run `make certify`."
    )
    too_long = (
        "The tails of Fig. S4 are left out: long_chain.spins × long_chain.sweeps is above "
        f"{LONGEST_TAIL_TRAJECTORY:,}."
    )
    texts = [why_no_exact_law(config), "" if is_certified() else edited]
    texts += [too_long] if config["tails.trajectories"] and not tails(config) else []
    return list(filter(None, texts))


def closing(files: set[str]) -> list[str]:
    """`files` are those that the build has made or found up to date."""
    lines = []
    if CLAIMS in files:
        verdicts = Counter(row["verdict"] for row in read_claims(CLAIMS))
        counts = ", ".join(f"{n} {verdict}" for verdict, n in verdicts.most_common())
        lines.append(f"{verdicts.total()} claims: {counts}.")
    return [*lines, f"The report is {Path(REPORT).resolve()}"] if REPORT in files else lines


def read_claims(path: str) -> list[dict[str, str]]:
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
