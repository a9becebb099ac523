"""One row of the claims table, and the ways to reach a verdict."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

FALSE_ALARM_RATE = 1e-6  # of each statistical row
ROUNDING = 1e-10


class Check(NamedTuple):
    printed: str
    computed: float
    tolerance: str
    verdict: str
    corrected: str = ""
    computed_corrected: float = math.nan


Claims = dict[str, Check]  # by the statement, in our words


class Form(NamedTuple):
    """A formula as text, and its values."""

    text: str
    values: ArrayLike


def number(printed: str, computed: float, corrected: str = "") -> Check:
    """A printed number must be the computed one: exactly for a fraction, else to its last digit."""
    margin = ROUNDING if "/" in printed else 10.0 ** int(Decimal(printed).as_tuple().exponent) / 2
    tolerance = f"± {margin:.0e}"
    if abs(Fraction(printed) - computed) <= margin:
        return Check(printed, computed, tolerance, "confirmed")
    mended = bool(corrected) and abs(Fraction(corrected) - computed) <= margin
    return Check(printed, computed, tolerance, "corrected" if mended else "failed", corrected)


def formula(
    truth: ArrayLike, printed: Form, corrected: Form | None = None, tolerance: float = ROUNDING
) -> Check:
    """`computed` is the largest deviation of the formula from an independent result."""

    def deviation(form: Form) -> float:
        return float(np.max(np.abs(np.subtract(form.values, truth))))

    check = Check(printed.text, deviation(printed), f"deviation ≤ {tolerance:g}", "confirmed")
    if check.computed <= tolerance:
        return check
    if corrected is None:
        return check._replace(verdict="failed")
    return check._replace(
        verdict="corrected" if deviation(corrected) <= tolerance else "failed",
        corrected=corrected.text,
        computed_corrected=deviation(corrected),
    )


def below(printed: str, computed: float, bound: float, measure: str) -> Check:
    """A statement in words, read as: this measure is below the bound."""
    verdict = "confirmed" if computed < bound else "failed"
    return Check(printed, float(computed), f"{measure} < {bound:g}", verdict)


def amended(printed: Check, corrected: Check) -> Check:
    """For a statement in words whose corrected form has a check of its own."""
    if printed.verdict == "confirmed":
        return printed
    return printed._replace(
        verdict="corrected" if corrected.verdict == "confirmed" else "failed",
        corrected=f"{corrected.printed} ({corrected.tolerance})",
        computed_corrected=corrected.computed,
    )


def statistical(printed: str, p_value: float) -> Check:
    verdict = "confirmed" if p_value >= FALSE_ALARM_RATE else "failed"
    return Check(printed, p_value, f"p-value ≥ {FALSE_ALARM_RATE:g}", verdict)


def not_run(printed: str, reason: str) -> Check:
    return Check(printed, math.nan, reason, "not run")
