import itertools
import math
import pickle
import shutil
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from sklearn import config_context
from sklearn.base import clone, is_classifier
from sklearn.ensemble import VotingClassifier
from sklearn.inspection import permutation_importance
from sklearn.metrics import get_scorer, log_loss, roc_auc_score
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import Binarizer

import bn2wme
from bn2wme import Classifier, EvidenceError, InputWarning, Network
from bn2wme._search.follow_ups import conflict
from tests.support import networks
from tests.support.batches import ASIA, random_cases
from tests.support.marginals import brute_force_marginals, wide_network


def signal(classes):
    """`near` tells the class by its position, right 8 times in 10. `noise` tells nothing."""
    size = len(classes)
    tells = np.where(np.eye(size), 0.8, 0.2 / (size - 1))
    return Network(
        {"noise": [0, 1], "kind": classes, "near": range(size)},
        {"noise": [0.5, 0.5], "kind": np.full(size, 1 / size), ("kind", "near"): tells},
    )


def labelled(labels):
    """Cases for `signal`, in each of which `near` is right."""
    near = np.arange(12) % len(labels)
    return pd.DataFrame({"near": near, "noise": np.arange(12) // 6}), np.array(labels)[near]


@pytest.mark.parametrize("seed", networks.seeds(15))
def test_probabilities_equal_brute_force_in_the_order_of_the_sorted_classes(seed):
    rng = np.random.default_rng(seed)
    drawn = networks.random_network(rng)
    states = {f"v{v}": rng.permutation(its).tolist() for v, its in enumerate(drawn.states)}
    tables = [([drawn.variables[v] for v in scope], values) for scope, values in drawn.tables]
    network = Network(states, tables, directed=drawn.directed)
    rows = random_cases(network, 10, seed).drop(columns="v0").to_dict("records")
    rows = [{name: cell for name, cell in row.items() if cell is not None} for row in rows]
    found = [brute_force_marginals(network, row)[0] for row in rows]
    rows = [row for row, marginals in zip(rows, found, strict=True) if marginals]
    classes = sorted(states["v0"])
    expected = [[marginals["v0"][each] for each in classes] for marginals in found if marginals]
    model = Classifier(network, "v0")
    assert model.classes_.tolist() == classes
    np.testing.assert_allclose(model.predict_proba(rows), np.reshape(expected, (-1, len(classes))))
    for label, chances in zip(model.predict(rows), expected, strict=True):
        assert chances[classes.index(label)] == pytest.approx(max(chances))


@pytest.mark.parametrize(
    ("states", "labels"),
    [
        (["yes", "no"], ["yes", "no"]),
        (["Yes", "no"], [True, False]),
        (["low", "mid", "high"], ["low", "mid", "high"]),
        ([3, 1, 2], [3, 1, 2]),
        (["1", "2", "10"], [1, 2, 10]),
        ([1, 2, 10], ["1", "2", "10"]),
        (["b", "C", "a"], ["b", "c", "a"]),
    ],
)
def test_metrics_read_each_probability_as_that_of_the_right_label(states, labels):
    X, y = labelled(labels)
    model = Classifier(signal(states), "kind").fit(X, y)
    chances = model.predict_proba(X)
    assert model.classes_.tolist() == sorted(labels)
    assert log_loss(y, chances) == pytest.approx(-math.log(0.8))
    assert roc_auc_score(y, chances if len(states) > 2 else chances[:, 1], multi_class="ovr") == 1
    assert get_scorer("accuracy")(model, X, y) == 1
    losses = cross_val_score(model, X, y, cv=2, scoring="neg_log_loss", error_score="raise")
    assert losses == pytest.approx([math.log(0.8)] * 2)


def test_numerals_whose_order_is_in_doubt_get_a_note_until_y_is_known():
    model, (X, y) = Classifier(signal(["1", "2", "10"]), "kind"), labelled([1, 2, 10])
    with pytest.warns(InputWarning, match="sorted as text"):
        model.predict_proba(X)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model.fit(X[:2], y[:2]).predict_proba(X)
    assert model.classes_.tolist() == [1, 2, 10]


def test_a_score_matches_labels_to_states_and_takes_weights():
    model, (X, y) = Classifier(signal(["yes", "no"]), "kind"), labelled([True, False])
    y[:3] = ~y[:3]
    assert model.score(X, y) == 0.75
    assert model.score(X, pl.Series(y), [3] * 3 + [1] * 9) == 0.5
    with pytest.raises(EvidenceError, match="sample_weight"):
        model.score(X, y, ["heavy"] * 12)
    with config_context(enable_metadata_routing=True):
        assert make_pipeline(model).score(X, y, sample_weight=[3] * 3 + [1] * 9) == 0.5


def test_permutation_importance_finds_the_feature_that_matters():
    X, y = labelled(["b", "a"])
    model = Classifier(signal(["b", "a"]), "kind", feature_names=X.columns)
    for table in (X, X.to_numpy()):
        near, noise = permutation_importance(model, table, y, random_state=0).importances_mean
        assert near > 0.2 and noise == 0


def test_it_survives_clone_pickling_a_pipeline_and_a_search(tmp_path):
    X, y = labelled(["b", "a"])
    model = Classifier(signal(["b", "a"]), "kind", feature_names=["near", "noise"])
    assert is_classifier(model) and clone(model).get_params()["feature_names"] == ["near", "noise"]
    pipeline = make_pipeline(Binarizer(threshold=2), clone(model)).fit(X * 5, y)
    assert pickle.loads(pickle.dumps(pipeline)).predict(X * 5).tolist() == y.tolist()
    grid = {"classifier__feature_names": [["noise", "near"], ["near", "noise"]]}
    assert GridSearchCV(pipeline, grid, cv=2).fit(X * 5, y).best_index_ == 1

    stored = pickle.dumps(Classifier(shutil.copy(ASIA, tmp_path), "lung"))
    (tmp_path / "asia.bif").unlink()
    assert pickle.loads(stored).predict_proba([{"smoke": "yes"}])[0] == pytest.approx([0.9, 0.1])


def test_changed_parameters_take_effect():
    model = Classifier(signal(["1", "2"]), "kind").fit(*labelled([1, 2]))
    model.set_params(network=ASIA, target="lung", evidence={"smoke": "yes"})
    assert model.classes_.tolist() == ["no", "yes"]
    assert model.predict_proba([{}])[0] == pytest.approx([0.9, 0.1])
    assert repr(model).endswith("target='lung', evidence={'smoke': 'yes'})")
    with pytest.raises(ValueError, match="did you mean 'target'"):
        model.set_params(targets="tub")


def test_tables_go_by_their_names_and_arrays_by_the_order_that_was_given():
    X, y = labelled(["b", "a"])
    model = Classifier(signal(["b", "a"]), "kind")
    assert not hasattr(model, "n_features_in_")
    with pytest.raises(EvidenceError, match="feature_names="):
        model.predict(X.to_numpy())
    assert model.fit(X).feature_names_in_.tolist() == ["near", "noise"]
    turned = X[["noise", "near"]]
    arrays = X.to_numpy(), X.to_numpy(np.float32), X.to_numpy().astype(str), X.to_numpy().tolist()
    for table in (*arrays, turned, pl.from_pandas(turned), pa.table(turned), turned.to_records()):
        assert model.predict(table).tolist() == y.tolist()
    for rows in (turned.itertuples(index=False), (row for _, row in turned.iterrows())):
        assert model.predict(list(rows)).tolist() == y.tolist()
    with pytest.raises(EvidenceError, match="sparse"):
        model.predict(sparse.csr_array(X.to_numpy()))
    for misfit in (np.zeros((3, 3)), np.zeros(2), [[0, 1], [0]]):
        with pytest.raises(EvidenceError, match="each of the 2 features"):
            model.predict(misfit)


@pytest.mark.parametrize("heading", ["lung", " LUNG"])
def test_a_column_for_the_target_is_ignored_with_a_note(heading):
    X = pd.DataFrame({"smoke": ["yes"], heading: ["yes"]})
    model = Classifier(ASIA, "lung").fit(X)
    for table in (X, X.to_numpy()):
        with pytest.warns(InputWarning, match="target 'lung', which is ignored"):
            assert model.predict_proba(table)[0] == pytest.approx([0.9, 0.1])


def test_columns_that_are_no_variables_get_a_note_or_an_error():
    model = Classifier(ASIA, "lung")
    with pytest.warns(InputWarning, match="ignored: 'smoker' .did you mean 'smoke'"):
        model.predict([{"smoker": "yes", "xray": "no"}])
    with pytest.raises(EvidenceError, match="no column of X"):
        model.predict(pd.DataFrame([["yes", "no"]]))


def test_a_row_without_an_answer_is_an_error_that_names_it():
    model = Classifier(ASIA, "lung")
    X = pd.DataFrame({"tub": ["no", "yes", "often"], "either": "no"}, ["a", "b", "c"])
    with pytest.raises(bn2wme.ImpossibleEvidenceError, match=r"row 1 \(index 'b'\).*2 rows.*drop="):
        model.predict(X)
    with pytest.raises(EvidenceError, match=r"row 1 \(index 'c'\).*no state 'often'.*drop="):
        model.predict(X.drop("b"))
    with pytest.raises(bn2wme.LimitError, match=r"row 0 .*raise time_limit"):
        Classifier(wide_network(), "x1599", time_limit=0.02).predict([{}])


def test_drop_is_passed_on_and_a_note_says_what_was_left_out():
    model = Classifier(ASIA, "lung", drop=("unknown", "impossible"))
    rows = [{"smoke": "no"}, {"smoke": "yes", "xray": "blurred"}, {"tub": "yes", "either": "no"}]
    with pytest.warns(InputWarning, match="from 2 rows of X, first 'xray=blurred' from row 1"):
        found = model.predict_proba(rows)[:, 1]
    assert found[:2] == pytest.approx([0.01, 0.1])
    assert found[2] in (pytest.approx(0), pytest.approx(0.055))  # by which of the two is dropped


@pytest.mark.parametrize(
    ("y", "words"),
    [
        (["a", "c"], "y must hold the target's states"),
        (["a", None], "no label in row 1"),
        (["a", "A"], "both 'a' and 'A'"),
        ([["a", "b"]] * 2, "one label for each case"),
        ([["a", "b"], ["a"]], "one label for each case"),
    ],
)
def test_labels_that_do_not_fit_are_refused(y, words):
    with pytest.raises(EvidenceError, match=words):
        Classifier(signal(["a", "b"]), "kind").fit([{}, {}], y)


def test_shapley_values_from_shap_equal_brute_force():
    import shap

    network, names = bn2wme.load(ASIA), ["xray", "smoke", "dysp", "asia"]
    X = np.array([[1.0, 1, 0, 0], [0, 1, 1, 1]])

    def value(row, known):
        evidence = {names[at]: "yes" if row[at] else "no" for at in known}
        return brute_force_marginals(network, evidence)[0]["lung"]["yes"]

    expected = np.zeros(X.shape)
    orders = list(itertools.permutations(range(len(names))))
    for (case, row), order in itertools.product(enumerate(X), orders):
        gains = np.diff([value(row, order[:count]) for count in range(len(order) + 1)])
        expected[case, list(order)] += gains / len(orders)

    model = Classifier(network, "lung", feature_names=names)
    found = shap.KernelExplainer(model.predict_proba, np.full((1, len(names)), np.nan))(X)
    np.testing.assert_allclose(found.values[..., 1], expected, atol=1e-9)
    assert found.base_values[:, 1] == pytest.approx(0.055)


@pytest.mark.parametrize(
    ("row", "fields"),
    [
        ({"KIND": "c"}, ("kind", "c", ("a", "b"))),
        ({"kind": ["a"]}, ("kind", "['a']", ("a", "b"))),
        ({"kind": "a", "KIND": "b"}, ("kind", "b", ("a", "b"))),
        ({"dose": 9.5}, ("dose", 9.5, ("0-1", "2-3"))),
    ],
)
def test_the_error_of_a_row_has_its_subject_as_fields(row, fields):
    states = {"kind": ["a", "b"], "dose": ["0-1", "2-3"], "y": [0, 1]}
    model = Classifier(Network(states, {name: [0.5, 0.5] for name in states}), "y")
    with pytest.raises(EvidenceError, match="row 2 of X") as caught:
        model.predict([{"kind": "a"}, {"kind": "a"}, row])
    assert (caught.value.variable, caught.value.value, caught.value.states) == fields


def test_the_error_of_an_impossible_row_has_its_conflict():
    with pytest.raises(bn2wme.ImpossibleEvidenceError) as caught:
        Classifier(ASIA, "lung").predict([{}, {}, {"tub": "yes", "either": "no", "xray": "no"}])
    assert sorted(map(str, caught.value.conflict)) == ["either=no", "tub=yes"]


def test_only_the_conflict_that_is_reported_is_sought(monkeypatch):
    searches, search = [], conflict.classify_empty
    monkeypatch.setattr(conflict, "classify_empty", lambda *a: searches.append(a) or search(*a))
    rows = [{"tub": "yes", "either": "no", "xray": xray} for xray in ("yes", "no")]
    with pytest.raises(bn2wme.ImpossibleEvidenceError, match="tub=yes and either=no cannot hold"):
        Classifier(ASIA, "smoke").predict(rows)
    assert len(searches) == 1


def test_parameters_that_can_be_read_only_once_are_kept():
    with open(ASIA) as file:
        model = Classifier(file, "lung", evidence=iter(["smoke=yes"]))
    for each in (model, model, clone(model).fit([{}]), pickle.loads(pickle.dumps(model))):
        assert each.predict_log_proba([{}])[0] == pytest.approx(np.log([0.9, 0.1]))


def test_intervals_that_sort_otherwise_as_text_get_a_note_until_y_is_known():
    bins = list(pd.IntervalIndex.from_breaks([5, 10, 15]))
    model, (X, y) = Classifier(signal(bins), "kind"), labelled(list(map(str, bins)))
    with pytest.warns(InputWarning, match="sorted by value"):
        model.predict_proba(X)
    assert log_loss(y, model.fit(X, y).predict_proba(X)) == pytest.approx(-math.log(0.8))


def test_a_renumbering_that_swaps_two_classes_gets_a_note():
    voting = VotingClassifier([("network", Classifier(signal(["Yes", "no"]), "kind"))])
    X, y = labelled(["Yes", "no"])
    with pytest.warns(InputWarning, match="swaps the classes"):
        voting.fit(X, y)
        assert voting.fit(X, y == "Yes").predict(X).tolist() == (y == "Yes").tolist()
