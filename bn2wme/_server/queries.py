"""Answers checked keywords on one encoded network, which all the threads share.

Each query is prepared as for the `Explainer` method of its name. As on the command line, impossible
evidence is an answer here and not an exception, and notes are not issued as warnings.
"""

from __future__ import annotations

import io
from dataclasses import replace
from typing import Any

from bn2wme._api.steps import prepare_diagnose, prepare_explain, prepare_marginals
from bn2wme._network import Network
from bn2wme._output import diagnosis_records, marginal_records, records
from bn2wme._query.options import StopEvent
from bn2wme._search.budget import Budget
from bn2wme._search.commentary import Commentary
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.faults.roles import Roles
from bn2wme._search.faults.run import diagnose
from bn2wme._search.marginals import find_marginals
from bn2wme._search.run import whole_answer
from bn2wme._server.metering import metered
from bn2wme._server.refusal import Refusal
from bn2wme._server.settings import BYTES_PER_STATE, DiagnosisDefaults, ServerLimits, default_k

_ROLES = ("faults", "tests", "normal", "test_costs")


class Queries:
    """The queries of one server. It keeps nothing from one to the next."""

    def __init__(self, network: Network, limits: ServerLimits, defaults: DiagnosisDefaults) -> None:
        self.network, self.limits, self.defaults = network, limits, defaults
        self._encoding = Encoding(network)
        states = (state for its in network.states for state in its)
        self._names = frozenset(map(str, [*network.variables, *states]))

    def explain(self, given: dict[str, Any], stop: StopEvent) -> str:
        """What `bn2wme explain --format json` writes."""
        chosen = self._with_limits(given, stop)
        evidence, k = chosen.pop("evidence", None), chosen.pop("k", None)
        query, budget = prepare_explain(self._encoding, evidence, k, chosen)
        most = self._most_explanations(query)
        if query.options.k is None:  # one more than the limit shows that the list is too long
            query = EncodedQuery(self._encoding, query.evidence, replace(query.options, k=most + 1))
        answer = whole_answer(query, budget)
        if len(answer) > most:
            raise Refusal(
                f"there are more than {most:,} such explanations, which is the most that this "
                "server lists; give k too, or ask for fewer"
            )
        text = io.StringIO()
        writer = records.Json(text, query)
        writer.page(answer)
        writer.finish(answer, Commentary())
        return text.getvalue()

    def marginals(self, given: dict[str, Any], stop: StopEvent) -> str:
        """What `bn2wme marginals --format json` writes."""
        chosen = self._with_limits(given, stop)
        evidence, variables = chosen.pop("evidence", None), chosen.pop("variables", None)
        answer = find_marginals(*prepare_marginals(self._encoding, evidence, variables, chosen))
        text = io.StringIO()
        marginal_records.write_json(text, answer)
        return text.getvalue()

    def diagnose(self, given: dict[str, Any], stop: StopEvent) -> str:
        """What `bn2wme diagnose --format json` writes."""
        text = io.StringIO()
        diagnosis_records.write_json(text, diagnose(*self.prepared_diagnosis(given, stop)))
        return text.getvalue()

    def prepared_diagnosis(
        self, given: dict[str, Any], stop: StopEvent
    ) -> tuple[EncodedQuery, Roles, Budget]:
        """The arguments of `diagnose`, within this server's limits."""
        chosen = self._with_limits(given, stop)
        evidence = chosen.pop("evidence", None)
        k = chosen.pop("k", default_k(self.defaults, self.limits))
        named = {role: chosen.pop(role, self.defaults.get(role)) for role in _ROLES}
        query, roles, budget = prepare_diagnose(self._encoding, evidence, k, chosen, **named)
        self._most_explanations(query)
        return query, roles, budget

    def _with_limits(self, given: dict[str, Any], stop: StopEvent) -> Any:
        assert not any(isinstance(given.get(name), str) for name in ("cost", "test_costs"))
        limits = self.limits
        return {
            "time_limit": limits.time_limit,
            "memory_limit": limits.memory_limit,
            "threads": limits.threads,
            **metered(given, self._names),
            "stop": stop,
        }

    def _most_explanations(self, query: EncodedQuery) -> int:
        """How many explanations a reply has room for. A k above that is refused."""
        count = len(query.explained)
        room = max(self.limits.memory_limit // BYTES_PER_STATE // max(count, 1), 1)
        if (query.options.k or 0) > room:
            raise Refusal(
                f"k can be at most {room:,} here, since a reply with more explanations of "
                f"{count:,} variables would pass this server's limit on memory (--memory-limit)"
            )
        return min(room, self.limits.k)
