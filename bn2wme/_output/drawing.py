"""The drawing of a network in the HTML report: where its boxes and its links go.

Each connected part is laid out in layers, with parents above their children. The parts are then
packed in rows, and each link becomes an SVG path.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from bn2wme._network import Network
from bn2wme._network.access import table_scopes
from bn2wme._output.layered import Point, arrange

# Lengths are in pixels.
BOX_HEIGHT = 40  # two lines of text: a name and a state
_MARGIN = 8  # around the drawing, so that thick outlines are not cut off
_PART_GAP = 24  # between unconnected parts, wider than the gap between the boxes of one part
_ROW_WIDTH = 760  # a row of parts this wide fits the report's panel without shrinking
_CORNER_RADIUS = 8
_ARROWHEAD = 6  # a path stops this far above its box, and the page's template draws the rest

_LINKS_PER_BOX = 1.5  # a neighbourhood with more links than this is hard to read


@dataclass
class Drawing:
    """The centre of each variable's box, and an SVG path for each pair of linked variables."""

    centres: dict[int, Point] = field(default_factory=dict)
    paths: dict[tuple[int, int], str] = field(default_factory=dict)
    width: float = 0
    height: float = 0


class Links:
    """Each variable's parents and children. Markov neighbours are linked from the lower index."""

    def __init__(self, network: Network) -> None:
        self.parents: list[list[int]] = [[] for _ in network.variables]
        self.children: list[list[int]] = [[] for _ in network.variables]
        pairs: dict[tuple[int, int], None] = {}
        scopes = table_scopes(network)
        for table in range(len(scopes)):
            scope = scopes[table].tolist()
            if network.directed:
                pairs.update(dict.fromkeys((parent, scope[-1]) for parent in scope[:-1]))
            else:
                pairs.update(dict.fromkeys(itertools.combinations(sorted(scope), 2)))
        for parent, child in pairs:
            self.parents[child].append(parent)
            self.children[parent].append(child)

    def around(self, centre: Sequence[int], most: int) -> tuple[int, ...]:
        """Up to `most` variables: these, then a neighbour of each in turn, while links are few."""
        neighbours = (self.parents[v] + self.children[v] for v in centre)
        in_turn = itertools.chain.from_iterable(itertools.zip_longest(*neighbours))
        chosen, links = set[int](), 0
        for variable in itertools.chain(centre, in_turn):
            if len(chosen) == most or links > _LINKS_PER_BOX * most:
                break
            if variable is not None and variable not in chosen:
                links += len(chosen.intersection(self.parents[variable] + self.children[variable]))
                chosen.add(variable)
        return tuple(sorted(chosen))


def draw(links: Links, widths: Mapping[int, float]) -> Drawing:
    """Lay out the variables in `widths`. Unconnected parts go side by side, in rows."""
    drawing, left, top = Drawing(), float(_MARGIN), float(_MARGIN)
    for variables in sorted(_connected_parts(links, widths), key=len, reverse=True):
        edges = [(p, child) for child in variables for p in links.parents[child] if p in widths]
        # A strip on top of each box keeps passing links away from its arrowheads.
        part = arrange({v: widths[v] for v in variables}, _ARROWHEAD + BOX_HEIGHT, edges)
        if left > _MARGIN and left + part.width > max(drawing.width, _ROW_WIDTH):
            left, top = _MARGIN, drawing.height - _MARGIN + _PART_GAP
        centres = _moved(part.centres.values(), left, top + _ARROWHEAD / 2)
        drawing.centres.update(zip(part.centres, centres, strict=True))
        for edge, route in part.routes.items():
            drawing.paths[edge] = _path(_moved(route, left, top))
        drawing.width = max(drawing.width, left + part.width + _MARGIN)
        drawing.height = max(drawing.height, top + part.height + _MARGIN)
        left += part.width + _PART_GAP
    return drawing


def _connected_parts(links: Links, variables: Iterable[int]) -> Iterator[list[int]]:
    """These variables, grouped by the links among them, in the network's order."""
    unseen = set(variables)
    while unseen:
        part = [min(unseen)]
        unseen.remove(part[0])
        for variable in part:  # the list grows as the search goes on
            found = unseen.intersection(links.parents[variable] + links.children[variable])
            unseen -= found
            part.extend(found)
        yield sorted(part)


def _moved(points: Iterable[Point], right: float, down: float) -> list[Point]:
    return [(round(x + right, 1), round(y + down, 1)) for x, y in points]


def _path(points: list[Point]) -> str:
    """An SVG path through these points, with rounded corners."""
    steps = [f"M{_svg(points[0])}"]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        radius = min(_CORNER_RADIUS, math.dist(before, corner) / 2, math.dist(corner, after) / 2)
        start, end = _towards(corner, before, radius), _towards(corner, after, radius)
        steps.append(f"L{_svg(start)}Q{_svg(corner)} {_svg(end)}")
    return "".join([*steps, f"L{_svg(points[-1])}"])


def _towards(start: Point, goal: Point, distance: float) -> Point:
    """The point at this distance from `start`, on the way to `goal`."""
    share = distance / math.dist(start, goal) if start != goal else 0
    return start[0] + share * (goal[0] - start[0]), start[1] + share * (goal[1] - start[1])


def _svg(point: Point) -> str:
    return f"{point[0]:.0f} {point[1]:.0f}"
