"""A stand-in for pgmpy's `VariableElimination`.

>>> inference = WMEInference("datasets/asia.bif")
>>> inference.map_query(["lung", "bronc"], evidence={"dysp": "yes"})
{'lung': 'no', 'bronc': 'yes'}
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from bn2wme._api.explainer import Explainer, encoded_query
from bn2wme._api.pgmpy_evidence import resolve_as_pgmpy
from bn2wme._api.pgmpy_factors import joint_factor, largest_max_marginal, marginal_factors
from bn2wme._api.result import Result
from bn2wme._base.errors import EvidenceError, LimitError, stopped_at
from bn2wme._base.hints import DiscreteFactor, Unpack
from bn2wme._base.quoting import listing, quote
from bn2wme._network import Network, NetworkLike
from bn2wme._network.pgmpy_models import is_model, snapshot
from bn2wme._query.evidence import Drop, Evidence, EvidenceLike, match_variable, resolve_likelihood
from bn2wme._query.options import CommonOptions, check_drop, check_options
from bn2wme._search.encoded_query import EncodedQuery


class WMEInference:
    """pgmpy's `query`, `map_query` and `max_marginal`, and the k best as well.

    Args:
        model: A pgmpy model, a `Network` or a path. As in pgmpy, each query sees the model as it
            then is. A file is read only once.

    Attributes:
        model: What was given. Queries never modify it.
    """

    def __init__(self, model: NetworkLike) -> None:
        self.model = model
        self._explainer = Explainer(model)
        self._encoded = _contents(model)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._encoded = state.get("_encoded", None if is_model(self.model) else self.model)

    def query(
        self,
        variables: Iterable[Hashable],
        evidence: EvidenceLike | None = None,
        virtual_evidence: Iterable[DiscreteFactor] | None = None,
        elimination_order: str | Iterable[Hashable] | None = "greedy",
        joint: bool = True,
        show_progress: bool = True,
    ) -> DiscreteFactor | dict[Hashable, DiscreteFactor]:
        """The posterior of `variables`. As in pgmpy, that of a Markov network is not normalised.

        Args:
            variables: At least one. The factor's axes are in this order.
            evidence: As for `map_query`.
            virtual_evidence: As for `map_query`.
            elimination_order: Accepted and ignored; it cannot change the answer.
            joint: True for one factor over them all, and False for a dict with a factor for each.
            show_progress: Accepted and ignored.

        Raises:
            EvidenceError: A ValueError: an argument does not fit the model.
            ImpossibleEvidenceError: The evidence has probability zero.
            LimitError: The answer does not fit in the default memory limit.
        """
        explainer = self._current_explainer()
        network = explainer.network
        asked, resolved, likelihood = _arguments(network, variables, evidence, virtual_evidence)
        if not asked:
            raise EvidenceError("`variables` must contain at least one variable")
        if len(set(asked)) < len(asked):
            repeated = [network.variables[v] for v, count in Counter(asked).items() if count > 1]
            raise EvidenceError(f"`variables` repeats {listing(repeated)}; name each once")
        query = _targeted_query(explainer, asked, resolved, likelihood)
        if joint and len(asked) > 1:
            return joint_factor(query, asked)
        factors = marginal_factors(query, asked)
        return factors.popitem()[1] if joint else factors

    def max_marginal(
        self,
        variables: Iterable[Hashable] | None = None,
        evidence: EvidenceLike | None = None,
        elimination_order: str | Iterable[Hashable] | None = "MinFill",
        show_progress: bool = True,
    ) -> float:
        """The largest entry of the table of `variables` when the others are maximised out.

        As in pgmpy, a Bayesian network first loses its barren variables, and its table is
        normalised. The arguments and the errors are those of `map_query`.
        """
        explainer = self._current_explainer()
        asked, resolved, _ = _arguments(explainer.network, variables, evidence, None)
        return largest_max_marginal(_targeted_query(explainer, asked, resolved, {}))

    def map_query(
        self,
        variables: Iterable[Hashable] | None = None,
        evidence: EvidenceLike | None = None,
        virtual_evidence: Iterable[DiscreteFactor] | None = None,
        elimination_order: str | Iterable[Hashable] | None = "MinFill",
        show_progress: bool = True,
    ) -> dict[Hashable, Hashable]:
        """The most probable states of `variables` together, with the other variables summed out.

        Args:
            variables: None or an empty list means every variable that is not observed.
            evidence: `{variable: state}`. An integer that is not a state is a position.
            virtual_evidence: A `TabularCPD` or `DiscreteFactor` on one variable for each
                uncertain finding, holding its likelihood under each state.
            elimination_order: Accepted and ignored; it cannot change the answer.
            show_progress: Accepted and ignored.

        Raises:
            EvidenceError: A ValueError: an argument does not fit the model.
            ImpossibleEvidenceError: The evidence has probability zero.
            LimitError: The answer could not be proved within the default memory limit.
        """
        result = self.top_k(1, variables, evidence, virtual_evidence, posterior=False)
        if result.status != "complete":
            raise LimitError(
                f"{stopped_at(result.status)} without a proved answer; "
                "top_k takes a higher memory_limit, and returns the best found"
            )
        return dict(result[0].assignment)

    def top_k(
        self,
        k: int,
        variables: Iterable[Hashable] | None = None,
        evidence: EvidenceLike | None = None,
        virtual_evidence: Iterable[DiscreteFactor] | None = None,
        **options: Unpack[CommonOptions],
    ) -> Result:
        """The k best answers to `map_query`, best first. The options are those of `explain`."""
        explainer = self._current_explainer()
        network = explainer.network
        drop = options["drop"] = check_drop(options.get("drop"))
        asked, resolved, likelihood = _arguments(
            network, variables, evidence, virtual_evidence, drop or None
        )
        hidden = len(network.variables) - len(resolved.observed) - len(set(asked))
        is_partial = hidden or options.get("target_causes") or "impossible" in drop
        targets = [network.variables[v] for v in asked] if asked and is_partial else None
        return explainer.explain(resolved, k, targets=targets, likelihood=likelihood, **options)

    def _current_explainer(self) -> Explainer:
        """The model is encoded again if it has been changed or replaced since the last query."""
        if (contents := _contents(self.model)) != self._encoded:
            self._explainer = Explainer(self.model)
            self._encoded = contents
        return self._explainer


def _contents(model: NetworkLike) -> object:
    return snapshot(model) if is_model(model) else model


def _arguments(
    network: Network,
    variables: Iterable[Hashable] | None,
    evidence: EvidenceLike | None,
    virtual_evidence: Iterable[DiscreteFactor] | None,
    drop: Drop | None = None,
) -> tuple[list[int], Evidence, dict[Hashable, Any]]:
    """The variables asked about, the evidence and the likelihoods, from pgmpy's arguments."""
    if isinstance(variables, str):
        raise TypeError(f"variables must be a list, such as [{quote(variables)}]")
    resolved = resolve_as_pgmpy(network, evidence, drop)
    asked = [match_variable(network, name) for name in (() if variables is None else variables)]
    if both := [network.variables[v] for v in asked if v in resolved.observed]:
        raise EvidenceError(f"{listing(both)} cannot be in both `variables` and `evidence`")
    notes = list(resolved.notes)
    likelihood = _likelihood(network, () if virtual_evidence is None else virtual_evidence, notes)
    return asked, replace(resolved, notes=tuple(notes)), likelihood


