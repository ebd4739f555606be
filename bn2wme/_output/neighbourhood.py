"""Chooses the variables that the drawing of each explanation shows.

A small network is drawn whole. Of a large one, the drawing shows the faults present, the
differences from the best explanation, the findings that bear on those, and the paths between.
"""

from __future__ import annotations

import itertools
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from bn2wme._output.abnormal import AbnormalStates
from bn2wme._output.drawing import Links
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget

if TYPE_CHECKING:
    from bn2wme._search.bearing import VariableState

_MOST_DRAWN_WHOLE, _MOST_LINKS_WHOLE = 60, 120  # a larger network is unreadable when drawn whole
_MOST_BOXES, _MOST_LINKS = 30, 40  # in a drawing of paths
_MOST_NEIGHBOURS = 24  # boxes in a drawing without any path to a finding
_MOST_DIFFERENCES = 18  # from the best explanation, or findings that are in conflict
_MOST_CONTEXT = 4  # variables that stand in for those where there are none
_MOST_PRESENT = 12  # faults in one drawing
_MOST_FINDINGS = 7  # at the ends of the paths, since they mostly stand side by side
_MOST_CANDIDATES = 128  # the nearest findings of a fault, which are then weighed


def views(
    answer: Answer,
    links: Links,
    abnormal: AbnormalStates | None,
    budget: Budget,
    suspects: Sequence[int] = (),
    *,
    only_best: bool = False,
) -> list[tuple[int, ...]]:
    """The variables to draw for each explanation, or in one drawing if there is none.

    With `only_best`, every explanation gets those of the best, which takes less time.
    """
    query, indices = answer.query, range(max(len(answer), 1))
    count = len(query.network.variables)
    if count <= _MOST_DRAWN_WHOLE and sum(map(len, links.parents)) <= _MOST_LINKS_WHOLE:
        return [tuple(range(count))] * len(indices)
    chosen = indices[:1] if only_best else indices
    routes = _Routes(links, set(query.finding_variables()), query.evidence.observed)
    present = [_present(answer, abnormal, index)[:_MOST_PRESENT] for index in chosen]
    telling = {}
    if faults := dict.fromkeys(itertools.chain.from_iterable(present)):
        from bn2wme._search.bearing import telling_findings

        candidates = {fault: list(routes.of(fault[0])) for fault in faults}
        telling = telling_findings(query, candidates, budget)

    def view(index: int) -> tuple[int, ...]:
        causes = [variable for variable, _ in present[index]]
        focus = _focus(answer, index) if index or not causes else []
        centres = list(dict.fromkeys(causes + focus))[:_MOST_DIFFERENCES]
        # A fault that no finding bears on, or that was not weighed, gets its nearest findings.
        ends = {fault[0]: telling.get(fault) for fault in present[index]}
        paths = [[routes.of(v)[f] for f in ends.get(v) or routes.of(v)] for v in causes or centres]
        if not any(paths):
            return links.around(
                (causes + focus + [*suspects])[:_MOST_DIFFERENCES], _MOST_NEIGHBOURS
            )
        doubted = [_shortest(routes, centres, suspect) for suspect in suspects]
        in_turn = itertools.chain.from_iterable(itertools.zip_longest(*paths))
        return _joined(links, centres, [*doubted, *filter(None, in_turn)])

    return [view(0)] * len(indices) if only_best else list(map(view, indices))


class _Routes:
    """Shortest paths from a variable to the findings, which pass nothing that is observed."""

    def __init__(self, links: Links, findings: Container[int], observed: Container[int]) -> None:
        self._links, self._findings, self._observed = links, findings, observed
        self._known: dict[int, dict[int, list[int]]] = {}

    def of(self, start: int) -> dict[int, list[int]]:
        """The path to each of the nearest findings, without its start.

        Effects come before causes. Without either, the findings share a cause with the variable.
        """
        if start not in self._known:
            down, up = self._links.children, self._links.parents
            direct = itertools.chain(self._reached(start, [down]), self._reached(start, [up]))
            paths = list(itertools.islice(direct, _MOST_CANDIDATES))
            paths = paths or list(
                itertools.islice(self._reached(start, [up, down]), _MOST_FINDINGS)
            )
            self._known[start] = {path[-1]: path for path in paths}
        return self._known[start]

    def _reached(self, start: int, legs: Sequence[list[list[int]]]) -> Iterator[list[int]]:
        """Breadth-first search along the links of each leg in turn, never of an earlier one."""
        came_from, waiting = {start: start}, [(start, 0)]
        for variable, first_leg in waiting:  # the list grows as the search goes on
            steps = ((v, leg) for leg in range(first_leg, len(legs)) for v in legs[leg][variable])
            for other, leg in steps:
                if other in came_from:
                    continue
                came_from[other] = variable
                if other not in self._observed:
                    waiting.append((other, leg))
                if other in self._findings:
                    path = [other]
                    while came_from[path[-1]] != start:
                        path.append(came_from[path[-1]])
                    yield path[::-1]


def _present(answer: Answer, abnormal: AbnormalStates | None, index: int) -> list[VariableState]:
    if abnormal is None or not len(answer):
        return []
    positions = abnormal.positions(index)
    variables, states = answer.query.explained[positions], answer.states(index)[positions]
    return list(zip(variables.tolist(), states.tolist(), strict=True))


def _focus(answer: Answer, index: int) -> list[int]:
    """The differences among the explanations or, if there are none, whatever else matters."""
    query = answer.query
    if len(answer) > 1:
        differences: list[int] = query.explained[answer.distinctive(index)].tolist()
        return differences[: _MOST_DIFFERENCES if index else _MOST_CONTEXT]
    targets = [] if query.options.targets is None else query.explained.tolist()
    given = [v for v, finding in query.hard_findings() if finding in (answer.conflict or ())]
    others = targets or query.finding_variables() or query.explained.tolist()
    return given[:_MOST_DIFFERENCES] or others[:_MOST_CONTEXT]


def _shortest(routes: _Routes, centres: Iterable[int], finding: int) -> list[int]:
    """The path to a finding from the nearest centre, or the finding alone if there is none."""
    paths = (routes.of(centre).get(finding) for centre in centres)
    return min(filter(None, paths), key=len, default=[finding])


def _joined(links: Links, centres: Iterable[int], paths: Iterable[list[int]]) -> tuple[int, ...]:
    """The centres, and in turn each whole path that still fits. The first always does."""
    chosen, ends = set(centres), set[int]()
    for path in paths:
        longer = chosen.union(path)
        count = sum(len(longer.intersection(links.parents[variable])) for variable in longer)
        if not ends or (len(longer) <= _MOST_BOXES and count <= _MOST_LINKS):
            chosen = longer
            ends.add(path[-1])
        if len(ends) == _MOST_FINDINGS:
            break
    return tuple(sorted(chosen))
