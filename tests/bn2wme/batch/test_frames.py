import math
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import bn2wme
from bn2wme import Explainer, Network
from bn2wme._batch import explanation_solver, pipeline
from tests.support import networks
from tests.support.batches import ASIA, MACHINE, random_cases

pytestmark = pytest.mark.filterwarnings("ignore:not variables")

FIGURES = ["rank", "status", "log10_joint", "posterior", "log10_evidence"]


@pytest.fixture(scope="module")
def asia():
    return Explainer(ASIA)


def independent(states):
    """Each variable's first state is its most probable, then its second, and so on."""
    weights = {name: 0.5 ** np.arange(len(its)) for name, its in states.items()}
    return Explainer(Network(states, [([n], w / w.sum()) for n, w in weights.items()]))


def random_options(rng, network):
    choices = {
        "k": int(rng.integers(1, 6)),
        "threshold": 0.0713,
        "log10_joint_threshold": -1.77,
        "mass": 0.613,
        "targets": networks.random_targets(rng, network),
        "likelihood": networks.random_likelihood(rng, network),
        "strategy": str(rng.choice(["best-first", "ncb", "cb"])),
    }
    options = {name: value for name, value in choices.items() if rng.random() < 0.35}
    if not {"targets", "mass"} & set(options) and rng.random() < 0.3:
        pairs = zip(network.variables, network.states, strict=True)
        options["cost"] = {name: rng.integers(9, size=len(states)) for name, states in pairs}
    if not {"threshold", "mass"} & set(options):
        options["posterior"] = [None, True, False][rng.integers(3)]
    return options


@pytest.mark.parametrize("seed", networks.seeds(120))
def test_each_row_equals_its_single_query_and_brute_force(seed):
    rng = np.random.default_rng(seed)
    network = networks.random_network(rng, 5)
    explainer, options = Explainer(network), random_options(rng, network)
    frame = random_cases(network, 8, seed)
    frame = frame.loc[:, rng.random(frame.shape[1]) < 0.8]
    result = explainer.explain_batch(frame, **options)
    assert result["row"].is_monotonic_increasing
    for row in range(len(frame)):
        lines, evidence = result[result["row"] == row], frame.iloc[row].dropna().to_dict()
        truth = networks.brute_force(
            network, evidence, options.get("likelihood"), options.get("targets")
        )
        assert set(lines["status"]) == {"complete" if truth else "impossible_evidence"}
        for name, state in evidence.items():
            assert set(lines[name]) == {state}
        single = explainer.explain(evidence, **options) if truth else []
        assert len(lines) == max(len(single), 1)
        assert lines["rank"].dropna().tolist() == list(range(1, len(single) + 1))
        seen = set()
        for line, expected in zip(lines.to_dict("records"), single, strict=False):
            assignment = frozenset((name, line[name]) for name in expected.assignment)
            seen.add(assignment)
            assert line["log10_joint"] == pytest.approx(expected.log10_joint, abs=1e-9)
            assert line["log10_joint"] == pytest.approx(truth[assignment], abs=1e-9)
            assert line.get("cost") == expected.cost
            posterior = math.nan if expected.posterior is None else expected.posterior
            assert line["posterior"] == pytest.approx(posterior, nan_ok=True)
        assert len(seen) == len(single)


@pytest.mark.parametrize("options", [{"k": 3}, {"k": 2, "targets": "fault_*"}])
def test_neither_threads_nor_slices_change_the_result(monkeypatch, options):
    explainer = Explainer(MACHINE)
    frame = random_cases(explainer.network, 300, share=0.08)
    expected = explainer.explain_batch(frame, **options)
    pd.testing.assert_frame_equal(explainer.explain_batch(frame, n_jobs=-1, **options), expected)
    monkeypatch.setattr(pipeline, "_MOST_CASES", 3)
    monkeypatch.setattr(pipeline, "_MOST_CELLS", 200)
    pd.testing.assert_frame_equal(explainer.explain_batch(frame, n_jobs=3, **options), expected)


def test_an_explainer_is_shared_by_threads_and_pickled():
    explainer = Explainer(MACHINE)
    frame = random_cases(explainer.network, 100)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(explainer.explain_batch, [frame] * 4))
    for result in results:
        pd.testing.assert_frame_equal(
            result, pickle.loads(pickle.dumps(explainer)).explain_batch(frame)
        )


