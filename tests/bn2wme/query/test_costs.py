import math

import numpy as np
import pytest

import bn2wme
from tests.support.cli import run
from tests.support.networks import (
    ASIA,
    brute_force,
    random_evidence,
    random_likelihood,
    random_network,
    random_targets,
    seeds,
)

COSTS = {"lung": {"yes": 10.5}, "bronc": {"yes": 2}}


@pytest.mark.parametrize("targeted", [False, True])
def test_the_front_is_what_brute_force_leaves_undominated(targeted):
    for seed in seeds(150):
        rng = np.random.default_rng(seed)
        network = random_network(rng, 6)
        evidence, likelihood = random_evidence(rng, network), random_likelihood(rng, network, 0.1)
        costs = {
            name: dict(zip(states, rng.integers(-2, 9, len(states)) / 2, strict=True))
            for name, states in zip(network.variables, network.states, strict=True)
        }
        targets = random_targets(rng, network) if targeted else None
        costs = {name: costs[name] for name in targets or costs}
        joints = brute_force(network, evidence, likelihood, targets)
        options = {"likelihood": likelihood, "cost": costs, "targets": targets}
        if not joints:
            with pytest.raises(bn2wme.ImpossibleEvidenceError):
                bn2wme.explain(network, evidence, posterior=False, **options)
            continue
        given = [] if targeted else evidence.items()
        price = {x: sum(costs[v][s] for v, s in [*x, *given]) for x in joints}
        front = []
        for x in sorted(joints, key=lambda x: (-round(joints[x], 8), price[x])):
            if price[x] < (front[-1][1] if front else math.inf):
                front.append((joints[x], price[x]))
        k = 2 if seed % 3 == 0 else None
        result = bn2wme.explain(network, evidence, k, **options)
        keys = [frozenset(e.assignment.items()) for e in result]
        for found in (
            [(e.log10_joint, e.cost) for e in result],
            [(joints[x], price[x]) for x in keys],
        ):
            assert np.array(found) == pytest.approx(np.array(front[:k]), abs=1e-7), seed


def test_a_threshold_cuts_the_front():
    front = bn2wme.explain(ASIA, "xray=yes,dysp=yes", cost=COSTS)
    cut = bn2wme.explain(ASIA, "xray=yes,dysp=yes", cost=COSTS, threshold=front[1].posterior)
    assert list(cut) == front[:2] and len(front) > 2
    assert cut.to_frame()["cost"].tolist() == [12.5, 10.5]


@pytest.mark.parametrize(
    "content",
    [
        b"lung,yes,10.5\nbronc,yes,2\n",
        b'{"lung": {"yes": 10.5}, "bronc": [2, 0]}',
        b"\xef\xbb\xbfPrices;;\r\nvariable;state;cost\r\n\r\nLung;yes;10,5\r\nbronc;TRUE;2\r\n",
        "variable\tstate\tcost\nlung\tyes\t10.5\n# cheap\nbronc\t#0\t2".encode("utf-16"),
    ],
)
def test_a_file_of_costs_is_read_as_people_save_it(tmp_path, content):
    (tmp_path / "costs").write_bytes(content)
    done = run("explain", ASIA, "-e", "xray=yes", "--cost", tmp_path / "costs", "--format", "json")
    assert done.json == bn2wme.explain(ASIA, "xray=yes", cost=COSTS).to_dict()
    assert done.json["explanations"][0]["cost"] == 12.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no cost"),
        ("lugn,yes,1", "line 1: .*did you mean 'lung'"),
        ("lung,yes,1\nlung,yes,2", "line 2: .*two costs"),
        ("lung,yes,much", "must be a number"),
        ("lung;yes;1,500", "must be a number"),
        ("lung,yes,inf", "must be a number"),
        ("lung,yes,1\nbronc,2", "line 2: there are 2 cells"),
        ('{"lung": 5}', "2 numbers"),
        ('{"lung": {"yes": 1, "yes": 2}}', "two costs"),
        ('{"lung": {"yes"', "cut off"),
    ],
)
def test_a_bad_file_of_costs_is_refused(tmp_path, text, message):
    (tmp_path / "costs").write_text(text)
    with pytest.raises(bn2wme.EvidenceError, match=f"costs: .*{message}"):
        bn2wme.explain(ASIA, cost=tmp_path / "costs")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mass": 0.5}, "do not combine with a mass"),
        ({"targets": "lung"}, "cost on 'bronc', but only targets"),
    ],
)
def test_costs_that_do_not_fit_the_query_are_refused(options, message):
    with pytest.raises(bn2wme.EvidenceError, match=message):
        bn2wme.explain(ASIA, cost=COSTS, **options)


