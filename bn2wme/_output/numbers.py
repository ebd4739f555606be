"""Formats probabilities, ratios and sizes. Most arrive as logarithms, which cannot underflow."""

from __future__ import annotations

import math

_LOG10_CERTAIN = -1e-9  # a share this close to 1 differs from it only by rounding
_LOG10_LEAST_PERCENTAGE = -5  # a smaller share is easier to read as a plain number
_LOG10_FLOAT_RANGE = 300  # a float loses digits, and then the whole value, a little beyond this
_LOG10_NEARLY_CERTAIN = math.log10(0.9995)  # from here on, three digits would read as 100%
_PLAIN_EXPONENTS = range(-4, 6)  # a number of such a size is written without an exponent
_EXACT_DIGITS = 12  # about as many as the logarithm of a number beyond a float's range holds


def power_of_ten(log10: float, digits: int = 3) -> str:
    """10 ** log10 to so many significant digits, however far outside the range of a float."""
    if math.isinf(log10):
        return "0" if log10 < 0 else "inf"
    exponent = math.floor(log10)
    mantissa = round(10 ** (log10 - exponent), digits - 1)
    if mantissa >= 10:
        mantissa, exponent = 1.0, exponent + 1
    if exponent in _PLAIN_EXPONENTS:
        return f"{mantissa * 10**exponent:.{max(0, digits - 1 - exponent)}f}"
    return f"{mantissa:.{digits - 1}f}e{exponent}"


def rounded_up(log10: float) -> float:
    """Up to the next value of three digits, so that a bound is still one when it is printed."""
    exponent = math.floor(log10) - 2
    return math.log10(math.ceil(10 ** (log10 - exponent))) + exponent


def rounded_down(log10: float) -> float:
    """Down to the next value of three digits, as `rounded_up` goes up."""
    if math.isinf(log10):
        return log10
    exponent = math.floor(log10) - 2
    return math.log10(math.floor(10 ** (log10 - exponent))) + exponent


def interval(log10_low: float, log10_high: float) -> str:
    """Two bounds, each rounded outwards."""
    return f"{power_of_ten(rounded_down(log10_low))} to {power_of_ten(rounded_up(log10_high))}"


def percentage_interval(log10_low: float, log10_high: float, *, always: bool = False) -> str:
    """Two bounds on a share, each rounded outwards. If one is no percentage, then neither is."""
    if not always and rounded_down(log10_low) < _LOG10_LEAST_PERCENTAGE:
        return interval(log10_low, log10_high)
    bounds = rounded_down(log10_low), rounded_up(log10_high)
    return " to ".join(percentage(bound, always=always) for bound in bounds)


def percentage(log10: float, *, always: bool = False) -> str:
    """A share, which reads as 0% or 100% only if it is that.

    A tiny one is a plain number, unless it is `always` to be a percentage.
    """
    if log10 > _LOG10_CERTAIN:
        return "100%"
    if log10 >= _LOG10_NEARLY_CERTAIN:
        return ">99.9%"
    if always or log10 >= _LOG10_LEAST_PERCENTAGE:
        return f"{power_of_ten(log10 + 2)}%"
    return power_of_ten(log10)


def ratio(log10: float) -> str:
    """A factor such as `2.35x`, with more digits where it would otherwise read as 1."""
    digits = 3
    while digits < 10 and 0 < abs(log10) < 10.0 ** (1 - digits) / 2:
        digits += 1
    return f"{power_of_ten(log10, digits)}x"


def exact(log10: float) -> str:
    """10 ** log10 for a program to read, as a numeral even where a float would hold 0."""
    return (
        repr(10**log10) if abs(log10) < _LOG10_FLOAT_RANGE else power_of_ten(log10, _EXACT_DIGITS)
    )


def size(count: float) -> str:
    """A number of bytes."""
    for unit in ("bytes", "KiB", "MiB", "GiB"):
        if count < 1024:
            return f"{count:.{0 if unit == 'bytes' else 1}f} {unit}"
        count /= 1024
    return f"{count:.3g} TiB"
