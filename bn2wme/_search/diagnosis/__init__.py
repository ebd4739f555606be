"""Follow-up queries about an answer: ties, reasons, conflicts and what to observe next."""

from typing import NamedTuple

from bn2wme._search.diagnosis.results import Suggestion, Why


class Commentary(NamedTuple):
    """What is written beside the explanations. None where it was not asked, or is not known."""

    tied: bool | None = None
    why: Why | None = None
    suggestions: list[Suggestion] | None = None
    has_runner_up: bool | None = None
    unfinished: tuple[str, ...] = ()  # which of `why` and `suggestions` a limit cut short
