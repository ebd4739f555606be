"""The peers for formulas: the MaxSAT solver RC2, the ASP solver clasp, and the counter Ganak.

Only solving is timed, and not the passing of the formula to the solver.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from benchmarks.families import Clauses, Instance
from benchmarks.harness import timed
from wme_engine._formula import parts_of

_SCALE = 10**7  # cost units in one log10 of weight; clasp's costs must add up within 32 bits


def _costs(instance: Instance) -> list[tuple[int, int]]:
    """The lighter literal of each variable, and what it costs."""
    weights = parts_of(instance.formula).log10_weights
    losses = np.rint((weights[:, 1] - weights[:, 0]) * _SCALE).astype(int).tolist()
    return [(v if loss > 0 else -v, abs(loss)) for v, loss in enumerate(losses, 1) if loss]


def _log10_weight(instance: Instance, true_variables: Sequence[int]) -> float:
    weights = parts_of(instance.formula).log10_weights
    truth = np.isin(np.arange(1, len(weights) + 1), true_variables)
    return float(np.where(truth, weights[:, 0], weights[:, 1]).sum())


def rc2_best(instance: Instance) -> tuple[float, float]:
    """Seconds and the best log10 weight, by RC2Stratified with adapt, exhaust and minz."""
    from pysat.examples.rc2 import RC2Stratified
    from pysat.formula import WCNF

    problem = WCNF()
    problem.extend(instance.clauses)
    for literal, cost in _costs(instance):
        problem.append([-literal], weight=cost)
    with RC2Stratified(problem, adapt=True, exhaust=True, minz=True) as solver:
        seconds, model = timed(solver.compute, repeats=1)
    return seconds, _log10_weight(instance, model)


def _clasp(instance: Instance, most_models: int) -> Any:
    """A solver in which atom v is variable v."""
    import clingo

    control = clingo.Control([str(most_models)])
    with control.backend() as backend:
        atoms = [backend.add_atom() for _ in range(instance.formula.variables)]
        backend.add_rule(atoms, choice=True)
        for clause in instance.clauses:
            backend.add_rule([], [-literal for literal in clause])
    return control


def clasp_best(instance: Instance) -> tuple[float, float]:
    """Seconds and the best log10 weight, by branch and bound."""
    control, costs, best = _clasp(instance, 0), _costs(instance), list[int]()
    with control.backend() as backend:
        backend.add_minimize(0, costs)

    def keep(model: Any) -> None:
        best[:] = filter(model.is_true, range(1, instance.formula.variables + 1))

    seconds, _ = timed(lambda: control.solve(on_last=keep), repeats=1)
    return seconds, _log10_weight(instance, best)


def clasp_count(
    instance: Instance, *, most: int = 0, log10_threshold: float | None = None
) -> tuple[float, int]:
    """Seconds to enumerate the models, or `most` of them, none of which is passed to Python."""
    control = _clasp(instance, most)
    if log10_threshold is not None:
        heaviest = parts_of(instance.formula).log10_weights.max(axis=1).sum()
        with control.backend() as backend:
            backend.add_weight_rule(
                [], int((heaviest - log10_threshold) * _SCALE) + 1, _costs(instance)
            )
    seconds, _ = timed(control.solve, repeats=1)
    return seconds, int(control.statistics["summary"]["models"]["enumerated"])


def ganak_count(variables: int, clauses: Clauses, shown: int) -> tuple[float, int]:
    """Seconds and the number of models, projected onto the first `shown` variables."""
    import pyganak

    counter = pyganak.Counter()
    counter.new_vars(variables)
    for clause in clauses:
        counter.add_clause(clause)
    counter.set_sampling_set(list(range(1, shown + 1)))
    seconds, count = timed(counter.count, repeats=1)
    return seconds, int(count)
