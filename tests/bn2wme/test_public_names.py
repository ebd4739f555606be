"""The public classes and functions, as pickles and tools that read annotations see them."""

import importlib
import inspect
import pickle
import typing
from collections.abc import Hashable

import pytest

import bn2wme
import wme_engine
from wme_engine.search import Limits, Report


@pytest.mark.parametrize(
    "thing",
    [
        bn2wme.Classifier.__init__,
        bn2wme.Classifier.fit,
        bn2wme.Classifier.predict_proba,
        bn2wme.Classifier.score,
        bn2wme.Factor,
        bn2wme.Fault,
        bn2wme.FaultChange,
        bn2wme.Finding,
        bn2wme.NextTest,
        bn2wme.Progress,
        bn2wme.Retraction,
        bn2wme.Suspect,
        bn2wme.Explainer.diagnose,
        bn2wme.Suggestion,
        bn2wme.Why,
        bn2wme.explain,
        bn2wme.load,
        bn2wme.Explainer.explain,
        bn2wme.Explainer.iter_explanations,
        bn2wme.Explainer.explain_batch,
        bn2wme.Explainer.marginals,
        bn2wme.Explainer.marginals_batch,
        bn2wme.Network.to_pgmpy,
        bn2wme.WMEInference.map_query,
        bn2wme.WMEInference.max_marginal,
        bn2wme.WMEInference.query,
        bn2wme.WMEInference.top_k,
        wme_engine.Formula,
        Limits,
        Report,
    ],
)
def test_annotations_can_be_evaluated(thing):
    assert typing.get_type_hints(thing).keys() == inspect.get_annotations(thing).keys()


def test_evaluated_annotations_are_the_real_types():
    assert typing.get_type_hints(bn2wme.Suggestion)["chances"] == dict[Hashable, float]
    assert typing.get_type_hints(bn2wme.explain)["return"] is bn2wme.Result


@pytest.mark.parametrize("name", ["blocks", "formulas", "search", "text_input"])
def test_the_engines_classes_are_pickled_under_their_public_module(name):
    module = importlib.import_module(f"wme_engine.{name}")
    classes = [each for each in map(vars(module).get, module.__all__) if inspect.isclass(each)]
    assert {each.__module__ for each in classes} == {module.__name__}
    assert pickle.loads(pickle.dumps(classes)) == classes
