"""Which variables are faults and tests, what is normal, and what tests cost."""

import pytest

from bn2wme import EvidenceError, Explainer, InputWarning, load
from bn2wme._search.budget import Budget
from bn2wme._search.encoding import Encoding
from bn2wme._search.faults.roles import normal_states
from tests.support.diagnoses import diagnose
from tests.support.networks import ASIA, MACHINE, grid
from wme_engine.search import Limits

MARKED = """<smile><nodes>
<cpt id="age"><state id="young"/><state id="old"/><probabilities>.6 .4</probabilities></cpt>
<cpt id="wear" diagtype="target"><state id="none"/><state id="light"/><state id="bad" fault="true"/>
  <parents>age</parents><probabilities>.1 .2 .7 .1 .1 .8</probabilities></cpt>
<cpt id="leak" diagtype="target"><state id="no" default="true"/><state id="yes"/>
  <probabilities>.3 .7</probabilities></cpt>
<cpt id="rust" diagtype="target"><state id="no"/><state id="yes"/>
  <probabilities>.2 .8</probabilities></cpt>
{tests}</nodes><observationcost><node id="a"><cost>10</cost></node>
<node id="b"><cost>-1</cost></node></observationcost></smile>"""
TEST = """<cpt id="{}" diagtype="observation" ranked="{}"><state id="no"/><state id="yes"/>
<parents>leak</parents><probabilities>{} {} .1 .9</probabilities></cpt>"""


def marked(tmp_path, ranked=("true", "true", "false")):
    rows = zip("abc", ranked, (0.9, 0.5, 0.7), (0.1, 0.5, 0.3), strict=True)
    path = tmp_path / "marked.xdsl"
    path.write_text(MARKED.format(tests="".join(TEST.format(*row) for row in rows)))
    return path


def names(tests):
    return [test.variable for test in tests]


def test_without_marks_faults_are_roots_and_tests_are_leaves():
    found = diagnose(ASIA, "asia=yes,xray=yes")
    assert found.normal == {"smoke": ("yes",)}  # the first of two that tie
    assert names(found.tests) == ["dysp"]
    assert found.defaults == {"faults": "roots", "tests": "leaves", "normal": "priors"}


def test_marks_give_faults_tests_normal_states_and_costs(tmp_path):
    found = diagnose(marked(tmp_path))
    assert found.normal == {"wear": ("none", "light"), "leak": ("no",), "rust": ("yes",)}
    assert [(test.variable, test.cost) for test in found.tests] == [("b", -1), ("a", 10)]
    assert found.defaults == {
        "faults": "marks",
        "tests": "marks",
        "normal": "marks and priors",
        "test_costs": "marks",
    }


def test_all_observations_are_tests_if_none_is_ranked(tmp_path):
    found = diagnose(marked(tmp_path, ["false"] * 3))
    assert names(found.tests) == ["b", "a", "c"]
    assert "tests without a cost are ranked after those with one: 'c'" in found.notes


def test_what_the_caller_gives_comes_before_the_marks(tmp_path):
    found = diagnose(marked(tmp_path), None, "leak", ["a", "c"], {"leak": "yes"}, {"a": 9, "c": 1})
    assert (found.normal, found.defaults) == ({"leak": ("yes",)}, {})
    assert names(found.tests) == ["c", "a"]


def test_normal_states_of_any_variables(tmp_path):
    found, _ = normal_states(Encoding(load(marked(tmp_path))), [0, 1, 2, 4], Budget(Limits()))
    assert found == {0: {0}, 1: {0, 1}, 2: {0}, 4: {1}}


@pytest.mark.parametrize(
    ("normal", "expected"),
    [
        ({"service": "due"}, ("due",)),
        ({"serv*": ["recent", "#1"]}, ("recent", "due")),
        ({"service": []}, ()),
        ("load=light,service=DUE", ("due",)),
        (["service=due", "s*=overdue"], ("due", "overdue")),
        ("service=", ()),
    ],
)
def test_ways_to_give_normal_states(normal, expected):
    assert diagnose(MACHINE, tests=[], normal=normal).normal["service"] == expected


