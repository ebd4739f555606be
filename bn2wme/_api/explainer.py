"""Asking a network for its most probable explanations, its posterior marginals and a diagnosis.

>>> explainer = Explainer("datasets/asia.bif")
>>> explainer.explain({"dysp": "yes"}, targets=["lung", "bronc"])[0].assignment
{'lung': 'no', 'bronc': 'yes'}
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Protocol, TypeVar, cast, overload

from bn2wme._api.diagnosis import Diagnosis
from bn2wme._api.marginals import Marginals
from bn2wme._api.result import Explanation, Result
from bn2wme._api.steps import (
    impossible_evidence_error,
    possible,
    prepare_diagnose,
    prepare_explain,
    prepare_marginals,
)
from bn2wme._base.errors import EvidenceError
from bn2wme._base.hints import Client, DataFrame, PlainTable, Unpack
from bn2wme._base.notes import log, warn
from bn2wme._network import Network, NetworkLike, load
from bn2wme._query.costs import CostsLike
from bn2wme._query.evidence import Evidence, EvidenceLike, resolve
from bn2wme._query.normal_states import NormalLike
from bn2wme._query.options import (
    DEFAULTS,
    DIAGNOSIS_DEFAULTS,
    DIAGNOSIS_K,
    MARGINAL_DEFAULTS,
    DiagnosisOptions,
    MarginalOptions,
    Options,
    QueryOptions,
    check_marginal_options,
    check_options,
)
from bn2wme._query.targets import TargetsLike
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.marginals import find_marginals
from bn2wme._search.run import whole_answer


class _DaskFrame(Protocol):
    """What tells a Dask DataFrame from others, in terms that need no Dask installed."""

    def to_delayed(self) -> object: ...


class _PolarsFrame(Protocol):
    """The same for a polars DataFrame or LazyFrame."""

    def lazy(self) -> object: ...


class _ArrowTable(Protocol):
    """The same for an Arrow table."""

    def to_batches(self) -> object: ...


_Table = TypeVar("_Table", bound=_DaskFrame | _PolarsFrame | _ArrowTable)
_Function = TypeVar("_Function", bound=Callable[..., object])


def _listing(defaults: Mapping[str, object]) -> Callable[[_Function], _Function]:
    """Spell out `**options` in the signature that `help` and notebooks read at run time."""
    keyword = inspect.Parameter.KEYWORD_ONLY
    options = [inspect.Parameter(name, keyword, default=value) for name, value in defaults.items()]

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        vars(function)["__signature__"] = signature.replace(parameters=named + options)
        return function

    return decorate


class Explainer:
    """A network encoded once, for many queries. It is immutable, picklable and thread-safe.

    Args:
        network: Anything that `load` takes, such as a path or a model of pgmpy's or pyAgrum's.
    """

    __slots__ = ("_encoding",)

    def __init__(self, network: NetworkLike) -> None:
        self._encoding = Encoding(load(network))

    @property
    def network(self) -> Network:
        """The network that is explained."""
        return self._encoding.network

    @_listing(DEFAULTS)
    def explain(
        self,
        evidence: EvidenceLike | None = None,
        k: int | None = None,
        **options: Unpack[QueryOptions],
    ) -> Result:
        """The most probable explanations of the evidence, best first. All the limits given hold.

        Args:
            evidence: `{variable: state}`, a pandas row, or phrases such as `"a=1,b!=2"`.
            k: At most this many. Default: 1, or no limit beside a threshold or a mass.
            threshold: Only those whose posterior P(x | e) is at least this.
            log10_joint_threshold: Only those whose log10 P(x, e) is at least this.
            mass: The fewest whose posteriors add up to this.
            targets: Names or patterns such as `"fault_*"`. The other variables are summed out.
            target_faults: Add the variables that a GeNIe file marks as diagnostic targets.
            target_causes: Add the unobserved ancestors of the findings.
            likelihood: `{variable: [a factor for each state]}`. Joints and P(e) include these.
            cost: `{variable: {state: cost}}` or a file. Only the Pareto front of probability
                against cost is returned, and k has no default. With targets, only they have costs.
            posterior: True insists on P(e), and False skips it. Default: when affordable, and
                otherwise bounds on it.
            time_limit: Seconds for the search and P(e) together; see `Result.status`.
            memory_limit: Bytes for the engine and the result together.
            threads: For large tables and hard searches. The answers are the same.
            strategy: `auto`, `best-first`, `ncb`, `cb` or `decompose`. All give the same values.
            drop: `"unknown"` leaves out values that are no state, and `"impossible"` the fewest
                findings that make the rest possible. Give one or both; see `Result.dropped`.
            stop: A `threading.Event`. Once it is set, the query returns what it has found, with
                the status `interrupted`.
            progress: Called in this thread up to ten times a second, with a named tuple of
                `seconds`, `done`, `total` and `log10_best`.

        Raises:
            EvidenceError: The evidence or an option does not fit the network.
            ImpossibleEvidenceError: The evidence has probability zero.
            LimitError: A threshold or a mass needs P(e), which is not affordable.
        """
        query, budget = prepare_explain(self._encoding, evidence, k, options)
        warn(query.own_notes())
        answer = whole_answer(query, budget)
        _log_end("explain", answer.status, budget)
        return Result(possible(answer))

    @_listing(DEFAULTS)
    def iter_explanations(
        self,
        evidence: EvidenceLike | None = None,
        *,
        k: int | None = None,
        **options: Unpack[QueryOptions],
    ) -> Iterator[Explanation]:
        """Explanations one by one, best first, each found when it is wanted.

        The options are those of `explain`, but k has no default. The time limit runs from the
        first explanation asked for. At a limit, or once `stop` is set, the iterator raises
        `LimitError`.
        """
        from bn2wme._api.iteration import one_by_one

        checked = check_options(self.network, k, options, default_k=None)
        findings = resolve(self.network, evidence, checked.drop)
        return one_by_one(self._query(findings, checked), checked)

    @overload
    def explain_batch(
        self,
        frame: DataFrame | PlainTable,
        k: int | None = None,
        *,
        evidence: EvidenceLike | None = None,
        n_jobs: int | None = 1,
        client: Client | None = None,
        **options: Unpack[QueryOptions],
    ) -> DataFrame: ...

    @overload
    def explain_batch(
        self,
        frame: _Table,
        k: int | None = None,
        *,
        evidence: EvidenceLike | None = None,
        n_jobs: int | None = 1,
        client: Client | None = None,
        **options: Unpack[QueryOptions],
    ) -> _Table: ...

    @_listing(DEFAULTS)
    def explain_batch(
        self,
        frame: DataFrame | PlainTable | _Table,
        k: int | None = None,
        *,
        evidence: EvidenceLike | None = None,
        n_jobs: int | None = 1,
        client: Client | None = None,
        **options: Unpack[QueryOptions],
    ) -> DataFrame | _Table:
        """Explain each row of a table, and return a table of the same kind.

        The result has a line for each explanation, under its row's index: `row` (the position),
        any columns that are not variables, `rank`, `status`, `log10_joint`, `posterior`,
        `log10_evidence`, a categorical column for each variable, and `message`. A row without
        explanations has one line with no rank. Bad and impossible rows raise nothing. The notes on
        the inputs are in a pandas result's `attrs["notes"]`.

        Args:
            frame: A pandas, Dask or polars frame or an Arrow table, with a column for each variable
                that some row observes. A list of dicts, a dict of columns or a structured array
                gives a pandas DataFrame.
            k: At most this many explanations of each row.
            evidence: What holds in every row, as for `explain`.
            n_jobs: Threads to solve rows on; -1 for every processor. The answers are the same.
            client: A `dask.distributed.Client` whose workers solve the rows instead.
            options: Those of `explain`. The time limit holds for each row, and the memory limit
                for each thread. `drop` adds the column `dropped`. The rows that `stop` leaves
                unanswered have the status `interrupted`.
        """
        from bn2wme._batch.frames import explain_frame

        checked = check_options(self.network, k, options)
        shared = self._shared_evidence(frame, evidence, checked)
        found = explain_frame(self._encoding, checked, frame, shared, n_jobs, client)
        return cast("DataFrame | _Table", found)

    @_listing(MARGINAL_DEFAULTS)
    def marginals(
        self,
        evidence: EvidenceLike | None = None,
        variables: TargetsLike | None = None,
        **options: Unpack[MarginalOptions],
    ) -> Marginals:
        """The exact posterior of each state of some variables, all from one pass.

        Args:
            evidence: `{variable: state}`, a pandas row, or phrases such as `"a=1,b!=2"`.
            variables: Names or patterns such as `"fault_*"`. Only the work that they need is done.
                Default: all that are not observed.
            target_faults: Add the variables that a GeNIe file marks as diagnostic targets.
            target_causes: Add the unobserved ancestors of the findings.
            likelihood: `{variable: [a factor for each state]}`. P(e) includes these.
            time_limit: Seconds; see `Marginals.status` and `Marginals.unfinished`.
            memory_limit: Bytes for the engine.
            threads: For large tables. The answers are the same.
            drop: As for `explain`.
            stop: As for `explain`.
            progress: As for `explain`.

        Raises:
            EvidenceError: The evidence or an option does not fit the network.
            ImpossibleEvidenceError: The evidence has probability zero.
        """
        query, budget = prepare_marginals(self._encoding, evidence, variables, options)
        warn(query.own_notes())
        answer = find_marginals(query, budget)
        _log_end("marginals", answer.status, budget)
        if answer.status == "impossible_evidence":
            raise impossible_evidence_error(answer.outcome())
        return Marginals(answer)

    @overload
    def marginals_batch(
        self,
        frame: DataFrame | PlainTable,
        variables: TargetsLike | None = None,
        *,
        evidence: EvidenceLike | None = None,
        n_jobs: int | None = 1,
        client: Client | None = None,
        **options: Unpack[MarginalOptions],
    ) -> DataFrame: ...

    @overload
    def marginals_batch(
        self,
        frame: _Table,
        variables: TargetsLike | None = None,
        *,
        evidence: EvidenceLike | None = None,
        n_jobs: int | None = 1,
        client: Client | None = None,
        **options: Unpack[MarginalOptions],
    ) -> _Table: ...

    @_listing(MARGINAL_DEFAULTS)
    def marginals_batch(
        self,
        frame: DataFrame | PlainTable | _Table,
        variables: TargetsLike | None = None,
        *,
        evidence: EvidenceLike | None = None,
        n_jobs: int | None = 1,
        client: Client | None = None,
        **options: Unpack[MarginalOptions],
    ) -> DataFrame | _Table:
        """The marginals of each row of a table, as a table of the same kind.

        The result has the same index, and a column of posteriors for each `(variable, state)`.
        Beside those are `row`, any columns that are not variables, `status`, `log10_evidence` and
        `message`, as in `explain_batch`. Bad and impossible rows raise nothing, and hold NaN.
        polars and Arrow name a column `variable=state`, and hold null.

        Args:
            frame: A table of any kind that `explain_batch` takes.
            variables: Names or patterns. Default: all. Where a row observes one, it has a 1 for
                that state and 0 for the others.
            evidence: What holds in every row, as for `marginals`.
            n_jobs: Threads to solve rows on; -1 for every processor. The answers are the same.
            client: A `dask.distributed.Client` whose workers solve the rows instead.
            options: Those of `marginals`. The time limit holds for each row, and the memory limit
                for each thread. `drop` adds the column `dropped`. The rows that `stop` leaves
                unanswered have the status `interrupted`.
        """
        from bn2wme._batch.frames import marginals_frame

        checked = check_marginal_options(self.network, variables, options)
        shared = self._shared_evidence(frame, evidence, checked)
        found = marginals_frame(self._encoding, checked, frame, shared, n_jobs, client)
        return cast("DataFrame | _Table", found)

    @_listing(DIAGNOSIS_DEFAULTS)
    def diagnose(
        self,
        evidence: EvidenceLike | None = None,
        faults: TargetsLike | None = None,
        tests: TargetsLike | None = None,
        normal: NormalLike | None = None,
        test_costs: CostsLike | None = None,
        k: int = DIAGNOSIS_K,
        **options: Unpack[DiagnosisOptions],
    ) -> Diagnosis:
        """Which faults are present, which findings look wrong, and what to test next.

        What is left out is taken from the diagnostic marks of a GeNIe file, if there are any.

        Args:
            evidence: `{variable: state}`, a pandas row, or phrases such as `"a=1,b!=2"`.
            faults: Names or patterns such as `"fault_*"`. Default: the unobserved roots.
            tests: Names or patterns of what can be observed. Default: the unobserved leaves.
            normal: `{variable: its normal state, or a list of them}`. Default: the likeliest state
                before any evidence.
            test_costs: `{variable: cost}` or a file. Tests are then ranked by bits per cost.
            k: How many combinations of faults to list.
            likelihood: `{variable: [a factor for each state]}`.
            time_limit: Seconds for all the parts together; see `Diagnosis.unfinished`. Without
                it, each part has an allowance of its own.
            memory_limit: Bytes for the engine.
            threads: For large tables. The answers are the same.
            drop: As for `explain`.
            stop: As for `explain`.
            progress: As for `explain`.

        Raises:
            EvidenceError: The evidence or an option does not fit the network.
            ImpossibleEvidenceError: The evidence has probability zero.
        """
        from bn2wme._search.faults.run import diagnose

        query, roles, budget = prepare_diagnose(
            self._encoding,
            evidence,
            k,
            options,
            faults=faults,
            tests=tests,
            normal=normal,
            test_costs=test_costs,
        )
        warn(query.own_notes())
        answer = diagnose(query, roles, budget)
        _log_end("diagnose", answer.status, budget)
        possible(answer.explanations)
        return Diagnosis(answer)

    def _shared_evidence(
        self, frame: object, evidence: EvidenceLike | None, options: Options
    ) -> Evidence:
        if options.hooks is not None and hasattr(type(frame), "to_delayed"):
            raise EvidenceError(
                "a Dask DataFrame is answered after this call has returned, so stop and progress "
                "cannot follow it; use Dask's own cancel and progress, or give a pandas DataFrame"
            )
        return resolve(self.network, evidence, options.drop)

    def _query(self, evidence: Evidence, options: Options) -> EncodedQuery:
        query = EncodedQuery(self._encoding, evidence, options)
        warn(query.own_notes())
        return query

    def __reduce__(self) -> tuple[type[Explainer], tuple[Network]]:
        return type(self), (self.network,)

    def __repr__(self) -> str:
        return f"Explainer({self.network!r})"


@_listing(DEFAULTS)
def explain(
    network: NetworkLike,
    evidence: EvidenceLike | None = None,
    k: int | None = None,
    **options: Unpack[QueryOptions],
) -> Result:
    """The most probable explanations, from anything that `load` takes, such as a path.

    The options are those of `Explainer.explain`.
    """
    return Explainer(network).explain(evidence, k, **options)


def encoded_query(explainer: Explainer, evidence: Evidence, options: Options) -> EncodedQuery:
    """A query on an explainer's formula, for the other modules of this package."""
    return explainer._query(evidence, options)  # noqa: SLF001 (this keeps it out of the interface)


def _log_end(method: str, status: str, budget: Budget) -> None:
    log("%s: %s after %.3f s", method, status, budget.elapsed())