def test_rows_that_mean_the_same_are_solved_once(asia, monkeypatch):
    counts, original = [], explanation_solver.solve_cases

    def counting(formula, query, cases, **options):
        counts.append(len(cases))
        return original(formula, query, cases, **options)

    monkeypatch.setattr(explanation_solver, "solve_cases", counting)
    frame = pd.DataFrame({"xray": ["yes", "no", " YES", "1.0", None, "?", "#1"] * 500})
    result = asia.explain_batch(frame)
    assert result["xray"].tolist() == ["yes", "no", "yes", "yes", "no", "no", "no"] * 500
    assert sum(counts) == 3


def test_rows_that_differ_in_one_of_many_columns_stay_apart():
    explainer = Explainer(networks.chain(150))
    cells = np.where(np.eye(150), "b", "a")
    result = explainer.explain_batch(pd.DataFrame(cells, columns=explainer.network.variables))
    assert (result[list(explainer.network.variables)].to_numpy() == cells).all()


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([5, 5, 2], name="visit"),
        pd.Index(["c", "a", "b"]),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 1), ("b", 0)], names=["site", "day"]),
        pd.date_range("2020-01-01", periods=3, tz="UTC"),
    ],
)
def test_order_and_index_are_kept_and_the_input_is_unchanged(asia, index):
    frame = pd.DataFrame({"xray": ["yes", "no", "yes"], "n": [3, 1, 2]}, index)
    before = frame.copy()
    result = asia.explain_batch(frame, k=2)
    pd.testing.assert_index_equal(result.index, index.repeat(2))
    assert result["row"].tolist() == [0, 0, 1, 1, 2, 2]
    assert result["n"].tolist() == [3, 3, 1, 1, 2, 2]
    result.iloc[0, 1] = 99
    pd.testing.assert_frame_equal(frame, before)


def test_an_empty_frame_has_the_same_columns_and_types(asia):
    frame = pd.DataFrame({"id": [1], "xray": ["yes"]})
    full, empty = asia.explain_batch(frame), asia.explain_batch(frame[:0])
    assert list(full) == ["row", "id", *FIGURES, *asia.network.variables, "message"]
    assert list(full["lung"].cat.categories) == ["yes", "no"]
    pd.testing.assert_frame_equal(empty, full[:0])
    assert asia.explain_batch(pd.DataFrame()).empty


def test_rows_without_columns_have_nothing_observed(asia):
    result = asia.explain_batch(pd.DataFrame(index=["a", "b"]))
    all_no = 0.99 * 0.99 * 0.5 * 0.99 * 0.7 * 0.95 * 0.9
    assert result["posterior"].tolist() == pytest.approx([all_no] * 2)


@pytest.mark.parametrize(
    "cells",
    [
        pd.array([1, 0, None], "Int64"),
        pd.array([True, False, None], "boolean"),
        pd.array([1.0, 0.0, None], "Float32"),
        pd.array(["1", "0", None], "string"),
        pd.array([1, 0, None], "int8[pyarrow]"),
        pd.Categorical(["Yes", "no", None], ["unused", "no", "Yes"]),
        pd.arrays.SparseArray([1, 0, np.nan]),
        np.array([1, 0, np.nan]),
        np.array([True, "no", pd.NaT], object),
        np.array([{"yes"}, 0, "NA"], object),
    ],
)
def test_any_type_of_column_is_evidence(asia, cells):
    result = asia.explain_batch(pd.DataFrame({"asia": cells}))
    assert (10 ** result["log10_evidence"]).tolist() == pytest.approx([0.01, 0.99, 1])


def test_names_and_states_come_back_as_the_same_objects():
    states = {("t", 0): [(0, 1), (1, 0)], 7: [10, 20], "b": [False, True], "m": [1, 2.5, "x"]}
    explainer = independent(states)
    frame = pd.DataFrame([[(1, 0), 20.0, 1, "x"], [None] * 4], dtype=object)
    frame.columns = pd.Index(list(states), tupleize_cols=False)
    result = explainer.explain_batch(frame)
    found = [list(map(repr, result[name].tolist())) for name in states]
    assert found == [["(1, 0)", "(0, 1)"], ["20", "10"], ["True", "False"], ["'x'", "1"]]


def test_states_that_are_equal_keep_their_own_types():
    result = independent({"n": [0, 1], "b": [False, True]}).explain_batch(pd.DataFrame(index=[0]))
    assert (repr(result["n"].tolist()), repr(result["b"].tolist())) == ("[0]", "[False]")


def test_tuple_names_may_be_a_multiindex():
    explainer = independent({("x", 0): ["a", "b"], ("x", 1): ["a", "b"]})
    result = explainer.explain_batch(pd.DataFrame({("x", 1): ["b"]}))
    assert (result[("x", 0)].item(), result[("x", 1)].item()) == ("a", "b")


