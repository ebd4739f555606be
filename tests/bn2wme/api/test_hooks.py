"""What a service needs: `stop`, `progress`, the log, and the fields of errors."""

import logging
import pickle
import threading

import numpy as np
import pandas as pd
import pytest

import bn2wme
from bn2wme._query.evidence import read_file
from tests.support.batches import random_cases
from tests.support.networks import ASIA, MACHINE, grid


class StopAt:
    """An event that is set from a certain look on."""

    def __init__(self, look):
        self.left = look

    def is_set(self):
        self.left -= 1
        return self.left < 0


@pytest.mark.parametrize("method", ["explain", "marginals", "diagnose"])
@pytest.mark.parametrize("drop", [None, "impossible"])
def test_a_query_can_be_stopped_at_every_look(method, drop):
    ask = getattr(bn2wme.Explainer(ASIA), method)
    evidence = {"lung": "yes", "xray": "no"} | ({"either": "no"} if drop else {})
    for look in range(1000):
        found = ask(evidence, drop=drop, stop=(stop := StopAt(look)), progress=lambda _: None)
        assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict() and str(found)
        if stop.left >= 0:
            break
        assert found.status == "interrupted"
    assert look and found.to_dict() == ask(evidence, drop=drop).to_dict()


def test_a_search_that_is_stopped_keeps_what_it_has_found():
    stop, seen = threading.Event(), []

    def progress(now):
        seen.append(now)
        if now.log10_best is not None:
            stop.set()

    result = bn2wme.explain(grid(30), posterior=False, stop=stop, progress=progress, time_limit=60)
    assert result.status == "interrupted" and "Interrupted" in str(result)
    assert seen[-1].log10_best - 1e-9 <= result[0].log10_joint <= result.log10_bound
    assert pickle.loads(pickle.dumps(result))[0] == result[0]


def test_an_iterator_and_the_follow_ups_raise():
    stop, explainer = threading.Event(), bn2wme.Explainer(MACHINE)
    result = explainer.explain({"flow": "low"}, 3, targets="fault_*", stop=stop)
    explanations = explainer.iter_explanations(stop=stop)
    assert [next(explanations).rank for _ in range(21)][-1] == 21
    stop.set()
    with pytest.raises(bn2wme.LimitError, match="interrupted after 21 "):
        next(explanations)
    for follow_up in result.why, result.suggest:
        assert follow_up()
        with pytest.raises(bn2wme.LimitError, match="interrupted"):
            follow_up(stop=stop)


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("method", ["explain_batch", "marginals_batch"])
def test_a_stopped_batch_keeps_its_finished_rows(method, n_jobs):
    explainer, stop, seen = bn2wme.Explainer(MACHINE), threading.Event(), []
    ask, frame = getattr(explainer, method), random_cases(explainer.network, 60, share=0.6)
    whole = ask(frame, drop="impossible", n_jobs=n_jobs, progress=seen.append)
    assert isinstance(seen[-1], bn2wme.Progress) and (seen[-1].done, seen[-1].total) == (60, 60)
    assert "interrupted" not in whole["status"].cat.categories
    part = ask(frame, drop="impossible", n_jobs=n_jobs, stop=stop, progress=lambda _: stop.set())
    done = (part["status"] != "interrupted").to_numpy()
    assert 0 < done.sum() < len(part) == 60 and part["log10_evidence"][~done].isna().all()
    pd.testing.assert_frame_equal(part[done].astype(object), whole[done].astype(object))


def test_a_lazy_frame_cannot_be_followed():
    frame = pytest.importorskip("dask.dataframe").from_pandas(pd.DataFrame({"xray": ["yes"]}), 1)
    with pytest.raises(bn2wme.EvidenceError, match="Dask's own"):
        bn2wme.Explainer(ASIA).explain_batch(frame, stop=threading.Event())


@pytest.mark.parametrize(
    ("option", "hook"), [("stop", True), ("stop", threading.Event), ("progress", True)]
)
def test_a_hook_of_the_wrong_kind_is_refused(option, hook):
    with pytest.raises(bn2wme.EvidenceError, match=f"{option} must be"):
        bn2wme.explain(ASIA, **{option: hook})


def test_the_log_says_how_a_query_ended(caplog):
    with caplog.at_level(logging.DEBUG, "bn2wme"):
        bn2wme.explain(ASIA, "lung=yes,either=no", drop="impossible")
        list(bn2wme.Explainer(ASIA).iter_explanations(k=2))
    assert "iter_explanations: complete" in caplog.text
    assert "dropping 1 of 2" in caplog.text and "explain: complete" in caplog.text


@pytest.mark.parametrize(
    ("content", "fields"),
    [
        (b"XRAY=maybe", ("xray", "maybe", ("yes", "no"))),
        (b'{"xray": "maybe"}', ("xray", "maybe", ("yes", "no"))),
        (b"xray=yes\nxray=no", ("xray", "no", ("yes", "no"))),
        (b"xrya=yes", ("xrya", None, None)),
        (b"", (None, None, None)),
    ],
)
def test_an_error_has_its_subject_as_fields(content, fields):
    with pytest.raises(bn2wme.EvidenceError) as caught:
        read_file(bn2wme.load(ASIA), content, drop=frozenset())
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.variable, error.value, error.states) == fields


@pytest.mark.parametrize(
    ("given", "value"), [([1], [1]), ("1,-1", "1,-1"), ({"yes": 1}, {"yes": 1}), ({"x": 1}, "x")]
)
def test_an_error_in_a_likelihood_has_the_same_fields(given, value):
    with pytest.raises(bn2wme.EvidenceError) as caught:
        bn2wme.explain(ASIA, likelihood={"XRAY": given})
    error = caught.value
    assert (error.variable, error.value, error.states) == ("xray", value, ("yes", "no"))


def test_a_dropped_float32_is_shown_as_it_prints():
    result = bn2wme.explain(ASIA, {"xray": np.float32(13.7)}, drop="unknown")
    assert str(result.dropped[0]) == "xray=13.7"
