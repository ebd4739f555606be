"""The steps before and after the search in a query, which `Explainer` and the server share.

Each `prepare_` function takes the arguments of the `Explainer` method of that name, and returns
those of the search. It issues no warning, and impossible evidence is no error until `possible`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from bn2wme._base.errors import ImpossibleEvidenceError
from bn2wme._query.costs import CostsLike
from bn2wme._query.evidence import Evidence, EvidenceLike, resolve
from bn2wme._query.normal_states import NormalLike
from bn2wme._query.options import (
    DiagnosisOptions,
    MarginalOptions,
    Options,
    QueryOptions,
    check_diagnosis_options,
    check_marginal_options,
    check_options,
)
from bn2wme._query.targets import TargetsLike
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget, hooked_budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.run import after_dropping

if TYPE_CHECKING:
    from bn2wme._search.faults.roles import Roles


def prepare_explain(
    encoding: Encoding, evidence: EvidenceLike | None, k: int | None, options: QueryOptions
) -> tuple[EncodedQuery, Budget]:
    """The arguments of `whole_answer`."""
    checked = check_options(encoding.network, k, options)
    findings, checked, budget = _begun(encoding, evidence, checked, searching=True)
    return EncodedQuery(encoding, findings, checked), budget


def prepare_marginals(
    encoding: Encoding,
    evidence: EvidenceLike | None,
    variables: TargetsLike | None,
    options: MarginalOptions,
) -> tuple[EncodedQuery, Budget]:
    """The arguments of `find_marginals`."""
    checked = check_marginal_options(encoding.network, variables, options)
    findings, checked, budget = _begun(encoding, evidence, checked)
    return EncodedQuery(encoding, findings, checked), budget


def prepare_diagnose(
    encoding: Encoding,
    evidence: EvidenceLike | None,
    k: int | None,
    options: DiagnosisOptions,
    *,
    faults: TargetsLike | None,
    tests: TargetsLike | None,
    normal: NormalLike | None,
    test_costs: CostsLike | None,
) -> tuple[EncodedQuery, Roles, Budget]:
    """The arguments of `diagnose`."""
    from bn2wme._search.faults.roles import choose_roles, query_over_faults

    checked = check_diagnosis_options(encoding.network, k, options)
    findings, checked, budget = _begun(encoding, evidence, checked)
    roles = choose_roles(findings, faults, tests, normal, test_costs)
    return query_over_faults(encoding, findings, checked, roles), roles, budget


def _begun(
    encoding: Encoding, evidence: EvidenceLike | None, options: Options, *, searching: bool = False
) -> tuple[Evidence, Options, Budget]:
    """The findings and options without what is dropped, and the budget that dropping drew on."""
    findings = resolve(encoding.network, evidence, options.drop)
    budget = hooked_budget(options.limits, options.hooks, searching=searching)
    findings, options = after_dropping(encoding, findings, options, budget)
    return findings, options, budget


def impossible_evidence_error(answer: Answer) -> ImpossibleEvidenceError:
    """The error, which names the findings that cannot hold together."""
    from bn2wme._output.text import printable
    from bn2wme._output.wording import impossibility

    error = ImpossibleEvidenceError(printable(impossibility(answer)))
    error.conflict = answer.conflict
    return error


def possible(answer: Answer) -> Answer:
    """The answer, unless its evidence is impossible, which raises that error."""
    if answer.status == "impossible_evidence":
        raise impossible_evidence_error(answer)
    return answer