def _targeted_query(
    explainer: Explainer, asked: list[int], evidence: Evidence, likelihood: dict[Hashable, Any]
) -> EncodedQuery:
    targets = [explainer.network.variables[variable] for variable in asked] or None
    options = check_options(explainer.network, 1, {"targets": targets, "likelihood": likelihood})
    return encoded_query(explainer, evidence, options)


def _likelihood(
    network: Network, virtual_evidence: Iterable[DiscreteFactor], notes: list[str]
) -> dict[Hashable, Any]:
    """Named values go by their names. Unnamed ones, which pgmpy numbers, go by position."""
    if not isinstance(virtual_evidence, Iterable):
        raise EvidenceError("virtual_evidence must be a list; put the table in one")
    likelihood: dict[Hashable, Any] = {}
    for table in virtual_evidence:
        if not hasattr(table, "state_names") or len(getattr(table, "variables", ())) != 1:
            raise EvidenceError(
                "each item of virtual_evidence must be a TabularCPD or DiscreteFactor on one "
                f"variable, not {quote(repr(table))}"
            )
        name, values = table.variables[0], table.values.tolist()
        variable, names = match_variable(network, name), list(table.state_names[name])
        states = network.states[variable]
        numbered = names == list(range(len(names))) and not _has_booleans(names)
        named = not numbered or ({*names} == {*states} and not _has_booleans(states))
        given = dict(zip(names, values, strict=True)) if named else values
        factors = resolve_likelihood(network, {name: given}, notes)[variable]
        name = network.variables[variable]
        likelihood[name] = np.multiply(likelihood.get(name, 1.0), factors)
    return likelihood


def _has_booleans(states: Iterable[Hashable]) -> bool:
    """Comparing would not tell, since False equals 0 and True equals 1."""
    return any(isinstance(state, bool | np.bool_) for state in states)
