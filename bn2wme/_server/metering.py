"""Bounds the work of matching a request's names and patterns, which no time limit covers.

That work is a product of the sizes of the request and of the network. A limit on the length of a
string bounds each step. The lists and objects then read the clock whenever a step takes an item.
"""

from __future__ import annotations

import time
from collections.abc import Container, Iterator, Mapping
from typing import Any

from bn2wme._base.quoting import quote
from bn2wme._server import settings
from bn2wme._server.refusal import Refusal


def metered(given: Mapping[str, Any], known: Container[str]) -> dict[str, Any]:
    """The same keywords, each with a meter of its own. `known` strings may be of any length."""
    return {name: _Meter(name, known).attached(value) for name, value in given.items()}


class _Meter:
    """The processor time that this thread has taken since the keyword's first item was read."""

    def __init__(self, keyword: str, known: Container[str]) -> None:
        self._keyword, self._known = keyword, known
        self._start: float | None = None

    def attached(self, value: Any) -> Any:
        if isinstance(value, list):
            return _List(list(map(self.attached, value)), self)
        if isinstance(value, dict):
            return _Object({self.attached(k): self.attached(v) for k, v in value.items()}, self)
        is_long = isinstance(value, str) and len(value) > settings.LONGEST_TEXT
        if is_long and not (value in self._known or value.removeprefix("!=") in self._known):
            raise Refusal(
                f"{quote(value)} in {self._keyword} is longer than {settings.LONGEST_TEXT:,} "
                "characters; give its parts as a list"
            )
        return value

    def check(self) -> None:
        now = time.thread_time()
        if self._start is None:
            self._start = now
        elif now - self._start > settings.MATCHING_SECONDS:
            raise Refusal(
                f"{self._keyword} takes over {settings.MATCHING_SECONDS:g} s to match to the "
                "network; give fewer patterns and phrases"
            )


class _List(list[Any]):
    def __init__(self, items: list[Any], meter: _Meter) -> None:
        super().__init__(items)
        self._meter = meter

    def __iter__(self) -> Iterator[Any]:
        for item in super().__iter__():
            self._meter.check()
            yield item


class _Object(dict[str, Any]):
    def __init__(self, members: dict[str, Any], meter: _Meter) -> None:
        super().__init__(members)
        self._meter = meter

    def items(self) -> Any:
        return _List(list(super().items()), self._meter)
