"""Weight lines, in a formula's file or in one of their own."""

from __future__ import annotations

import decimal
import math
import re
from decimal import Decimal

import numpy as np

from wme_engine._files.listing import Listing, quoted
from wme_engine._formula import Lists
from wme_engine._soft import Objective

MAX_EXPONENT = 99_999

_DECIMAL = r"((?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,9})?)"
_NUMBER = re.compile(rf"([-+]?){_DECIMAL}(?:/{_DECIMAL})?")
_EXACT = decimal.Context(prec=60, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_STYLES = {"plain": "LITERAL WEIGHT", "competition": "c p weight", "w": "w"}


def log10_of(number: Decimal) -> float:
    """The logarithm of a number that may be beyond a float's range."""
    if not number:
        return -math.inf
    exponent = number.adjusted() if abs(number.adjusted()) > 300 else 0
    return math.log10(number.scaleb(-exponent, _EXACT) if exponent else number) + exponent


class WeightLines:
    """Collects weights, or with `as_costs` numbers that add up, for so many variables."""

    def __init__(self, listing: Listing, variables: int, *, as_costs: bool = False) -> None:
        self._listing = listing
        self._variables = variables
        self._as_costs = as_costs
        self._style: str | None = None
        self._given: dict[int, Decimal] = {}
        self._places: dict[int, int] = {}
        self._numbers: dict[str, Decimal] = {}
        self._clauses: list[list[int]] = []
        self._penalties: list[float] = []

    def read(self, place: int, words: list[str]) -> bool:
        """Take a `c p weight` or `w` line. False for any other."""
        if words[0] == "w":
            self._literal_line(place, words[1:], "w")
        elif words[:3] == ["c", "p", "weight"]:
            self._literal_line(place, words[3:], "competition")
        else:
            return False
        return True

    def read_file(self) -> Objective:
        """Take the whole listing as a weights file."""
        for place, words in self._listing.lines():
            if self.read(place, words) or words[0][0] in "c#":
                continue
            if words[0] == "s":
                self._clause_line(place, words[1:])
            else:
                self._literal_line(place, words, "plain")
        if self._style is None and not self._clauses:
            self._listing.refuse(None, "there are no weights; write one 'LITERAL WEIGHT' a line")
        return self.objective()

    def objective(self) -> Objective:
        """Costs or log10 weights, with what was left out filled in by the style's rule."""
        values = np.zeros((self._variables, 2))
        if self._style == "w" and min(self._given) > 0 and not self._as_costs:
            values[:] = math.log10(0.5)
            self._complete(cachet=True)
        elif self._style == "competition" and not self._as_costs:
            self._complete(cachet=False)
        literals = np.fromiter(self._given, np.int64)
        known = {
            number: self._value(self._places[literal], number)
            for number, literal in dict(zip(self._given.values(), self._given, strict=True)).items()
        }
        values[np.abs(literals) - 1, (literals < 0).astype(int)] = [
            known[number] for number in self._given.values()
        ]
        return Objective(values, Lists.of(self._clauses), np.array(self._penalties))

    def _complete(self, *, cachet: bool) -> None:
        for literal in [literal for literal in self._given if -literal not in self._given]:
            weight, place = self._given[literal], self._places[literal]
            self._places[-literal] = place
            if cachet and weight == -1:
                self._given[literal] = self._given[-literal] = Decimal(1)
            elif weight > 1:
                self._listing.refuse(
                    place,
                    f"literal {literal} weighs more than 1, so {-literal} cannot weigh the rest; "
                    "give the weights of both",
                )
            else:
                self._given[-literal] = _EXACT.subtract(1, weight)

    def _literal_line(self, place: int, words: list[str], style: str) -> None:
        if len(words) < 2 or words[2:] not in ([], ["0"]):
            self._listing.refuse(place, "expected one literal and its weight, as in '-3 0.25'")
        if (
            style == "competition"
            and len(words) == 2
            and self._listing.is_last_and_unfinished(place)
        ):
            self._listing.refuse(
                place, "the weight line lacks its final 0; the file may be truncated"
            )
        if self._style not in (None, style):
            self._listing.refuse(
                place,
                f"'{_STYLES[style]}' lines are mixed with '{_STYLES[self._style]}' lines; "
                "use one kind",
            )
        self._style = style
        literal, number = self._literal(place, words[0]), self._number(place, words[1])
        if self._given.setdefault(literal, number) != number:
            self._listing.refuse(place, f"literal {literal} already has a different weight")
        self._places[literal] = place

    def _clause_line(self, place: int, words: list[str]) -> None:
        if len(words) < 2 or words[-1] != "0":
            self._listing.refuse(place, "expected a weight and a clause, as in 's 0.25 1 -2 0'")
        self._penalties.append(self._value(place, self._number(place, words[0])))
        self._clauses.append([self._literal(place, word) for word in words[1:-1]])

    def _literal(self, place: int, word: str) -> int:
        literal = self._listing.integer(place, word, "a literal")
        if not 0 < abs(literal) <= self._variables:
            self._listing.refuse(
                place, f"{literal} is not a literal: the formula has {self._variables} variables"
            )
        return literal

    def _number(self, place: int, word: str) -> Decimal:
        if word in self._numbers:
            return self._numbers[word]
        match = _NUMBER.fullmatch(word)
        if not match or not (divisor := Decimal(match[3] or 1)):
            self._listing.refuse(
                place, f"{quoted(word)} is not a number; write it like 0.25, 1/4 or 2.5e-400"
            )
        number = Decimal(match[1] + match[2])
        if match[3]:
            number = _EXACT.divide(number, divisor)
        if number and abs(number.adjusted()) > MAX_EXPONENT:
            self._listing.refuse(place, f"{quoted(word)} has an exponent beyond ±{MAX_EXPONENT}")
        self._numbers[word] = number
        return number

    def _value(self, place: int, number: Decimal) -> float:
        if self._as_costs:
            if not math.isfinite(float(number)):
                self._listing.refuse(place, f"the cost {number:.3g} is too large")
            return float(number)
        if number < 0:
            self._listing.refuse(place, f"the weight {number:.6g} is negative; use 0 or more")
        return log10_of(number)
