"""Runs the parts of a diagnosis in turn, and shares the limits so that none starves the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from bn2wme._query.normal_states import NormalStates
from bn2wme._search.answer import Answer, Status
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.evidence_bounds import evidence_bounds, log10_sum_of, raised_by
from bn2wme._search.faults.merging import only_among
from bn2wme._search.faults.next_tests import rank_tests
from bn2wme._search.faults.results import DiagnosisAnswer, NextTest, Part, Suspect
from bn2wme._search.faults.retraction import retract
from bn2wme._search.faults.roles import Roles, doubtful_normal, with_likeliest
from bn2wme._search.faults.single_faults import ranked_faults, ranked_normal_states
from bn2wme._search.faults.sums import Distributions, Sums, by_variable, priors
from bn2wme._search.faults.suspects import find_suspects
from bn2wme._search.marginals import find_marginals
from bn2wme._search.run import whole_answer

# Each part's share of the time that is left when its turn comes, and its seconds where there is no
# time limit. The suspects and the tests need the faults' posteriors, so those get the most.
TURNS: dict[Part, tuple[float, float]] = {
    "explanations": (0.35, 30),
    "priors": (0.25, 10),
    "faults": (0.8, 10),
    "suspects": (0.5, 10),
    "tests": (1, 10),
}
MOST_RETRACTIONS = 3  # suspects without which the diagnosis is repeated


def diagnose(query: EncodedQuery, roles: Roles, budget: Budget) -> DiagnosisAnswer:
    """As much of the diagnosis as the limits allow. The query's targets are the faults."""
    *_, whole = diagnose_in_stages(query, roles, budget)
    return whole


def diagnose_in_stages(
    query: EncodedQuery, roles: Roles, budget: Budget
) -> Iterator[DiagnosisAnswer]:
    """The same, and before it an answer that `awaits_tests`, if all the rest is final by then."""
    return _Run(query, roles, budget).answers()


class _Run:
    def __init__(self, query: EncodedQuery, roles: Roles, budget: Budget) -> None:
        self._query, self._roles, self._budget = query, roles, budget
        self._unfinished: dict[Part, Status] = {}

    def answers(self) -> Iterator[DiagnosisAnswer]:
        query, roles, network = self._query, self._roles, self._query.network
        turn = self._turn("explanations")
        explanations, first_seconds = self._explanations(turn), turn.elapsed()
        if explanations.status == "impossible_evidence":
            yield DiagnosisAnswer(roles, explanations)
            return

        turn = self._turn("priors")
        before = priors(query.encoding, roles.faults, turn)
        self._close("priors", turn, finished=len(before) == len(roles.faults))
        normal = with_likeliest(roles.stated_normal, before)
        doubtful = doubtful_normal(roles.stated_normal, before)

        turn = self._turn("faults")
        marginals, pass_seconds = find_marginals(query, turn), turn.elapsed()
        if marginals.status == "impossible_evidence":
            yield DiagnosisAnswer(roles, marginals.outcome())
            return
        shares = by_variable(network, roles.faults, marginals.probabilities)
        after = {fault: its for fault, its in shares.items() if not math.isnan(its[0])}
        log10_evidence = marginals.log10_evidence

        faults = ranked_faults(network, after, before, normal)
        doubtful_states = {fault: normal[fault] for fault in sorted(doubtful)}
        answer = DiagnosisAnswer(
            roles,
            explanations,
            normal,
            faults,
            doubtful=doubtful,
            doubtful_states=ranked_normal_states(network, after, before, doubtful_states),
        )

        tests = tuple[NextTest, ...]()
        if marginals.status == "complete" and log10_evidence is not None:
            answer = replace(
                answer,
                explanations=replace(explanations, log10_evidence=log10_evidence),
                no_fault=self._no_fault(normal, log10_evidence),
                suspects=self._suspects(after, normal, pass_seconds),
            )
            if roles.tests and explanations.status == "complete" and not self._unfinished:
                yield replace(answer, awaits_tests=True)
            tests, status = rank_tests(query, roles, after, log10_evidence, self._turn("tests"))
            if status != "complete":
                self._unfinished["tests"] = status
        else:
            self._unfinished["faults"] = marginals.status
            if len(query.assumptions) + len(query.options.likelihoods) > 1:
                self._unfinished["suspects"] = marginals.status
            if roles.tests:
                self._unfinished["tests"] = marginals.status

        explanations = self._completed(explanations, first_seconds, log10_evidence)
        if explanations.status == "impossible_evidence":
            yield DiagnosisAnswer(roles, explanations)
            return
        ranked = {test.variable for test in tests}
        names = (network.variables[test] for test in roles.tests)
        yield replace(
            answer,
            explanations=explanations,
            tests=tests,
            unranked_tests=tuple(name for name in names if name not in ranked),
            unfinished=self._unfinished,
        )

    def _no_fault(self, normal: NormalStates, log10_evidence: float) -> float | None:
        """One sum with every abnormal state ruled out. None if a limit left it unknown."""
        query, turn = self._query, self._turn("faults")
        if len(normal) < len(self._roles.faults):
            return None
        if not all(normal.values()):
            return 0.0
        literals = [each for pair in normal.items() for each in only_among(query.encoding, *pair)]
        log10 = Sums(query.encoding, query.formula, query.assumptions, turn).log10_total(literals)
        self._close("faults", turn, finished=not math.isnan(log10))
        return None if math.isnan(log10) else 10 ** min(log10 - log10_evidence, 0.0)

    def _turn(self, part: Part) -> Budget:
        share, seconds = TURNS[part]
        if self._budget.seconds is None:
            return self._budget.at_most(seconds)
        return self._budget.share(share)

    def _close(self, part: Part, turn: Budget, *, finished: bool) -> None:
        if not finished:
            self._unfinished[part] = turn.reason()

    def _explanations(self, turn: Budget) -> Answer:
        """The search alone. P(evidence) comes with the faults' posteriors."""
        query = self._query
        options = replace(query.options, posterior=False)
        found = whole_answer(EncodedQuery(query.encoding, query.evidence, options), turn)
        return replace(found, query=query)

    def _completed(self, found: Answer, seconds: float, log10_evidence: float | None) -> Answer:
        """The explanations with P(evidence) or its bounds.

        A search that was cut short after so many seconds is repeated if more than that is left.
        """
        if found.status == "time_limit" and (self._budget.left().seconds or 0) > seconds:
            again = self._explanations(self._budget)
            found = again if (again.proved, len(again)) >= (found.proved, len(found)) else found
        if found.status not in ("complete", "impossible_evidence"):
            self._unfinished["explanations"] = found.status
        if log10_evidence is not None:
            return replace(found, log10_evidence=log10_evidence)
        if not len(found):
            return found
        bounds = evidence_bounds(self._query, None if self._budget.spent() else self._budget.left())
        bounds = raised_by(bounds, log10_sum_of(found.log10_joints))
        return replace(found, log10_evidence_bounds=bounds)

    def _suspects(
        self, posteriors: Distributions, normal: NormalStates, pass_seconds: float
    ) -> tuple[Suspect, ...]:
        turn = self._turn("suspects")
        found, finished = find_suspects(self._query, turn, pass_seconds)
        suspects = [suspect for suspect, _ in found]
        for at, (suspect, rest) in enumerate(found[:MOST_RETRACTIONS]):
            without = retract(rest, posteriors, normal, turn)
            suspects[at] = suspect._replace(without=without)
            finished &= without is not None
        self._close("suspects", turn, finished=finished)
        return tuple(suspects)
