"""What is written beside the explanations, and the two parts of it that depend on roles.

With targets, a person is shown each explanation's abnormal states, and is advised to observe real
tests. Both follow the defaults of a diagnosis. Its modules are imported only when they are needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from bn2wme._base.errors import EvidenceError, LimitError
from bn2wme._network import Network
from bn2wme._query.targets import TargetsLike, named_variables
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.follow_ups.results import Reasons, Suggestion
from bn2wme._search.follow_ups.suggest import gains, most_telling

if TYPE_CHECKING:
    from bn2wme._query.normal_states import NormalStates

SUGGESTIONS = 5  # how many there are unless the caller says

# Finding the normal states takes at most these seconds and this share of the time that is left.
_NORMAL_SECONDS, _NORMAL_SHARE = 1, 0.1


class Advice(NamedTuple):
    """What to observe next, best first.

    Attributes:
        suggestions: Among the tests that the caller named, or else among all the variables.
        tests_source: `given` if the caller named tests. Otherwise, with targets, where the default
            tests came from: `marks`, `leaves` or `all`.
        among_default_tests: With targets and no named tests, the best of the default ones.
    """

    suggestions: list[Suggestion]
    tests_source: str | None = None
    among_default_tests: list[Suggestion] | None = None


class NormalTargets(NamedTuple):
    """The normal states of every target, and the targets whose assumed one may be a disease."""

    states: NormalStates
    doubtful: frozenset[int]


class Commentary(NamedTuple):
    """What is written beside the explanations. None where it was not asked, or is not known."""

    tied: bool | None = None
    why: Reasons | None = None
    advice: Advice | None = None
    has_runner_up: bool | None = None
    unfinished: tuple[str, ...] = ()  # which of `why` and `suggestions` a limit cut short
    normal: NormalTargets | None = None


def named_tests(network: Network, tests: TargetsLike | None) -> list[int] | None:
    """The variables that these names or patterns stand for."""
    if tests is None:
        return None
    if not (named := named_variables(network, tests)):
        raise EvidenceError("the list of tests is empty; name a variable, or leave it out")
    return named


def advise(
    answer: Answer, count: int, tests: Sequence[int] | None, budget: Budget
) -> tuple[Advice, LimitError | None]:
    """Up to `count` suggestions. If a limit is returned too, only targets were ranked."""
    query = answer.query
    found, stop = gains(answer, tests, budget)
    best = most_telling(query.network, found, count)
    if tests is not None or query.options.targets is None:
        return Advice(best, None if tests is None else "given"), stop
    from bn2wme._search.faults.roles import choose_tests

    default_tests, source = choose_tests(query.evidence, None, query.explained.tolist(), [])
    among = {test: found[test] for test in default_tests if test in found}
    return Advice(best, source, most_telling(query.network, among, count)), stop


def normal_targets(query: EncodedQuery, budget: Budget) -> NormalTargets | None:
    """The targets' normal states, if this is a Bayesian network and all are found quickly."""
    if query.options.targets is None or not query.network.directed:
        return None
    from bn2wme._search.faults.roles import normal_states

    turn = budget.share(_NORMAL_SHARE).at_most(_NORMAL_SECONDS)
    normal, doubtful = normal_states(query.encoding, query.explained.tolist(), turn)
    return NormalTargets(normal, doubtful) if len(normal) == len(query.explained) else None
