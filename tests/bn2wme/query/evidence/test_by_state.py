import pandas as pd
import pytest

import bn2wme


def first_state_gets(states, values):
    """The cost and the likelihood factor of the first state, and the notes."""
    network = bn2wme.Network({"x": states}, {"x": [1] + [0] * (len(states) - 1)})
    priced = bn2wme.explain(network, cost={"x": values})
    weighed = bn2wme.explain(network, likelihood={"x": values})
    assert priced[0].cost == pytest.approx(weighed[0].joint)
    assert len(priced.notes) == len(weighed.notes)
    return priced[0].cost, len(priced.notes)


@pytest.mark.parametrize("index", [None, [0, 1], [0.0, 1.0]])
@pytest.mark.parametrize(
    "states", [["yes", "no"], ["no", "yes"], [True, False], ["a", "b"], [1, 2], [0, 1]], ids=str
)
def test_a_series_numbered_from_zero_goes_by_position(states, index):
    assert first_state_gets(states, pd.Series([5, 7], index)) == (5, 0)


@pytest.mark.parametrize(
    ("states", "values", "expected"),
    [
        (["yes", "no"], pd.Series({"no": 7, "yes": 5}), (5, 0)),
        (["yes", "no"], pd.Series({False: 7, True: 5}), (5, 0)),
        ([1, 0], pd.Series([7, 5], [0, 1]), (5, 0)),
        ([2, 1], pd.Series([7, 5], pd.RangeIndex(1, 3)), (5, 0)),
        (["no", "yes"], {1: 7, 0: 5}, (5, 0)),
        (["1", "0"], pd.Series([5, 7]), (5, 1)),
        (["yes", "no"], {0: 7, 1: 5}, (5, 1)),
    ],
)
def test_labels_go_by_name_with_a_note_where_they_could_be_positions(states, values, expected):
    assert first_state_gets(states, values) == expected


@pytest.mark.parametrize("values", [pd.Series([5, 7], [1, 0]), pd.Series([5])])
@pytest.mark.parametrize("option", ["cost", "likelihood"])
def test_other_numbers_in_a_series_are_never_truth_values(option, values):
    network = bn2wme.Network({"x": ["yes", "no"]}, {"x": [0.5, 0.5]})
    with pytest.raises(bn2wme.EvidenceError, match="ambiguous"):
        bn2wme.explain(network, **{option: {"x": values}})
