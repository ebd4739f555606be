"""Reads the weights of literals, from a formula's own file or from a separate one.

Three styles of line are known: the model counting competition's `c p weight`, Cachet's `w`, and a
plain `LITERAL WEIGHT`. Each has its own rule for the literals that are left out.
"""

from __future__ import annotations

import decimal
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from wme_engine._errors import LimitError
from wme_engine._files.listing import Listing, quoted
from wme_engine._parts import Lists
from wme_engine._soft import Objective

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_EXPONENT = 99_999  # one extreme weight coarsens the fixed-point unit of all the others
LOG10_FLOAT_RANGE = 300  # a float loses digits, and then the whole value, a little beyond this
MALFORMED = "expected one literal and its weight, as in '-3 0.25'; is the line wrong or truncated?"

_DECIMAL = r"((?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,9})?)"
_NUMBER = re.compile(rf"([-+]?){_DECIMAL}(?:/{_DECIMAL})?")
_EXACT = decimal.Context(prec=60, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)

_COMPETITION, _CACHET, _PLAIN = "c p weight", "w", "LITERAL WEIGHT"
_PAIR = r"(-?[0-9]{1,18})[ \t]+(\S+)"
_LINES = {
    _COMPETITION: rf"\n[ \t]*c[ \t]+p[ \t]+weight[ \t]+{_PAIR}(?:[ \t]+0[ \t]*(?!.)|[ \t]*(?=\n))",
    _CACHET: rf"\n[ \t]*w[ \t]+{_PAIR}(?:[ \t]+0)?[ \t]*(?!.)",
    _PLAIN: rf"\n[ \t]*{_PAIR}(?:[ \t]+0)?[ \t]*(?!.)",
}


@dataclass(frozen=True, eq=False)
class WeightLines:
    """A file's well-formed weight lines, all of one style."""

    listing: Listing
    style: str
    literals: NDArray[np.int64]
    words: list[str]

    def refuse(self, index: int, cause: str) -> NoReturn:
        """Raise an error about one of the lines."""
        self.listing.refuse(self.listing.place_of_match(_LINES[self.style], index), cause)

    def values(
        self, variables: int, memory_limit: int | None, *, as_costs: bool = False
    ) -> NDArray[np.float64]:
        """Costs or log10 weights by literal. The style's own rule fills in what is left out."""
        outside = (self.literals == 0) | (np.abs(self.literals) > variables)
        if outside.any():
            index = int(outside.argmax())
            self.refuse(index, _not_a_literal(self.literals[index], variables))
        cachet = self.style == _CACHET and self.literals.min() > 0 and not as_costs
        places = 2 * np.abs(self.literals) - 2 + (self.literals < 0)
        values = np.zeros(2 * variables)
        if cachet:
            if memory_limit is not None and values.nbytes > memory_limit:
                raise LimitError(
                    f"{self.listing.name}: the weights of {variables:,} variables do not fit the "
                    "memory limit; raise it"
                )
            values.fill(math.log10(0.5))
        rule = _cost if as_costs else _cachet_weight if cachet else _log10_weight
        values[places] = given = self._converted(np.arange(len(places)), rule)
        if (clashing := values[places] != given).any():
            literal = self.literals[clashing][0]
            index = int(np.flatnonzero(self.literals == literal)[-1])
            self.refuse(index, f"literal {literal} already has a different weight")
        if cachet or (self.style == _COMPETITION and not as_costs):
            alone = np.flatnonzero(~np.isin(places ^ 1, places))
            values[places[alone] ^ 1] = self._converted(alone, _log10_rest)
        return values.reshape(-1, 2)

    def _converted(
        self, indices: NDArray[np.intp], rule: Callable[[Decimal], float]
    ) -> NDArray[np.float64]:
        words = [self.words[index] for index in indices.tolist()]
        known = dict.fromkeys(words, 0.0)
        try:
            for word in known:
                known[word] = rule(_number(word))
        except ValueError as error:
            self.refuse(indices[words.index(word)], str(error))
        return np.array([known[word] for word in words])


