"""The exceptions that bn2wme raises, all of which derive from `Error`."""

from bn2wme._base.finding import Finding


class Error(Exception):
    """The base of every error that bn2wme raises."""


class NetworkError(Error, ValueError):
    """A network, or its file, cannot be read or is not valid."""


class EvidenceError(Error, ValueError):
    """Evidence, or another part of a query, does not fit the network."""


class ImpossibleEvidenceError(EvidenceError):
    """The evidence has probability zero.

    Attributes:
        conflict: Each `Finding` of a set that cannot hold together, but can without any one of
            them. None if a limit was reached before that set was found.
    """

    conflict: tuple[Finding, ...] | None = None


class LimitError(Error):
    """A limit on size, time or memory stands in the way."""
