"""The numbers that the report and results/numbers.tex quote."""

import pandas as pd


def numbers(effective_temperature: pd.DataFrame) -> dict[str, float]:
    scan = effective_temperature.query("scan == 'size'")
    return {
        "TEff": scan["effective_temperature"].iloc[0],
        "FitDistance": scan["distance"].iloc[-1],
        "DensityGap": scan["density_gap"].iloc[0],
        "VarianceDeficit": scan["closed_form_deficit"].iloc[-1],
    }
