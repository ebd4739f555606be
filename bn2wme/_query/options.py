"""Every option of a query except its evidence: checked once, and put in the engine's terms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import quote
from bn2wme._network import Network
from bn2wme._query.evidence import resolve_likelihood
from bn2wme._query.targets import resolve_targets
from bn2wme._search.encoding import Encoding
from wme_engine._limits import Limits
from wme_engine._query import STRATEGIES, Query

if TYPE_CHECKING:
    from numpy.typing import NDArray

UNKNOWN_TOTAL = (
    "a posterior threshold or a mass needs P(evidence), which {reason}. "
    "Use --joint-threshold (in Python, log10_joint_threshold) or -k, which do not need it."
)


class Log10(float):
    """Marks a probability as given by its log10, so that it may be too small for a float."""


@dataclass(frozen=True, eq=False)
class Request:
    """What is asked. `log10_threshold` and `log10_mass` are shares of P(evidence)."""

    k: int | None
    log10_threshold: float
    log10_joint_threshold: float
    log10_mass: float
    targets: NDArray[np.intp] | None
    likelihoods: dict[int, NDArray[np.float64]]
    posterior: bool | None
    strategy: str
    limits: Limits

    @property
    def needs_total(self) -> bool:
        """Whether the explanations themselves depend on P(evidence)."""
        return self.log10_threshold > -math.inf or self.log10_mass < math.inf

    def query(
        self,
        encoding: Encoding,
        assumptions: Sequence[int] | NDArray[np.int32] = (),
        limits: Limits | None = None,
        log10_total: float | None = None,
    ) -> Query:
        """The query for `encoding.weighted(self.likelihoods)`. Shares need `log10_total`."""
        threshold, mass = self.log10_joint_threshold, math.inf
        if log10_total is not None:
            threshold = max(threshold, self.log10_threshold + log10_total)
            mass = self.log10_mass + log10_total
        return Query(
            assumptions,
            self.k,
            threshold,
            mass,
            shown=None if self.targets is None else encoding.shown(self.targets),
            sum_hidden=self.targets is not None,
            strategy=self.strategy,
            rows="states",
            limits=limits or self.limits,
        )


def make_request(
    network: Network,
    default_k: int | None = 1,
    /,
    *,
    k: int | None = None,
    threshold: float | None = None,
    log10_joint_threshold: float | None = None,
    mass: float | None = None,
    targets: Any = None,
    target_faults: bool = False,
    likelihood: Any = None,
    posterior: bool | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int = 1,
    strategy: str = "auto",
) -> Request:
    """Check the options, which `Explainer.explain` describes."""
    if k is not None:
        k = whole_number("k", k)
    elif threshold is None and log10_joint_threshold is None and mass is None:
        k = default_k
    if not (posterior is None or isinstance(posterior, bool | np.bool_)):
        raise _bad("posterior", posterior, "True, False or None")
    if not isinstance(strategy, str) or strategy not in STRATEGIES:
        raise _bad("strategy", strategy, f"one of {', '.join(STRATEGIES)}")
    request = Request(
        k,
        -math.inf if threshold is None else _log10_share("threshold", threshold),
        -math.inf if log10_joint_threshold is None else _log10_joint(log10_joint_threshold),
        math.inf if mass is None else _log10_mass(mass),
        resolve_targets(network, targets, target_faults),
        resolve_likelihood(network, likelihood),
        None if posterior is None else bool(posterior),
        strategy,
        make_limits(time_limit, memory_limit, threads),
    )
    if request.posterior is False and request.needs_total:
        raise EvidenceError(UNKNOWN_TOTAL.format(reason="you asked to skip"))
    return request


def make_limits(time_limit: float | None, memory_limit: int | None, threads: int) -> Limits:
    """Check the options on resources."""
    seconds = None if time_limit is None else _real(time_limit)
    if seconds is not None and not seconds > 0:
        raise _bad("time_limit", time_limit, "a number of seconds above 0")
    size = None if memory_limit is None else whole_number("memory_limit, in bytes,", memory_limit)
    return Limits(seconds, size, whole_number("threads", threads))


def _bad(name: str, value: object, wanted: str) -> EvidenceError:
    shown = value if isinstance(value, float) else quote(value)
    return EvidenceError(f"{name} must be {wanted}, not {shown}")


def _real(value: Any) -> float:
    """NaN for whatever is not a number."""
    try:
        return math.nan if isinstance(value, str | bytes | bool | np.bool_) else float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    except (TypeError, ValueError):
        return math.nan


def whole_number(name: str, value: Any) -> int:
    """An option that counts something, checked."""
    number = _real(value)
    if not (number >= 1 and (number.is_integer() or number == math.inf)):
        raise _bad(name, value, "a whole number from 1 up")
    return int(min(number, 1 << 62))


def _log10_share(name: str, value: object) -> float:
    if isinstance(value, Log10):
        return float(value)
    share = _real(value)
    if not 0 <= share <= 1:
        raise _bad(name, value, "a probability from 0 to 1")
    return math.log10(share) if share else -math.inf


def _log10_mass(value: object) -> float:
    log10 = _log10_share("mass", value)
    if log10 == -math.inf:
        raise EvidenceError("a mass of 0 asks for no explanation; give one above 0, such as 0.95")
    return log10 or math.inf  # all of the mass is every explanation, whatever the rounding


def _log10_joint(value: object) -> float:
    log10 = _real(value)
    if not log10 < math.inf:
        raise _bad("log10_joint_threshold", value, "a logarithm, such as -400 for 1e-400")
    return log10