def costs_in(tmp_path, text):
    """The cost of lung=yes with bronc=yes, and the notes."""
    (tmp_path / "costs").write_text(text)
    result = bn2wme.explain(ASIA, "lung=yes,bronc=yes", cost=tmp_path / "costs")
    return result[0].cost, result.notes


@pytest.mark.parametrize(
    "text",
    [
        "cost,variable,state\n10.5,lung,yes\n2,bronc,yes\n",
        "state,variable,cost\n#0,lung,10.5\n# dear\n#0,bronc,2\n",
        ",variable,state,cost\n0,lung,yes,10.5\n1,bronc,yes,2\n",
        "variable,state,hours,cost,remark\nlung,yes,7,10.5,\nbronc,yes,,2,in stock\n",
        "Prices;May\nRepair cost (EUR);Node;State;Remark\n10,5;lung;yes;a,b,c\n2;bronc;yes;\n",
        "variable,state,cost\n,,$\nlung,yes,10.5\nbronc,yes,2\n",
        "variable|state|value\nlung|yes|10.5\nbronc|yes|2\n",
        "cost,part,condition\n10.5,lung,yes\n2,bronc,yes\n",
        "lung;yes;12,375e0\nbronc;yes;0,125\n",
        "lung;yes;10.500\nbronc;yes;2.0\n",
        "lung,yes,10.500\nbronc,yes,2\n",
        "# a|b|c\n" * 7 + "lung,yes,10.5\nbronc,yes,2\n",
        "# lung;was;9\n" * 3 + "lung,yes,10.5\nbronc,yes,2\n",
    ],
)
def test_columns_are_found_by_their_headings_and_clear_numbers_are_read(tmp_path, text):
    assert costs_in(tmp_path, text) == (12.5, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lung;yes;1.800\nlung;no;250,5\n", "line 1: .*1.8 or 1800"),
        ("lung\tno\t250,5\nlung\tyes\t1.800\n", "line 2: .*1.8 or 1800"),
        ('lung,no,"250,5"\nlung,yes,-12.000\n', "-12 or -12000"),
        ("lung;yes;1.800\n", "semicolons"),
        ("variable,state,cost\nlugn,yes,\nlung,no,3\n", "line 2: .*did you mean 'lung'"),
        ("lugn,yes,n/a\nlung,no,3\n", "line 1: .*did you mean 'lung'"),
        ("lugn,yes\nlung,no,3\n", "line 1: there are 2 cells"),
        ("variable,state,cost\nlugn,yse,much\nlung,no,3\n", "line 2: .*did you mean 'lung'"),
        ("variable,state,cost\nlugn\nlung,no,3\n", "line 2: there is 1 cell"),
        ("variable,state,cost\nlung,yes,1,800\n", "line 2: there are 4 cells"),
        ("variable,state,cost,\nlung,yes,1,800\n", "line 2: there are 4 cells"),
        ("variable,state,old cost,new cost\nlung,yes,1,2\n", "do not say which columns"),
    ],
)
def test_a_doubtful_row_is_refused(tmp_path, text, message):
    with pytest.raises(bn2wme.EvidenceError, match=message):
        costs_in(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Knoten;Zustand;Preis\nlung;yes;1,5\n", "skipped"),
        ("lung\tyes\t1.500\n", "or 1500"),
        ("variable,state,cost code,amount\nlung,yes,1.5,10\n", "not from 'amount'"),
        ("lung,1,1.5\n", "not read as a position"),
    ],
)
def test_what_is_assumed_about_a_file_gets_a_note(tmp_path, text, words):
    with pytest.warns(bn2wme.InputWarning, match=words):
        assert costs_in(tmp_path, text)[0] == 1.5