def take_weight_lines(
    listing: Listing, *, plain: bool = False
) -> tuple[WeightLines | None, Listing]:
    """The weight lines, if there are any, and the listing with those lines blank."""
    found: WeightLines | None = None
    for style in (_COMPETITION, _CACHET, _PLAIN)[: 2 + plain]:
        if style != _PLAIN and "w" not in listing.text:
            continue
        (literals, words), rest = listing.without(_LINES[style])
        if words:
            lines = WeightLines(listing, style, np.array(list(map(int, literals)), np.int64), words)
            if found is not None:
                lines.refuse(
                    0, f"'{style}' lines are mixed with '{found.style}' lines; use one kind"
                )
            found, listing = lines, rest
    return found, listing


def is_weight_line(words: list[str]) -> bool:
    """Whether a line is meant as one, well-formed or not."""
    return words[0] == "w" or words[:3] == ["c", "p", "weight"]


def read_weights(
    listing: Listing, variables: int, memory_limit: int | None, *, as_costs: bool
) -> Objective:
    """A weights file, which may also weigh clauses."""
    lines, rest = take_weight_lines(listing, plain=True)
    clauses, penalties = [], []
    for place, words in rest.lines():
        if words[0] == "s":
            clauses.append(_clause(rest, place, words, variables))
            try:
                penalties.append((_cost if as_costs else _log10_weight)(_number(words[1])))
            except ValueError as error:
                rest.refuse(place, str(error))
        elif words[0][0] not in "c#" or is_weight_line(words):
            rest.refuse(place, MALFORMED)
    if lines is None and not clauses:
        listing.refuse(None, f"there are no weights; write one '{_PLAIN}' a line")
    values = (
        np.zeros((variables, 2))
        if lines is None
        else lines.values(variables, memory_limit, as_costs=as_costs)
    )
    return Objective(values, Lists.of(clauses), np.array(penalties))


def _clause(listing: Listing, place: int, words: list[str], variables: int) -> list[int]:
    if len(words) < 3 or words[-1] != "0":
        listing.refuse(place, "expected a weight and a clause, as in 's 0.25 1 -2 0'")
    literals = [listing.integer(place, word, "a literal") for word in words[2:-1]]
    for literal in literals:
        if not 0 < abs(literal) <= variables:
            listing.refuse(place, _not_a_literal(literal, variables))
    return literals


def _not_a_literal(literal: int, variables: int) -> str:
    return f"{literal} is not a literal: the formula has {variables} variables"


def _number(word: str) -> Decimal:
    match = _NUMBER.fullmatch(word)
    if not match or (match[3] and not Decimal(match[3])):
        raise ValueError(f"{quoted(word)} is not a number; write it like 0.25, 1/4 or 2.5e-400")
    number = Decimal(match[1] + match[2])
    if match[3]:
        number = _EXACT.divide(number, Decimal(match[3]))
    if number and abs(number.adjusted()) > MAX_EXPONENT:
        raise ValueError(f"{quoted(word)} has an exponent beyond the limit of {MAX_EXPONENT:,}")
    return number


def _cost(number: Decimal) -> float:
    if not math.isfinite(float(number)):
        raise ValueError(f"the cost {number:.3g} is too large")
    return float(number)


def _log10_weight(number: Decimal) -> float:
    if number < 0:
        raise ValueError(f"the weight {number:.6g} is negative; use 0 or more")
    if not number:
        return -math.inf
    exponent = number.adjusted()
    if abs(exponent) < LOG10_FLOAT_RANGE:
        return math.log10(number)
    return math.log10(number.scaleb(-exponent, _EXACT)) + exponent


def _cachet_weight(number: Decimal) -> float:
    """-1 stands for a weight of 1 on both literals."""
    return 0.0 if number == -1 else _log10_weight(number)


def _log10_rest(number: Decimal) -> float:
    if number > 1:
        raise ValueError(
            "this literal weighs more than 1, so its negation cannot weigh the rest; "
            "give the weights of both"
        )
    return 0.0 if number == -1 else _log10_weight(_EXACT.subtract(1, number))
