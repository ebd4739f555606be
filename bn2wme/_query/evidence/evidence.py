"""Hard evidence, held as the indices of variables and states once names have been matched."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import quote
from bn2wme._network import Network


@dataclass(frozen=True)
class Evidence:
    """The state of each observed variable, and the states ruled out for others.

    No variable is in both. Ruling out all states but one does not make a variable observed, and
    ruling out all of them is impossible evidence, not an error here.
    """

    network: Network = field(repr=False, compare=False)
    observed: dict[int, int] = field(default_factory=dict)
    excluded: dict[int, frozenset[int]] = field(default_factory=dict)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def observe(self, variable: int, state: int) -> None:
        """Add a finding, while these are being collected."""
        if (earlier := self.observed.setdefault(variable, state)) != state:
            raise self._conflict(variable, earlier, "and", state)
        if state in self.excluded.pop(variable, ()):
            raise self._conflict(variable, state, "and not", state)

    def exclude(self, variable: int, state: int) -> None:
        """Rule a state out, while findings are being collected."""
        if variable not in self.observed:
            self.excluded[variable] = self.excluded.get(variable, frozenset()) | {state}
        elif self.observed[variable] == state:
            raise self._conflict(variable, state, "and not", state)

    def merge(self, other: Evidence) -> Evidence:
        """The findings of both, as a new object. Conflicts are errors."""
        notes = self.notes + other.notes
        merged = Evidence(self.network, dict(self.observed), dict(self.excluded), notes)
        for variable, state in other.observed.items():
            merged.observe(variable, state)
        for variable, states in other.excluded.items():
            for state in states:
                merged.exclude(variable, state)
        return merged

    def _conflict(self, variable: int, first: int, link: str, second: int) -> EvidenceError:
        name, states = self.network.variables[variable], self.network.states[variable]
        return EvidenceError(
            f"{quote(name)} is given as both {quote(states[first])} {link} "
            f"{quote(states[second])}; keep one"
        )


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Add a line number to any evidence error."""
    try:
        yield
    except EvidenceError as error:
        raise EvidenceError(f"line {line}: {error}") from None
