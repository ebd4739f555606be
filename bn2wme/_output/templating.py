"""Fills the HTML templates. Every value is escaped, so that users' text stays text."""

from __future__ import annotations

import functools

import jinja2

from bn2wme._output.numbers import ratio
from bn2wme._output.text import printable

LONGEST_LABEL = 24  # characters, so that one long name does not stretch a drawing


def render(template: str, /, **values: object) -> str:
    """The text of a file in `templates/`, given the values that it names."""
    return _environment().get_template(template).render(values)


def as_text(value: object) -> str:
    """A name or a state without characters that would reorder the text around it."""
    return printable(str(value))


def as_label(value: object) -> str:
    """The same, cut short enough for a box of a drawing."""
    text = as_text(value)
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bn2wme._output"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(text=as_text, label=as_label, ratio=ratio)
    return environment
