"""Stacks one table for each parameter value into a tidy one."""

from collections.abc import Iterable
from typing import Any

import pandas as pd


def labelled(table: pd.DataFrame | dict[str, Any], **labels: Any) -> pd.DataFrame:
    """`table` with a constant column in front for each label."""
    frame = pd.DataFrame(table)
    return frame.assign(**labels)[[*labels, *frame.columns]]


def stacked(tables: Iterable[pd.DataFrame], columns_if_empty: Iterable[str] = ()) -> pd.DataFrame:
    parts = list(tables)
    return (
        pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=[*columns_if_empty])
    )
