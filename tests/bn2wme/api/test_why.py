"""A `Why` prints as the command line's tables do, and is still a pair."""

import pickle

import bn2wme
from tests.support.cli import run
from tests.support.networks import ASIA


def test_it_prints_what_the_command_line_does(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    why = bn2wme.explain(ASIA, "xray=yes,dysp=yes", 3).why()
    table = run("explain", ASIA, "-e", "xray=yes,dysp=yes", "-k", 3, "--why").out
    assert (
        str(why).startswith("Why rank 2")
        and str(why).split() == table.split()[-len(str(why).split()) :]
    )
    again = pickle.loads(pickle.dumps(why))
    assert (again, str(again), type(again)) == (why, str(why), bn2wme.Why)


def test_one_made_from_its_fields_prints_the_same_ratios():
    why = bn2wme.explain(ASIA, "xray=yes", 2).why()
    factors, support = why
    assert str(bn2wme.Why(factors, support)).splitlines()[0] == str(why).splitlines()[0]


def test_one_explanation_has_no_reasons():
    why = bn2wme.explain(ASIA).why()
    assert "no runner-up" in str(why) and "no runner-up" in why._repr_html_()
