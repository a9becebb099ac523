"""Tables on disk: tidy UTF-8 CSV whose floats read back to the same bits."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from isingchain.inputs import InputError
from isingchain.storage.atomic import write_text

# From pandas 3.1 on, this is the default and the argument is deprecated.
_IS_OLD = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_ROUND_TRIP = {"float_precision": "round_trip"} if _IS_OLD else {}


def write_tables(paths: Mapping[str, str], **tables: pd.DataFrame) -> None:
    for name, table in tables.items():
        if name not in paths:
            raise InputError(name, f"is not among the outputs of the rule: {', '.join(paths)}")
        write_text(paths[name], table.to_csv(index=False, lineterminator="\n"))


def read_table(path: str | Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype={"printed": str, "corrected": str}, **_ROUND_TRIP)


def read_tables(paths: Mapping[str, str]) -> dict[str, pd.DataFrame]:
    return {name: read_table(path) for name, path in paths.items()}