def test_a_state_that_looks_missing_is_a_state():
    explainer = independent({"text": ["a", "None"], "object": ["a", None]})
    frame = pd.DataFrame({"text": ["None", None], "object": [None, np.nan]}, dtype=object)
    result = explainer.explain_batch(frame)
    assert result["text"].tolist() == ["None", "a"]
    assert result["object"].tolist() == [None, "a"]


def test_true_is_not_taken_for_the_number_one():
    frame = pd.DataFrame({"x": [1, True]}, dtype=object)
    result = independent({"x": [0, 1, 2]}).explain_batch(frame)
    assert result["status"].tolist() == ["complete", "bad_evidence"]


def test_a_variable_may_have_many_states():
    result = independent({"x": range(200)}).explain_batch(pd.DataFrame({"x": [199, 128, None]}))
    assert result["x"].tolist() == [199, 128, 0]


def test_bad_and_impossible_rows_do_not_stop_the_others(asia):
    frame = pd.DataFrame({"lung": ["ye", "yes", "yes", [1]], "either": ["no", "no", "yes", None]})
    result = asia.explain_batch(frame, k=2)
    statuses = ["bad_evidence", "impossible_evidence", "complete", "complete", "bad_evidence"]
    assert result["status"].tolist() == statuses
    assert "no state 'ye' (did you mean 'yes'?)" in result["message"].iloc[0]
    assert "lung=yes and either=no" in result["message"].iloc[1]
    assert result["message"].isna().tolist() == [False, False, True, True, False]
    assert result["either"].iloc[0] == "no"
    assert result.iloc[:2][["rank", "log10_joint", "posterior", "smoke"]].isna().all(axis=None)


def test_a_cell_may_rule_a_state_out():
    result = independent({"x": ["a", "b", "c"]}).explain_batch(pd.DataFrame({"x": ["!=a"]}), k=5)
    assert result["x"].tolist() == ["b", "c"]
    assert result["posterior"].tolist() == pytest.approx([2 / 3, 1 / 3])


def test_a_cell_may_rule_several_states_out():
    frame = pd.DataFrame({"x": [{"c", "d"}, None, ["!=a", "!=b", "!=c"]], "y": ["b", "b", None]})
    result = independent({"x": list("abcd"), "y": ["a", "b"]}).explain_batch(frame)
    assert result[["x", "y"]].to_numpy().tolist() == [["c", "b"], ["a", "b"], ["d", "a"]]


def test_two_columns_for_one_variable_must_agree(asia):
    rows = [["yes", None, 1, 2], [None, "yes", 3, 4], ["yes", "no", 5, 6], ["1", "yes", 7, 8]]
    result = asia.explain_batch(pd.DataFrame(rows, columns=["asia", "asia", "n", "n"]))
    assert result["asia"].dropna().tolist() == ["yes"] * 3
    assert "both 'yes' and 'no'" in result["message"].iloc[2]
    assert result["n"].to_numpy().tolist() == [[1, 2], [3, 4], [5, 6], [7, 8]]


def test_shared_evidence_holds_in_every_row(asia):
    frame = pd.DataFrame({"smoke": ["yes", None, "no"]})
    result = asia.explain_batch(frame, evidence={"smoke": "yes", "asia": "yes"})
    assert result["status"].tolist() == ["complete", "complete", "bad_evidence"]
    assert (10 ** result["log10_evidence"][:2]).tolist() == pytest.approx([0.005] * 2)


def test_columns_named_like_the_outputs_own_are_renamed():
    explainer = independent({"status": ["up", "down"], "status_": ["a", "b"]})
    frame = pd.DataFrame({"status": ["down"], "rank": [9], "rank_": [8]})
    with pytest.warns(UserWarning, match="'status' is now 'status__', 'rank' is now 'rank__'"):
        line = explainer.explain_batch(frame).iloc[0]
    assert line[["status", "status_", "status__"]].tolist() == ["complete", "a", "down"]
    assert line[["rank", "rank_", "rank__"]].tolist() == [1, 8, 9]


def test_other_columns_keep_their_types_and_get_one_note(asia):
    carried = {
        "smoker": pd.Categorical(["a", "b"], ordered=True),
        "when": pd.to_datetime(["2020-01-01", None], utc=True),
        "code": pd.Series(["007", None], dtype=object),
        "count": pd.array([1, None], "Int16"),
    }
    frame = pd.DataFrame({"xray": "yes", **carried}).rename_axis("tub")
    with pytest.warns(UserWarning, match=r"'smoker' \(did you mean 'smoke'\?\), 'when'") as notes:
        result = asia.explain_batch(frame)
    assert len(notes) == 1 and "'tub' is in the index" in str(notes[0].message)
    pd.testing.assert_frame_equal(result[list(carried)], frame[list(carried)])


