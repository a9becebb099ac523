import warnings

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from isingchain import InputError, plot_entropy, plot_fluctuation_theorem

CENTRES = [-0.5, 0, 0.5, 2]
SHARES = np.array([0.1, 0.4, 0.3, 0.2])
TABLES = {
    "counts": pd.DataFrame({"delta_s": CENTRES, "count": [10, 40, 30, 20]}),
    "exact": pd.DataFrame({"delta_s": CENTRES, "probability": SHARES}),
    "tails": pd.DataFrame({"delta_s": CENTRES, "probability": SHARES, "error": SHARES / 10}),
}


@pytest.mark.parametrize("kind", TABLES)
def test_each_kind_of_table_is_drawn(kind):
    left, middle, right = Figure().subplots(1, 3)
    assert plot_entropy(TABLES[kind], left) is left
    plot_entropy(TABLES[kind], middle, bin_width=0.5, log=False)
    for ax, heights, scale in ((left, SHARES, "log"), (middle, 2 * SHARES, "linear")):
        drawn = ax.lines[0].get_xydata()
        np.testing.assert_allclose(drawn[drawn[:, 1] > 0].T, [CENTRES, heights])
        assert ax.get_yscale() == scale

    for _ in range(2):
        assert plot_fluctuation_theorem(TABLES[kind], right) is right
    np.testing.assert_allclose(right.lines[0].get_xydata(), [[0.5, np.log(3)]])
    assert [line.get_label() for line in right.lines].count("theorem") == 1


def test_an_exact_law_drops_to_zero_in_its_gaps():
    drawn = plot_entropy(TABLES["exact"], Figure().subplots(), log=False).lines[0].get_xydata()
    assert drawn[drawn[:, 1] == 0, 0].tolist() == [-1, 1, 1.5, 2.5]


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("rows", [0, 1])
def test_a_table_with_hardly_a_row_is_drawn(kind, rows):
    for plot in (plot_entropy, plot_fluctuation_theorem):
        drawn = plot(TABLES[kind][:rows], Figure().subplots()).lines[0].get_xydata()
        assert len(drawn) == (rows if plot is plot_entropy else 0)


def test_a_single_count_does_not_stretch_the_logarithmic_axis():
    counts = pd.DataFrame({"delta_s": [0, 1], "count": [10**6, 1]})
    assert plot_entropy(counts, Figure().subplots()).get_ylim()[0] > 1e-7


@pytest.mark.parametrize("plot", [plot_entropy, plot_fluctuation_theorem])
@pytest.mark.parametrize("kind", TABLES)
def test_the_style_is_passed_on_and_nothing_else_changes(plot, kind):
    table = TABLES[kind].copy()
    ax = Figure().subplots()
    with warnings.catch_warnings(action="error"):
        plot(table, ax, c="red", marker="s", ms=9, ls=":", label="mine")
    line = ax.lines[0]
    assert (line.get_color(), line.get_marker(), line.get_ms(), line.get_ls()) == (
        "red",
        "s",
        9,
        ":",
    )
    assert "mine" in ax.get_legend_handles_labels()[1]
    assert table.equals(TABLES[kind])
    assert not plt.get_fignums()

    plt.switch_backend("agg")
    settings = dict(mpl.rcParams)
    figure = plot(table).figure
    assert plt.get_fignums() == [figure.number]
    assert dict(mpl.rcParams) == settings
    plt.close(figure)
    with pytest.raises(InputError, match=r"^ax: "):
        plot(table, figure)
