"""Reads the verdicts of a build, without the wait for pandas."""

import csv
from collections import Counter


def read_claims(path: str) -> list[dict[str, str]]:
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def count_verdicts(claims: list[dict[str, str]]) -> list[str]:
    """Such as "82 confirmed", with the most frequent first."""
    counts = Counter(claim["verdict"] for claim in claims)
    return [f"{count} {verdict}" for verdict, count in counts.most_common()]
