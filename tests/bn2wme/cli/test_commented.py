"""A limit keeps what `--why`, `--suggest` and `--cost` had finished, and says that it is a part."""

import csv
import itertools
from dataclasses import replace

import numpy as np
import pytest

import bn2wme
from bn2wme._search.follow_ups import suggest, why
from tests.support.cli import run
from tests.support.networks import ASIA, DATASETS, MACHINE
from wme_engine.search import Total

ASK = ("explain", ASIA, "-e", "xray=yes,dysp=yes", "--target", "lung,bronc", "-k", 3)


def fail_after(monkeypatch, module, name, count):
    real, calls = getattr(module, name), itertools.count()

    def limited(*arguments):
        if next(calls) >= count:
            raise bn2wme.LimitError("stopped")
        return real(*arguments)

    monkeypatch.setattr(module, name, limited)


@pytest.mark.parametrize(("sums", "ranks", "findings"), [(0, 0, 0), (2, 1, 0), (7, 2, 1)])
def test_why_shows_what_it_finished(monkeypatch, sums, ranks, findings):
    whole = run(*ASK, "--why", "--format", "json").json["why"]
    for name in ("table", "html", "json"):
        with monkeypatch.context() as patch:
            fail_after(patch, why, "log10_sum", sums)
            done = run(*ASK, "--why", "--format", name)
        assert done.code == 4 and "--why was stopped" in done.out + done.err
    part = done.json["why"]
    assert done.json["unfinished"] == ["why"] and part["runners_up"] == whole["runners_up"][:ranks]
    assert [each in whole["findings"] for each in part["findings"]] == [True] * findings


def test_suggest_falls_back_on_the_targets_but_python_raises(monkeypatch):
    fail_after(monkeypatch, suggest, "posteriors_given_each", 0)
    done = run(*ASK, "--why", "--suggest", 9, "--format", "json")
    assert (done.code, done.json["unfinished"]) == (4, ["suggestions"])
    assert {each["variable"] for each in done.json["suggestions"]} == {"lung", "bronc"}
    assert len(done.json["why"]["findings"]) == 2
    with pytest.raises(bn2wme.LimitError):
        bn2wme.explain(ASIA, k=2, targets="lung").suggest()


def test_the_search_is_not_given_all_the_time(monkeypatch):
    limits, search = [], bn2wme._search.run.Search
    monkeypatch.setattr(
        "bn2wme._search.run.Search",
        lambda f, query: limits.append(query.limits) or search(f, query),
    )
    assert run(*ASK, "--why", "--time-limit", 1000).code == 0
    assert limits[0].seconds < 700


def test_a_finding_that_is_d_separated_takes_no_sum(monkeypatch):
    result = bn2wme.explain(ASIA, "asia=yes,either=yes,xray=yes,smoke=no", 2, targets="bronc")
    fail_after(monkeypatch, why, "log10_sum", 2 + 4)  # the two priors, and the odds for smoke
    support = {finding.variable: 10**x for finding, x in result.why().log10_support.items()}
    assert support.pop("smoke") > 1 and support == {"asia": 1, "either": 1, "xray": 1}


def test_a_stopped_front_says_which_points_are_proved(monkeypatch):
    words = ["explain", MACHINE, "-e", "flow=low,vibration=high,trip=1", "--target", "fault_*"]
    words += ["--cost", DATASETS / "machine-costs.csv"]
    front = run(*words, "--format", "json").json["explanations"]
    monkeypatch.setattr(
        "bn2wme._cli.watch.Watch.__call__", lambda _, report: bool(report and report.models > 2)
    )
    done = run(*words, "--format", "json")
    points = done.json["explanations"]
    assert (done.code, len(points)) == (130, 3)
    sure = [each["assignment"] for each in points if each["on_front"]]
    assert sure and all(each in [point["assignment"] for point in front] for each in sure)
    table = " ".join(run(*words).out.split())
    assert "on the Pareto front" in table and "This is the Pareto front" not in table
    rows = list(csv.DictReader(run(*words, "--format", "csv").out.splitlines()))
    assert [row["on_front"] == "true" for row in rows] == [each["on_front"] for each in points]


def test_only_a_stopped_front_has_marks_in_its_frame():
    front = bn2wme.explain(MACHINE, "flow=low,pressure=low", cost=DATASETS / "machine-costs.csv")
    assert "on_front" not in front.to_frame()
    marks = [True, False, True]
    stopped = replace(front._answer, status="time_limit", on_front=np.array(marks))
    assert bn2wme.Result(stopped).to_frame()["on_front"].tolist() == marks


@pytest.mark.parametrize("listed", [("-k", 3), ("--cost", DATASETS / "machine-costs.csv")])
def test_a_stop_after_the_search_casts_no_doubt_on_the_list(monkeypatch, listed):
    fail_after(monkeypatch, why, "log10_sum", 0)
    done = run("explain", MACHINE, "-e", "flow=low", "--target", "fault_*", *listed, "--why")
    text = " ".join(done.out.split())
    assert done.code == 4 and "The list of explanations is complete." in text
    assert "left out" not in text and "proved" not in text


@pytest.mark.parametrize("is_stopped", [False, True])
@pytest.mark.parametrize(
    ("status", "advice"),
    [
        ("complete", "--posterior insists on it"),
        ("time_limit", "raise the time limit"),
        ("memory_limit", "raise the memory limit"),
    ],
)
def test_advice_on_unknown_posteriors_follows_the_sum(monkeypatch, is_stopped, status, advice):
    monkeypatch.setattr("bn2wme._search.evidence_sum.total", lambda *_, **__: Total(status, None))
    if is_stopped:
        fail_after(monkeypatch, why, "log10_sum", 0)
    assert f"out of reach; {advice}." in " ".join(run(*ASK, "--why").out.split())


def test_with_targets_people_are_advised_of_tests_and_programs_keep_all_variables():
    words = ("explain", ASIA, "-e", "dysp=yes", "--target", "lung,bronc", "-k", 4, "--suggest", 2)
    found = run(*words, "--format", "json").json
    assert [each["variable"] for each in found["suggestions"]] == ["bronc", "lung"]
    assert [each["variable"] for each in found["suggested_tests"]] == ["xray"]
    for name in ("table", "html"):
        text = " ".join(run(*words, "--format", name).out.split()).partition("Observe next")[2]
        assert text.index("xray") < text.index("unobserved leaves") < text.index("bronc")


def test_named_tests_imply_suggestions_and_are_the_only_ones():
    found = run(*ASK, "--test", "smoke", "--test", "tu*", "--format", "json").json
    assert {each["variable"] for each in found["suggestions"]} == {"smoke", "tub"}
    assert "None of these tests would tell" in run(*ASK, "--test", "xray").out
    assert run(*ASK, "--test", "smok").code == run(*ASK, "--test=tub", "--format=csv").code == 2


def test_tests_that_a_stop_left_unranked_are_not_called_useless(monkeypatch):
    fail_after(monkeypatch, suggest, "posteriors_given_each", 0)
    done = run(*ASK, "--test", "smoke")
    assert done.code == 4 and "No test was ranked before the stop." in done.out
