from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from isingchain.paper import plan
from isingchain.paper.entropy import claims as sampled
from isingchain.pipeline.claims import statistics
from isingchain.pipeline.claims.checks import Form, amended, below, formula, number
from isingchain.pipeline.claims.table import claims_table
from isingchain.simulation.sampling import sample
from isingchain.simulation.sliced import dynamics as sliced
from isingchain.simulation.sliced import start as sliced_start
from tests.builds import config_for, sampled_tables
from tests.references import reference_tables


def test_corrected_needs_a_failing_print_and_a_passing_correction():
    right, wrong = Form("right", [1, 2]), Form("wrong", [1, 3])
    pairs = [(right, wrong), (right, right), (wrong, right), (wrong, wrong), (wrong, None)]
    verdicts = ["confirmed", "confirmed", "corrected", "failed", "failed"]
    assert [formula([1, 2], *pair).verdict for pair in pairs] == verdicts
    pairs = [("0.12", "0.13"), ("0.12", "0.12"), ("0.13", "0.12"), ("0.13", "0.11"), ("0.13", "")]
    assert [number(printed, 0.124, corrected).verdict for printed, corrected in pairs] == verdicts
    passes, fails = below("", 0, 1, ""), below("", np.nan, 1, "")
    pairs = [(passes, fails), (passes, passes), (fails, passes), (fails, fails)]
    assert [amended(*pair).verdict for pair in pairs] == verdicts[:4]
    assert formula(np.nan, right, right).verdict == "failed"


def test_verdicts_follow_the_tables():
    config = config_for()
    tables = reference_tables(
        "entropy_simulated",
        "entropy_exact",
        "long_chain_entropy",
        "long_chain_tails",
        "transport",
        "profile",
        "efficiency_series",
        "energy_distribution",
        "energy_simulated",
    )
    tables["efficiency_series"] = tables["efficiency_series"][:6]
    tables["efficiency_series"].loc[4, "eta"] += 1e-7
    claims = claims_table(
        plan.ensembles(config), plan.long_chain(config), plan.energy_chains(config)[:2], tables
    )
    assert claims["claim"].is_unique
    by_verdict = claims.groupby("verdict")["claim"].apply(list)
    assert by_verdict["failed"] == ["η*, coefficient of order 4"]
    assert by_verdict["not run"] == [
        "η*, coefficient of order 6",
        "A long Monte Carlo run reaches the exact p(E)",
    ]
    assert "η*, coefficient of order 3" in by_verdict["corrected"]


def test_the_claims_on_the_tails_reject_a_wrong_slope_and_a_wrong_weight():
    def verdicts(factor):
        tables = reference_tables("long_chain_entropy", "long_chain_tails")
        tails = tables["long_chain_tails"]
        tails[["probability", "error"]] = tails[["probability", "error"]].mul(factor(tails), axis=0)
        claims = sampled.tail_claims(plan.long_chain(config_for()), tables)
        return [check.verdict for check in claims.values()]

    assert verdicts(lambda tails: 1) == ["confirmed", "confirmed"]
    assert verdicts(lambda tails: 1.15) == ["confirmed", "failed"]
    assert verdicts(lambda tails: np.where(tails["delta_s"] > 1, 1.4, 1)) == ["failed", "confirmed"]


def statistical_verdicts(config, kernel=sample):
    tables = sampled_tables(config, kernel)
    claims = sampled.histogram_claims(plan.ensembles(config), plan.long_chain(config), tables)
    claims |= sampled.mean_claims(plan.ensembles(config), tables) | sampled.profile_claims(tables)
    return pd.Series({statement: check.verdict for statement, check in claims.items()})


@pytest.mark.parametrize("trajectories", [1, 2, 30, 1000, 100_000])
def test_statistical_rows_pass_for_any_seed_and_size(trajectories):
    for seed in range(8):
        config = config_for(
            spins=4, T2=[0.5, 1, "inf"], mu1=0.3, seed=seed, trajectories=trajectories
        )
        assert set(statistical_verdicts(config)) == {"confirmed"}


def slightly_hot(monkeypatch):
    def heated(run):
        return lambda generators, chain, *rest: run(
            generators, replace(chain, T2=chain.T2 * 1.01), *rest
        )

    monkeypatch.setattr(sliced, "advance", heated(sliced.advance))
    monkeypatch.setattr(sliced_start, "draw_stationary", heated(sliced_start.draw_stationary))


def one_trial_short(monkeypatch):
    advance = sliced.advance
    monkeypatch.setattr(sliced, "advance", lambda *rest: advance(*rest[:-1], rest[-1] - 1))


def independent_links_at_the_start(monkeypatch):
    draw = sliced_start.draw_stationary

    def uncorrelated(generators, chain, links):
        draw(generators, chain, links)
        for link in range(links.shape[1]):
            links[:, link] = np.roll(links[:, link], link, axis=1)

    monkeypatch.setattr(sliced_start, "draw_stationary", uncorrelated)


@pytest.mark.parametrize("fault", [slightly_hot, one_trial_short, independent_links_at_the_start])
def test_statistical_rows_fail_for_a_subtly_wrong_kernel(monkeypatch, fault):
    fault(monkeypatch)
    verdicts = statistical_verdicts(config_for(spins=6, T2=2, trajectories=3e7))
    assert verdicts["The histogram at T₂ = 2.0 is a sample of the exact law"] == "failed"


@pytest.mark.parametrize("size", [3, 100, 10**6])
def test_false_alarms_are_no_more_frequent_than_stated(size):
    random, centres = np.random.default_rng(1), np.arange(-6, 7) / 2
    law = pd.Series(stats.norm.pdf(centres, 0.5, 1), centres)  # obeys the theorem
    law /= law.sum()
    p_values = []
    for _ in range(200):
        counts, other = (pd.Series(random.multinomial(size, law), centres) for _ in range(2))
        mean = counts @ centres / size
        variance = counts @ (centres - mean) ** 2 / (size - 1)
        p_values.append(
            [
                statistics.fit_p_value(counts, law),
                statistics.theorem_p_value(counts, 1e-9),
                statistics.same_law_p_value(counts, other),
                statistics.mean_p_value(mean - law @ centres, variance, size, 6),
            ]
        )
    assert ((np.array(p_values) < 0.1).mean(axis=0) <= 0.1).all()


def test_the_tests_against_scipy():
    assert statistics.binomial_p_value([7], 40, 0.5) == pytest.approx(stats.binomtest(7, 40).pvalue)
    counts, law = pd.Series([30, 50, 20]), pd.Series([0.25, 0.5, 0.25])
    assert statistics.pearson_test(counts, law)[::2] == pytest.approx(
        stats.chisquare(counts, law * 100)
    )
    assert statistics.fit_p_value(pd.Series({9: 1}), law) < 1e-200
    assert statistics.mean_p_value(0.01, 1, 10**6, 10) < 1e-6
