"""The practice game. Fairness is judged by the course's own tests, not by the dealer's measures."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest
from course import python_blocks
from scipy import stats

import regkit as rk
from regkit.data.simulated import FAULTS
from regkit.explore.apps.practice import dealer, game, reasons
from regkit.explore.apps.practice.dealer import (
    CURES,
    LEVELS,
    RIGHT_REMEDY,
    WIDER_FAULTS,
    Dealer,
    Round,
    fair_round,
    faults_in,
    remedies_in,
    treat,
)
from regkit.teaching.notebooks import WIDGET

NOTEBOOKS = Path(__file__).parents[3] / "notebooks"
SEEDS = range(8)
P_VALUE = {
    "nonlinearity": lambda fit: rk.curvature_test(fit)["p"]["Tukey"],
    "variance": lambda fit: rk.ncv_test(fit).p,
    "normality": lambda fit: rk.shapiro(fit).p,
    "autocorrelation": lambda fit: rk.durbin_watson(fit).p,
    "outlier": lambda fit: rk.outlier_test(fit).p,
}


@cache
def dealt(fault, level="easy", seed=0, wider=False):
    return fair_round(fault, level, np.random.default_rng(seed), wider)


def fresh(fault, wider=False):
    played = dealt(fault, wider=wider)
    return Round(played.case, played.fit)


def other_than(value, among):
    return next(each for each in among if each != value)


def assert_clean(fit):
    assert not rk.diagnose(fit).findings
    assert all(p_value(fit) > 0.01 for p_value in P_VALUE.values())


@pytest.mark.parametrize("level", LEVELS)
def test_a_clean_case_looks_clean(level):
    for seed in SEEDS:
        assert_clean(dealt("none", level, seed).fit)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("fault", P_VALUE)
def test_the_fault_shows_and_only_its_remedy_cures_it(fault, level):
    for seed in SEEDS:
        fit = dealt(fault, level, seed).fit
        assert [finding.kind for finding in rk.diagnose(fit).findings] == [fault]
        assert P_VALUE[fault](fit) < 0.01
        for remedy in remedies_in(wider=False):
            if remedy == "robust":
                continue
            after = treat(fit, remedy).fit
            if CURES[remedy] == fault:
                assert_clean(after)
            else:
                assert P_VALUE[fault](after) < 0.05, (seed, remedy)
    # A robust fit hides nothing, so even an outlier stays in its plots.
    assert dealer.signs(treat(fit, "robust").fit)[fault].loudness > dealer.AUDIBLE


@pytest.mark.parametrize("level", LEVELS)
def test_a_robust_fit_does_what_deleting_the_outlier_does(level):
    for seed in SEEDS[:3]:
        fit = dealt("outlier", level, seed).fit
        robust, trimmed = (treat(fit, remedy).fit for remedy in ("robust", "drop"))
        assert robust.robustness_weights.idxmin() == rk.outlier_test(fit).row
        assert robust.robustness_weights.min() < 0.25
        assert (abs(robust.coef - trimmed.coef) < trimmed.se).all()


@pytest.mark.parametrize("level", LEVELS)
def test_the_wider_games_own_faults_are_real(level):
    def p_of_groups(fit):
        return stats.f_oneway(*(part for _, part in fit.rstudent.groupby(fit.data["group"])))[1]

    families = set()
    for seed in range(5):
        fit = dealt("groups", level, seed).fit
        assert p_of_groups(fit) < 0.001 and p_of_groups(treat(fit, "grouped").fit) > 0.05
        assert rk.diagnose(fit).findings[0].kind == "groups"
        fit = dealt("response", level, seed).fit
        treated = treat(fit, "glm")
        assert treated.code == rk.diagnose(fit).findings[0].remedy
        assert not rk.diagnose(treated.fit).findings and p_of_groups(fit) > 0.01
        families.add(treated.fit.family)
    assert families == {"binomial", "poisson"}


@pytest.mark.parametrize("level", LEVELS)
def test_each_fault_looks_as_the_reasons_say(level):
    for seed in SEEDS:
        fan, skew, waves, stray = (dealt(fault, level, seed) for fault in FAULTS[2:])
        assert stats.spearmanr(fan.fit.fitted, fan.fit.rstudent.abs())[0] > 0.25
        assert stats.skew(skew.fit.rstudent) > 0.8
        assert waves.fit.rstudent.autocorr() > 0.4
        assert stray.case.truth.startswith(f"Row {rk.outlier_test(stray.fit).row} ")


@pytest.mark.parametrize("fault", P_VALUE)
def test_harder_levels_give_weaker_evidence(fault):
    easy, medium, hard = (
        np.median([P_VALUE[fault](dealt(fault, level, seed).fit) for seed in SEEDS])
        for level in LEVELS
    )
    assert easy < medium < hard


@pytest.mark.parametrize("wider", [False, True])
def test_words_and_sizes_are_the_same_whatever_the_fault(wider):
    def words(fit):
        figure = game.case_figure(fit)
        texts = [figure.description, fit.formula]
        for ax in figure.axes:
            texts += [ax.get_title("left"), ax.get_xlabel(), ax.get_ylabel()]
            texts += [text.get_text() for text in ax.texts]
        return fit.n, *fit.data, re.sub(r"-?\d+", "0", "|".join(texts))

    assert len({words(fresh(fault, wider).fit) for fault in faults_in(wider)}) == 1


def test_the_fitted_axis_is_no_clue():
    for fault in FAULTS:
        fitted = [dealt(fault, "medium", seed).fit.fitted for seed in SEEDS]
        assert 26 < np.mean(fitted) < 32 and 10 < np.median(np.ptp(fitted, axis=1)) < 20


def test_every_confusion_has_its_own_reason():
    faults = faults_in(wider=True)
    for table, answers in ((reasons.NAMING, faults), (reasons.TREATING, CURES)):
        said = [table[fault][answer] for fault in faults for answer in answers]
        assert len(set(said)) == len(said)


@pytest.mark.parametrize("fault", FAULTS + WIDER_FAULTS)
def test_verdicts_and_the_code_that_they_show(fault):
    played = fresh(fault, wider=True)
    assert (NOTEBOOKS / f"{reasons.LESSONS[fault]}.ipynb").exists()
    for named in FAULTS + WIDER_FAULTS:
        assert reasons.on_naming(played, named)[0].startswith("✓" if named == fault else "✗")
    for remedy, cured in CURES.items():
        treated = treat(played.fit, remedy)
        verdict, reason = reasons.on_treating(played, remedy, treated)
        assert verdict.startswith("✓" if cured == fault else "✗") and "nan" not in reason
        if treated.failed:
            assert (fault, remedy) == ("response", "robust") and "cannot be fitted" in reason
            continue
        again = eval(treated.code, {"rk": rk, "fit": played.fit})
        assert np.allclose(again.rstudent, treated.fit.rstudent)


def test_a_reason_quotes_this_case():
    played = fresh("none")
    assert (
        f"{played.fit.rstudent.autocorr():.2f}" in reasons.on_naming(played, "autocorrelation")[1]
    )


def test_a_case_scores_once_and_a_skipped_case_not_at_all():
    table = Dealer(0)
    table.rounds = [fresh("none"), played := fresh("variance")]
    for fault, remedy in (("outlier", "log"), ("variance", "weights")):
        played.name(fault)
        played.apply(remedy)
    assert table.score()["variance"] == dealer.Record([False], [False])
    assert table.score()["none"] == dealer.Record()


def test_weak_kinds_are_dealt_more_until_they_are_mastered(monkeypatch):
    monkeypatch.setattr(dealer, "fair_round", lambda fault, *_: fresh(fault))
    table = Dealer(1)

    def play(count, weak):
        for _ in range(count):
            played = table.deal()
            answer = "none" if played.case.fault == weak else played.case.fault
            played.name(answer)
            played.apply(RIGHT_REMEDY[answer])
        return Counter(played.case.fault for played in table.rounds[-count:])

    counts = play(120, weak="outlier")
    assert set(counts) == set(FAULTS) and table.weakest() == "outlier"
    assert counts.pop("outlier") > 2 * max(counts.values())
    play(40, weak=None)
    assert table.weakest() is None and len(set(table.chances().values())) == 1


def test_a_seed_repeats_a_game_and_no_seed_does_not():
    def first(seed):
        return tuple(Dealer(seed).deal().fit.y)

    assert first(5) == first(5) and first(None) != first(None)


def test_a_round_by_its_buttons():
    practice = rk.explore.practice(seed=2)
    fault, question = practice.round.case.fault, practice.picture.value
    assert all(button.disabled for button in practice.remedies.values())
    assert not practice.naming.value and not practice.treating.value

    wrong = other_than(fault, FAULTS)
    practice.faults[wrong].click()
    assert game.as_html(reasons.NAMING[fault][wrong]) in practice.naming.value
    assert all(button.disabled for button in practice.faults.values())
    practice.remedies[RIGHT_REMEDY[fault]].click()
    assert practice.round.case.truth in practice.treating.value
    assert practice.picture.value != question and "before the remedy" in practice.picture.value
    score = practice.scores.value
    assert "0 of 1" in score and "1 of 1" in score and reasons.LESSONS[fault] in score
    practice.remedies[RIGHT_REMEDY[wrong]].click()
    assert "✗" in practice.treating.value and practice.scores.value == score

    practice.level.value = "hard"
    assert practice.round.fit.n == LEVELS["hard"].n and practice.scores.value == score
    assert not practice.naming.value and not practice.treating.value
    assert practice.error is None


def test_an_outlier_may_be_dropped_but_a_robust_fit_is_better():
    table = Dealer(0)
    table.rounds = [fresh("outlier"), fresh("outlier")]
    for played, remedy, verdict in zip(
        table.rounds, ["drop", "robust"], ["a better way", "is right"], strict=True
    ):
        played.name("outlier")
        assert verdict in reasons.on_treating(played, remedy, played.apply(remedy))[0]
    assert table.score()["outlier"].remedied == [True, True]


def test_counts_and_groups_come_only_when_asked_for():
    practice = rk.explore.practice(seed=2).name("none")
    assert practice.remedies["glm"].layout.display == "none"
    with pytest.raises(rk.RegkitError, match="robust"):
        practice.apply("glm")
    practice.wider.value = True
    assert set(WIDER_FAULTS) < set(practice.dealer.chances())
    assert practice.remedies["glm"].layout.display is None
    practice.name("groups").apply("grouped")
    assert "rk.grouped(" in practice.treating.value and "Shifted groups" in practice.scores.value
    practice.wider.value = False
    assert set(practice.dealer.chances()) == set(FAULTS) and practice.error is None


def test_what_is_stored_does_not_depend_on_the_deal():
    one, two = (rk.explore.practice(seed)._repr_mimebundle_() for seed in (1, 2))
    assert one[0].pop(WIDGET) != two[0].pop(WIDGET)
    assert one == two and set(one[0]) == {"image/png", "text/plain"}
    cells = nbformat.read(NOTEBOOKS / "practice.ipynb", as_version=4).cells
    (stored,) = [output for cell in cells for output in cell.get("outputs", [])]
    assert set(stored.data) == set(one[0])
    assert stored.metadata["image/png"]["alt"] == one[0]["text/plain"]


def test_the_notebooks_suggested_code_runs():
    cells = nbformat.read(NOTEBOOKS / "practice.ipynb", as_version=4).cells
    (block,) = [block for cell in cells for block in python_blocks(cell)]
    exec(block, {"rk": rk, "game": rk.explore.practice(0)})


def test_an_error_shows_as_a_message_and_is_raised_from_code(monkeypatch):
    practice = rk.explore.practice(seed=0)
    with monkeypatch.context() as patch:
        patch.setattr(dealer, "MOST_TRIES", 0)
        practice.next.click()
        assert 'role="alert"' in practice.alert.value and "No fair case" in practice.alert.value
        assert isinstance(practice.error, rk.RegkitError)
        with pytest.raises(rk.RegkitError, match="No fair case"):
            practice.deal()
    practice.next.click()
    assert practice.error is None and not practice.alert.value


def test_refusals():
    with pytest.raises(rk.RegkitError, match="seed"):
        rk.explore.practice("seven")
    with pytest.raises(rk.RegkitError, match="easy"):
        Dealer().deal("impossible")
    played = fresh("none")
    with pytest.raises(rk.RegkitError, match="Name the fault"):
        played.apply("log")
    with pytest.raises(rk.RegkitError, match="nonlinearity"):
        played.name("curve")
    played.name("none")
    with pytest.raises(rk.RegkitError, match="weights"):
        played.apply("hope")
    assert played.remedy is None
