"""What the engine raises."""


class Error(Exception):
    """The base of every error that `wme_engine` raises."""


class FormulaError(Error, ValueError):
    """A formula, its file or a query about it is malformed."""


class LimitError(Error):
    """A limit on time, memory or size was reached before there was anything to return."""
