"""results/comparison.html."""

from isingchain.pipeline.comparison.build import summary
from isingchain.pipeline.comparison.outcome import Outcome
from isingchain.pipeline.report.pages import render_page
from isingchain.storage.layout import TEMPLATES


def comparison_page(outcomes: list[Outcome]) -> str:
    worst_first = sorted(outcomes, key=lambda outcome: not outcome.mismatch)
    return render_page(
        TEMPLATES / "comparison.html", summary=summary(outcomes), outcomes=worst_first
    )
