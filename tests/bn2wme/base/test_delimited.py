import pytest

import bn2wme
from bn2wme._base.delimited import SplitError, best_rows, split_rows
from bn2wme._query.evidence import read_file
from tests.support.batches import ASIA, records, run_batch
from tests.support.networks import named


def test_each_row_comes_with_the_line_on_which_it_ends():
    rows = split_rows(["a, b\n", '"c\n', 'd",e\n', "\n"], ",", lines_above=10)
    assert list(rows) == [(11, ["a", "b"]), (13, ["c\nd", "e"]), (14, [])]


def test_an_open_quote_is_reported_where_its_row_begins():
    with pytest.raises(SplitError, match=r"^line 2: "):
        list(split_rows(["a,b\n", '"c,d\n', "e,f\n"], ",", strict=True))


def test_a_declared_delimiter_wins_a_tie():
    assert best_rows("a,b;c\n", len) == [(1, ["a", "b;c"])]
    assert best_rows("sep=;\na,b;c\n", len) == [(2, ["a,b", "c"])]


@pytest.mark.parametrize(
    ("top", "mark"), [("", ","), ("", ";"), ("", "\t"), ("", "|"), ("sep=:\n", ":")]
)
def test_cases_evidence_and_costs_take_the_same_delimiters(tmp_path, top, mark):
    network = bn2wme.load(ASIA)
    case = f"{top}xray{mark}dysp\nyes{mark}no\n"
    (row,) = records(run_batch(tmp_path, case).out)
    assert (row["xray"], row["dysp"]) == ("yes", "no")
    evidence = read_file(network, case.encode())
    (costs := tmp_path / "costs").write_text(f"{top}xray{mark}yes{mark}7\n")
    result = bn2wme.explain(network, evidence, cost=costs)
    assert (result.evidence, result[0].cost) == ({"xray": "yes", "dysp": "no"}, 7)


@pytest.mark.parametrize("state", ["1", "y", "+"])
def test_a_finding_about_a_variable_called_sep_is_never_dropped(state):
    network = named("Sep", "b", states=(state, "n"))
    assert read_file(network, f"Sep={state}\nb=n\n".encode()).observed == {0: 0, 1: 1}
    with pytest.raises(bn2wme.EvidenceError, match="line 2"):
        read_file(network, f"Sep={state}\nb,n\n".encode())
