"""Which variables of a large network are drawn."""

import itertools
import re

import pytest

import bn2wme
from bn2wme._search import bearing

SAME, FAINT = [[0.99, 0.01], [0.01, 0.99]], [[0.5, 0.5], [0.499, 0.501]]
PATHS = {fault: [fault, *(f"{fault}_{step}" for step in range(5))] for fault in ("f", "g")}
NEAR = [f"near{i}" for i in range(60)]
EVIDENCE = {"f_4": 1, "g_4": 0, **dict.fromkeys(NEAR, 0)}


@pytest.fixture(scope="module")
def explainer():
    """Two faults that show five links away. Many findings next to `f` say almost nothing of it."""
    tables = {"f": [0.9, 0.1], "g": [0.9, 0.1]} | {("f", name): FAINT for name in NEAR}
    tables |= {link: SAME for path in PATHS.values() for link in itertools.pairwise(path)}
    states = dict.fromkeys([*PATHS["f"], *PATHS["g"], *NEAR], (0, 1))
    return bn2wme.Explainer(bn2wme.Network(states, tables))


def drawn(html):
    """The variables in the first drawing."""
    return set(re.findall(r"<title>(\w+)</title><rect", html.partition("</figure>")[0]))


def test_a_fault_is_drawn_with_the_path_to_the_finding_that_bears_on_it(explainer):
    assert drawn(explainer.diagnose(EVIDENCE).to_html()) == set(PATHS["f"])
    assert drawn(explainer.explain(EVIDENCE, 3, targets="f,g").to_html()) == set(PATHS["f"])


def test_without_time_to_weigh_them_the_nearest_findings_are_drawn(explainer, monkeypatch):
    monkeypatch.setattr(bearing, "_SECONDS", 0)
    first, *others = sorted(drawn(explainer.diagnose(EVIDENCE).to_html()))
    assert first == "f" and others and set(others) < set(NEAR)


def test_a_difference_without_findings_of_its_own_is_joined_to_some_by_a_common_cause(explainer):
    evidence = {name: state for name, state in EVIDENCE.items() if name != "near0"}
    shown = drawn(explainer.explain(evidence, 2).to_html())
    assert {"near0", "f"} < shown and shown & evidence.keys()
