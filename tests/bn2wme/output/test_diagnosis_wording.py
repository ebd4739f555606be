"""The table and the pages of a diagnosis say what a list of abnormal states would hide."""

import csv
import io
import re
from dataclasses import replace

import pytest

from bn2wme import Diagnosis, Network, explain
from bn2wme._output.diagnosis_records import write_csv
from tests.support.diagnoses import diagnose
from tests.support.networks import ASIA

PLANT = Network(
    {"valve": ["open", "shut", "stuck"], "pump": ["ok", "worn"], "alarm": ["no", "yes"]},
    {
        "valve": [0.55, 0.35, 0.1],
        "pump": [0.97, 0.03],
        ("valve", "alarm"): [[0.95, 0.05], [0.95, 0.05], [0.4, 0.6]],
    },
)
DISEASES = Network(
    {"disease": ["a", "b", "c"], "sign": ["no", "yes"]},
    {"disease": [0.4, 0.3, 0.3], ("disease", "sign"): [[0, 1], [0.5, 0.5], [1 - 1e-7, 1e-7]]},
)


def views(found: Diagnosis) -> list[str]:
    """The table, the page and the notebook's fragment, without markup."""
    pages = [re.sub(r"<[^>]*>", "", page) for page in (found.to_html(), found._repr_html_())]
    return [found.to_table(width=400), *pages]


def test_several_normal_states_are_named_in_rows_and_summed_in_the_headline() -> None:
    found = diagnose(PLANT, normal={"valve": ["open", "shut"]})
    for view in views(found):
        assert f"Most likely, at {0.9 * 0.97:.1%}: no fault." in view
        assert view.count("no fault") == 1
        assert "valve=open (normal)" in view and "valve=shut (normal)" in view
    stream = io.StringIO()
    write_csv(stream, found._answer)
    rows = csv.DictReader(io.StringIO(stream.getvalue()))
    normal = [(row["rank"], row["state"]) for row in rows if row["relation"] == "normal"]
    assert normal == [("1", "open"), ("2", "shut"), ("4", "open"), ("5", "shut")]


def test_an_observed_root_that_is_not_normal_comes_first() -> None:
    found = diagnose(PLANT, "pump=worn")
    assert str(found).startswith("Observed: pump=worn.")
    for view in views(found):
        assert "Observed: pump=worn" in view and "no other fault" in view
        assert "Roots, taken as the faults (--fault" in view
    assert "Observed" not in str(diagnose(PLANT, "pump=ok"))
    assert "Observed" not in str(diagnose(PLANT, "pump=worn", normal="pump=worn"))


def test_the_commonest_disease_is_not_drawn_as_absent() -> None:
    page = diagnose(DISEASES, "sign=yes").to_html()
    assert '"box explained doubtful" data-id="0"' in page and "only taken as normal" in page
    assert "only taken" not in diagnose(DISEASES, "sign=yes", normal="disease=a").to_html()


def test_the_commonest_disease_is_not_called_no_fault() -> None:
    found = diagnose(DISEASES, "sign=yes")
    assert str(found).startswith(f"Most likely, at {0.4 / 0.55:.1%}: disease=a, taken as normal")
    for view in views(found) + views(explain(DISEASES, "sign=yes", targets="disease")):
        assert "disease=a, taken as normal" in view and "--normal disease=" in view
        assert "no fault" not in view and "all normal" not in view
    assert "taken as normal" not in str(diagnose(DISEASES, "sign=yes", normal="disease=a"))


def test_faults_at_their_priors_are_folded_and_several_states_get_a_total() -> None:
    found = diagnose(PLANT, "alarm=yes")
    for view in views(found):
        assert "and 1 fault not moved by the evidence, from 3.00% down" in view
    assert f"{0.0775 / 0.105:.1%}  45.0%  valve in any abnormal state" in str(found)
    assert "not moved" not in found.to_table(full=True) + str(diagnose(PLANT))


def test_the_likeliest_fault_is_in_view_even_at_its_prior() -> None:
    found = diagnose(PLANT, "alarm=yes", normal="pump=worn")
    assert str(found).splitlines()[1].split() == ["97.0%", "97.0%", "pump=ok"]
    assert not any("not moved" in view for view in views(found))


def test_a_disease_taken_as_normal_gets_no_total_and_is_listed_in_the_records() -> None:
    found = diagnose(DISEASES, "sign=yes")
    assert not any("any abnormal state" in view for view in views(found))
    [state] = found.to_dict()["taken_as_normal"]
    assert state == pytest.approx(
        {"variable": "disease", "state": "a", "posterior": 0.4 / 0.55, "prior": 0.4}
    )
    assert "taken_as_normal" not in diagnose(PLANT).to_dict()
    stream = io.StringIO()
    write_csv(stream, found._answer)
    assert "taken_as_normal,,disease,,a,0.727" in stream.getvalue()


def test_a_tiny_posterior_is_a_percentage_too() -> None:
    for view in views(diagnose(DISEASES, "sign=yes")):
        assert view.count("5.45e-6%") >= 2 and "5.45e-8" not in view


@pytest.mark.parametrize("status", ["time_limit", "memory_limit"])
def test_the_advice_names_a_memory_limit_that_was_given(status: str) -> None:
    for limit in (None, 1 << 30):
        answer = replace(diagnose(PLANT, memory_limit=limit)._answer, unfinished={"tests": status})
        assert ("--memory-limit" in str(Diagnosis(answer))) == (limit is not None)


def test_an_observed_fault_is_called_a_fault() -> None:
    [note] = diagnose(ASIA, "lung=yes", faults="lung,tub").notes
    assert "observes the fault" in note and "target" not in note
