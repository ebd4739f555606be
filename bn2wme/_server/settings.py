"""What the command line decides for a server: its limits, and the defaults of its diagnoses."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict

from bn2wme._query.options import DIAGNOSIS_K

BODY_SECONDS = 10.0  # for a client to send a request's body
MATCHING_SECONDS = 1.0  # of processor time, for matching the names in one keyword to the network
LONGEST_TEXT = 1000  # characters in a string of a request, unless it names a variable or a state
BYTES_PER_STATE = 512  # set aside for each state in a reply, which passes through several copies


@dataclass(frozen=True)
class ServerLimits:
    """The most that a request may ask for. The first three are also its defaults.

    Attributes:
        time_limit: Seconds for one query.
        memory_limit: Bytes for one query.
        threads: For one query.
        k: Explanations in one reply.
        queries: How many may run at once.
        body_bytes: The size of a request's body.
    """

    time_limit: float = 30.0
    memory_limit: int = 512 << 20
    threads: int = 1
    k: int = 1000
    queries: int = 8
    body_bytes: int = 1 << 20


class DiagnosisDefaults(TypedDict, total=False):
    """The keywords of `Explainer.diagnose` that hold unless a request gives its own."""

    faults: Sequence[str] | None
    tests: Sequence[str] | None
    normal: Sequence[str] | None
    test_costs: Mapping[Hashable, float] | None
    k: int | None


def default_k(defaults: DiagnosisDefaults, limits: ServerLimits) -> int:
    """How many combinations of faults a diagnosis lists, unless a request says."""
    return defaults.get("k") or min(DIAGNOSIS_K, limits.k)
