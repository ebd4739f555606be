"""Lists the abnormal states, each with its posterior beside its prior."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from bn2wme._network import Network
from bn2wme._query.normal_states import NormalStates
from bn2wme._search.faults.results import Fault
from bn2wme._search.faults.sums import Distributions

_DIGITS = 9  # figures that agree this far are equal, and the network's order decides between them


def ranked_faults(
    network: Network, posteriors: Distributions, priors: Distributions, normal: NormalStates
) -> tuple[Fault, ...]:
    """The abnormal states of the variables in `posteriors`, the likeliest first."""
    return _ranked(network, posteriors, priors, abnormal_pairs(posteriors, normal))


def ranked_normal_states(
    network: Network, posteriors: Distributions, priors: Distributions, normal: NormalStates
) -> tuple[Fault, ...]:
    """The same for the states in `normal`."""
    pairs = ((v, state) for v in normal if v in posteriors for state in sorted(normal[v]))
    return _ranked(network, posteriors, priors, pairs)


def _ranked(
    network: Network,
    posteriors: Distributions,
    priors: Distributions,
    pairs: Iterable[tuple[int, int]],
) -> tuple[Fault, ...]:
    faults = [
        Fault(
            network.variables[variable],
            network.states[variable][state],
            float(posteriors[variable][state]),
            float(priors[variable][state]) if variable in priors else None,
        )
        for variable, state in pairs
    ]
    return tuple(sorted(faults, key=lambda fault: -rounded(fault.posterior)))


def abnormal_pairs(posteriors: Distributions, normal: NormalStates) -> Iterator[tuple[int, int]]:
    """Each variable of `posteriors` with each of its states that is not known to be normal."""
    for variable, shares in posteriors.items():
        usual = normal.get(variable, ())
        yield from ((variable, state) for state in range(len(shares)) if state not in usual)


def rounded(figure: float) -> float:
    """The figure to sort by, so that the rounding of the sums does not decide an order."""
    return float(f"{figure:.{_DIGITS}e}")