def test_a_fault_is_never_a_test():
    with pytest.warns(InputWarning, match="never a test.*'lung'"):
        found = Explainer(ASIA).diagnose(faults="lung", tests=["lung", "xray"])
    assert names(found.tests) == ["xray"]


def test_what_is_not_used_gets_a_note():
    notes = diagnose(ASIA, normal={"lung": "no"}, test_costs={"tub": 1}).notes
    assert [note.split(",")[0] for note in notes] == [
        "only faults have normal states",
        "only tests have costs",
    ]


def test_free_tests_come_first_and_those_that_tell_nothing_last():
    costs = {"asia": 0, "dysp": 0, "xray": 100, "smoke": 1}
    found = diagnose(ASIA, None, "lung", [*costs, "either"], test_costs=costs)
    assert names(found.tests) == ["dysp", "smoke", "xray", "either", "asia"]


@pytest.mark.parametrize(
    "text",
    [
        "xray,2.5\ndysp,1\n",
        "# prices\nTest;Cost\nXRAY;2,5\ndysp;1\n",
        "remark,cost,variable\nslow,2.5,xray\n,1,dysp\n",
        "xray\t2.5\ndysp\t1\n",
        '{"xray": 2.5, "dysp": 1}',
    ],
)
def test_files_of_costs(text, tmp_path):
    (path := tmp_path / "costs").write_text(text)
    found = diagnose(ASIA, test_costs=path)
    assert {test.variable: test.cost for test in found.tests} == {"xray": 2.5, "dysp": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "gives no cost"),
        ("xray,1\nxray,2\n", "line 2: the test 'xray' has two costs"),
        ('{"xray": 1, "xray": 2}', "two costs"),
        ("xrey,1\ndysp,2\n", "line 1: .*did you mean 'xray'"),
        ("xray,2,5\n", "found 3 cells"),
        ("variable,cost\nxray,2,5\n", "found 3 cells"),
        ("xray\n", "found 1 cell"),
        ("xray,\n", "must be a number"),
        ("xray,-1\n", "from 0 up"),
        ("xray,nan\n", "from 0 up"),
        ("xray;1.800\n", "could be 1.8 or 1800"),
        ("variable,state,cost\nxray,yes,1\n", "column of states"),
        ("variable,cost,price\nxray,1,2\n", "two columns of costs"),
        ('{"xray": {"yes": 1}}', "must be a number"),
        ('{"xray": 1', "malformed"),
        ("[1]", "not a table"),
    ],
)
def test_bad_files_of_costs_are_refused(text, message, tmp_path):
    (path := tmp_path / "costs").write_text(text)
    with pytest.raises(EvidenceError, match=message):
        diagnose(ASIA, test_costs=path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"faults": []}, "list of faults is empty"),
        ({"faults": "lungs"}, "did you mean 'lung'"),
        ({"tests": "z*"}, "no variable fits"),
        ({"evidence": "asia=no,smoke=no"}, "no unobserved root"),
        ({"normal": "smoke"}, "write VAR=STATE"),
        ({"normal": "smoke!=no"}, "write VAR=STATE"),
        ({"normal": 3}, "write VAR=STATE"),
        ({"normal": {"smoke": "never"}}, "has no state 'never'"),
        ({"test_costs": [1, 2]}, "not a table"),
        ({"test_costs": {"xray": True}}, "must be a number"),
        ({"k": 0}, "k must be"),
    ],
)
def test_bad_choices_are_refused(options, message):
    with pytest.raises(EvidenceError, match=message):
        diagnose(ASIA, **options)


def test_a_markov_network_needs_its_faults_named():
    with pytest.raises(EvidenceError, match="name the faults"):
        diagnose(grid(2))
    found = diagnose(grid(2), faults="g0_0")
    assert (len(found.tests), found.defaults["tests"]) == (3, "all")
