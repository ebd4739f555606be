"""Asking a network for its most probable explanations.

>>> explainer = Explainer("datasets/asia.bif")
>>> explainer.explain({"dysp": "yes"}, targets=["lung", "bronc"])[0].assignment
{'lung': 'no', 'bronc': 'yes'}
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from bn2wme._api.result import Explanation, Result
from bn2wme._base.errors import ImpossibleEvidenceError, LimitError
from bn2wme._network import Network
from bn2wme._network.formats import load
from bn2wme._query.costs import resolve_costs
from bn2wme._query.evidence import resolve
from bn2wme._query.options import Request, make_request
from bn2wme._search.answer import Answer, Question
from bn2wme._search.budget import Budget
from bn2wme._search.encoding import Encoding
from bn2wme._search.run import lazy_pages, whole_answer


class Explainer:
    """A network encoded once, for many queries. It is immutable, picklable and thread-safe.

    Args:
        network: A path, a `Network` or a pgmpy model.
    """

    __slots__ = ("_encoding",)

    def __init__(self, network: Any) -> None:
        self._encoding = Encoding(load(network))

    @property
    def network(self) -> Network:
        """The network that is explained."""
        return self._encoding.network

    def explain(
        self,
        evidence: Any = None,
        k: int | None = None,
        *,
        threshold: float | None = None,
        log10_joint_threshold: float | None = None,
        mass: float | None = None,
        targets: Any = None,
        target_faults: bool = False,
        likelihood: Any = None,
        cost: Any = None,
        posterior: bool | None = None,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        threads: int = 1,
        strategy: str = "auto",
    ) -> Result:
        """The most probable explanations of the evidence, best first. All the limits given hold.

        Args:
            evidence: `{variable: state}`, a pandas row, or phrases such as `"a=1,b!=2"`.
            k: At most this many. Default: 1, or no limit beside a threshold or a mass.
            threshold: Only those whose posterior P(x | e) is at least this.
            log10_joint_threshold: Only those whose log10 P(x, e) is at least this.
            mass: The fewest whose posteriors add up to this.
            targets: Names or patterns such as `"fault_*"`. The other variables are summed out.
            target_faults: Add the variables that an XDSL file marks as diagnostic targets.
            likelihood: `{variable: [a factor for each state]}`. Joints and P(e) include these.
            cost: `{variable: {state: cost}}` or a file. Only the Pareto front of probability
                against cost is returned, and k has no default.
            posterior: True insists on P(e), and False skips it. Default: when affordable.
            time_limit: Seconds for the search and P(e) together; see `Result.status`.
            memory_limit: Bytes for the engine and the result together.
            threads: For large tables. The answers are the same.
            strategy: `auto`, `best-first`, `ncb`, `cb` or `decompose`. All give the same values.

        Raises:
            EvidenceError: The evidence or an option does not fit the network.
            ImpossibleEvidenceError: The evidence has probability zero.
            LimitError: A threshold or a mass needs P(e), which is not affordable.
        """
        request = make_request(
            self.network,
            1 if cost is None else None,
            k=k,
            threshold=threshold,
            log10_joint_threshold=log10_joint_threshold,
            mass=mass,
            targets=targets,
            target_faults=target_faults,
            likelihood=likelihood,
            posterior=posterior,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            strategy=strategy,
        )
        answer = whole_answer(self._question(evidence, request, cost), Budget(request.limits))
        return Result(_possible(answer))

    def iter_explanations(self, evidence: Any = None, **options: Any) -> Iterator[Explanation]:
        """Explanations one by one, best first, each found when it is wanted.

        The options are those of `explain`, but k has no default. The time limit runs from the
        first explanation asked for. On reaching a limit, the iterator raises `LimitError`.
        """
        cost = options.pop("cost", None)
        request = make_request(self.network, None, **options)
        return _one_by_one(self._question(evidence, request, cost))

    def explain_batch(
        self,
        frame: Any,
        k: int | None = None,
        *,
        evidence: Any = None,
        n_jobs: int | None = 1,
        client: Any = None,
        **options: Any,
    ) -> Any:
        """Explain each row of a pandas or Dask DataFrame, and return one of the same kind.

        The result has a line for each explanation, under its row's index: `row` (the position),
        any columns that are not variables, `rank`, `status`, `log10_joint`, `posterior`,
        `log10_evidence`, a categorical column for each variable, and `message`. A row without
        explanations has one line with no rank. Bad and impossible rows raise nothing.

        Args:
            frame: A column for each variable that some row observes.
            k: At most this many explanations of each row.
            evidence: What holds in every row, as for `explain`.
            n_jobs: Threads to solve rows on; -1 for every processor. The answers are the same.
            client: A `dask.distributed.Client` whose workers solve the rows instead.
            options: Those of `explain`. The time limit holds for each row, and the memory limit
                for each thread.
        """
        from bn2wme._batch.frames import explain_frame
        from bn2wme._batch.solver import Solver

        cost = options.pop("cost", None)
        request = make_request(self.network, 1 if cost is None else None, k=k, **options)
        solver = Solver(self._encoding, request, self._question(None, request, cost).costs)
        return explain_frame(solver, frame, resolve(self.network, evidence), n_jobs, client)

    def _question(self, evidence: Any, request: Request, cost: Any) -> Question:
        costs = None if cost is None else resolve_costs(self.network, request, cost)
        return Question(self._encoding, resolve(self.network, evidence), request, costs)

    def __reduce__(self) -> tuple[type[Explainer], tuple[Network]]:
        return type(self), (self.network,)

    def __repr__(self) -> str:
        return f"Explainer({self.network!r})"


def explain(network: Any, evidence: Any = None, k: int | None = None, **options: Any) -> Result:
    """The most probable explanations, from a path, a `Network` or a pgmpy model.

    The options are those of `Explainer.explain`.
    """
    return Explainer(network).explain(evidence, k, **options)


def _possible(answer: Answer) -> Answer:
    if answer.status != "impossible_evidence":
        return answer
    from bn2wme._output.text import printable
    from bn2wme._output.wording import impossibility

    error = ImpossibleEvidenceError(printable(impossibility(answer)))
    error.conflict = answer.conflict
    raise error


def _one_by_one(question: Question) -> Iterator[Explanation]:
    for page in map(_possible, lazy_pages(question, Budget(question.request.limits))):
        for index in range(min(len(page), page.proved - page.first_rank + 1)):
            yield Explanation(page, index)
        if page.status != "complete":
            limit = page.status.replace("_", " ")
            raise LimitError(f"reached the {limit} after {page.proved:,} explanations; raise it")
