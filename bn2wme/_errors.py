"""What bn2wme raises."""


class Error(Exception):
    """The base of every error that bn2wme raises."""


class NetworkError(Error, ValueError):
    """A network, or its file, cannot be read or is not valid."""


class EvidenceError(Error, ValueError):
    """Evidence, or another part of a query, does not fit the network."""


class ImpossibleEvidenceError(EvidenceError):
    """The evidence has probability zero."""


class LimitError(Error):
    """A limit on size, time or memory stands in the way."""
