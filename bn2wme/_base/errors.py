"""The exceptions that bn2wme raises, all of which derive from `Error`."""

from collections.abc import Hashable

from bn2wme._base.finding import Finding


class Error(Exception):
    """The base of every error that bn2wme raises."""


class NetworkError(Error, ValueError):
    """A network, or its file, cannot be read or is not valid."""


class EvidenceError(Error, ValueError):
    """Evidence, or another part of a query, does not fit the network.

    Attributes:
        variable: The variable whose value does not fit, or the name that fits no variable.
        value: That value, as it was given.
        states: The variable's valid states. Each of the three is None where it does not apply.
    """

    variable: Hashable = None
    value: object = None
    states: tuple[Hashable, ...] | None = None


class ImpossibleEvidenceError(EvidenceError):
    """The evidence has probability zero.

    Attributes:
        conflict: Each `Finding` of a set that cannot hold together, but can without any one of
            them. None if a limit was reached before that set was found.
    """

    conflict: tuple[Finding, ...] | None = None


class LimitError(Error):
    """A limit on size, time or memory stands in the way."""


def stopped_at(status: str) -> str:
    """The words for an end with the status `time_limit` or `memory_limit`."""
    return f"stopped at the {status.replace('_', ' ')}"


def error_about(
    message: str,
    variable: Hashable,
    value: object = None,
    states: tuple[Hashable, ...] | None = None,
) -> EvidenceError:
    """An `EvidenceError` with its fields filled in."""
    error = EvidenceError(message)
    error.variable, error.value, error.states = variable, value, states
    return error


def reworded(error: Exception, message: str) -> EvidenceError:
    """An `EvidenceError` with this message, and the other error's fields if it has any."""
    if isinstance(error, EvidenceError):
        return error_about(message, error.variable, error.value, error.states)
    return EvidenceError(message)