def test_a_row_that_reaches_a_limit_says_so_and_the_next_is_answered():
    network = networks.chain(60)
    frame = pd.DataFrame([[None] * 60, ["a"] * 60], columns=network.variables)
    explainer = Explainer(network)
    result = explainer.explain_batch(frame, log10_joint_threshold=-99, memory_limit=1 << 20)
    first, last = result[result["row"] == 0], result[result["row"] == 1]
    assert set(first["status"]) == {"memory_limit"}
    assert "stopped at the memory limit" in first["message"].iloc[0]
    assert last["status"].tolist() == ["complete"]
    assert 10 ** last["log10_joint"].item() == pytest.approx(0.8 * 0.7**59)


def test_each_row_has_its_own_time_limit():
    network = networks.grid(30)
    frame = pd.DataFrame([[None] * 900, [0] * 900], columns=network.variables)
    result = Explainer(network).explain_batch(frame, time_limit=1)
    assert result["status"].tolist() == ["time_limit", "complete"]
    assert "no explanation left out has a joint above" in result["message"].iloc[0]


def test_earlier_rows_do_not_use_up_the_memory_limit(monkeypatch):
    monkeypatch.setattr(pipeline, "_SLICE_SECONDS", math.inf)
    monkeypatch.setattr(pipeline, "_MOST_CELLS", 1 << 30)
    explainer = Explainer(networks.chain(60))
    frame = random_cases(explainer.network, 80)
    result = explainer.explain_batch(frame, k=100, memory_limit=1 << 20)
    assert result["status"].tolist() == ["complete"] * 8000


def test_ctrl_c_leaves_no_thread_behind(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(pipeline.Matched, "release", interrupt)
    explainer = Explainer(MACHINE)
    with pytest.raises(KeyboardInterrupt):
        explainer.explain_batch(random_cases(explainer.network, 50), n_jobs=2)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("bn2wme")]


@pytest.mark.parametrize(
    ("frame", "options", "words"),
    [
        ("cases.csv", {}, "DataFrame"),
        (pd.DataFrame(), {"n_jobs": 0}, "n_jobs"),
        (pd.DataFrame(), {"k": 0}, "k must be"),
        (pd.DataFrame(), {"client": "somewhere"}, "Client"),
    ],
)
def test_wrong_arguments_are_named(asia, frame, options, words):
    with pytest.raises(bn2wme.Error, match=words):
        asia.explain_batch(frame, **options)


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize("repeated", [False, True])
def test_answers_too_large_to_hold_are_given_out_early_and_are_the_same(
    monkeypatch, n_jobs, repeated
):
    explainer = Explainer(networks.chain(60))
    frame = random_cases(explainer.network, 40)
    frame = pd.concat([frame] * (1 + repeated), ignore_index=True)
    expected = explainer.explain_batch(frame, k=300)
    monkeypatch.setattr(pipeline, "_SLICE_SECONDS", math.inf)
    monkeypatch.setattr(pipeline, "_MOST_CELLS", 1 << 30)
    monkeypatch.setattr("bn2wme._batch.solver._LEAST_HELD", 1)
    release, sizes = pipeline.Matched.release, []

    def measured(self, fresh):
        sizes.append(fresh.nbytes + sum(lines.nbytes for lines in self._kept))
        return release(self, fresh)

    monkeypatch.setattr(pipeline.Matched, "release", measured)
    found = explainer.explain_batch(frame, k=300, memory_limit=1 << 20, n_jobs=n_jobs)
    assert found[["row", "rank", "status"]].equals(expected[["row", "rank", "status"]])
    assert found["log10_joint"].tolist() == pytest.approx(expected["log10_joint"].tolist())
    assert max(sizes) < 1 << 20


@pytest.mark.parametrize("column", ["status", "lung"])
def test_changing_the_categories_of_one_result_changes_no_other(asia, column):
    frame = pd.DataFrame({"xray": ["yes"]})
    earlier, changed = asia.explain_batch(frame), asia.explain_batch(frame)
    changed[column].cat.categories.name = "mine"
    for other in earlier, asia.explain_batch(frame):
        assert other[column].cat.categories.name is None


def test_categories_are_the_networks_own_objects():
    states = [object(), object()]
    found = independent({"x": states, "y": [0, 1]}).explain_batch(pd.DataFrame({"y": [0]}))
    assert found["x"].cat.categories.tolist() == states
