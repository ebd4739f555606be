"""Where the boxes and arrows of a network's drawing go. The layering is grandalf's."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from grandalf.graphs import Edge, Vertex, graph_core
from grandalf.layouts import SugiyamaLayout

from bn2wme._network import Network

BOX_HEIGHT = 40
_MARGIN, _GAP, _LAYER_GAP, _SHELF_WIDTH = 8, 14, 38, 760
_LANE = 2  # the width of an arrow passing between boxes
_LINKS_PER_BOX = 1.5

Point = tuple[float, float]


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
        for table in range(len(network._scopes)):
            scope = network._scopes[table].tolist()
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


class _Box:
    def __init__(self, width: float) -> None:
        self.w, self.h = width, BOX_HEIGHT
        self.xy: Point = (0, 0)


class _Route:
    def setpath(self, points: list[Point]) -> None:
        self.points = points


def draw(links: Links, widths: Mapping[int, float]) -> Drawing:
    """Lay out the variables in `widths`. Unconnected parts go side by side, in rows."""
    vertices = {variable: Vertex(variable) for variable in widths}
    for variable, vertex in vertices.items():
        vertex.view = _Box(widths[variable])
    edges = [
        Edge(vertices[p], vertices[c]) for c in widths for p in links.parents[c] if p in widths
    ]
    for edge in edges:
        edge.view = _Route()
    parts = sorted(_parts(vertices, edges), key=lambda part: -part.order())

    drawing, left, top = Drawing(), float(_MARGIN), float(_MARGIN)
    for part in parts:
        x, y, width, height = _arrange(part)
        if left > _MARGIN and left + width > max(drawing.width, _SHELF_WIDTH):
            left, top = _MARGIN, drawing.height + _LAYER_GAP / 2
        for vertex in part.V():
            (drawing.centres[vertex.data],) = _moved([vertex.view.xy], left - x, top - y)
        for edge in part.E():
            points = _moved(edge.view.points, left - x, top - y)
            drawing.paths[edge.v[0].data, edge.v[1].data] = _path(points, edge.v[1].view.w)
        drawing.width = max(drawing.width, left + width + _MARGIN)
        drawing.height = max(drawing.height, top + height + _MARGIN)
        left += width + 2 * _GAP
    return drawing


def _parts(vertices: dict[int, Vertex], edges: list[Edge]) -> Iterator[graph_core]:
    """The connected parts in a fixed order, which grandalf's own splitting does not keep."""
    part_of = {variable: variable for variable in vertices}
    for edge in edges:
        kept, merged = (part_of[end.data] for end in edge.v)
        part_of = {v: kept if part == merged else part for v, part in part_of.items()}
    for part in dict.fromkeys(part_of.values()):
        its_vertices = [vertex for v, vertex in vertices.items() if part_of[v] == part]
        yield graph_core(its_vertices, [edge for edge in edges if part_of[edge.v[0].data] == part])


def _arrange(part: graph_core) -> tuple[float, float, float, float]:
    """Place one connected part, and return the left, top, width and height that it covers."""
    layout = SugiyamaLayout(part)
    layout.xspace, layout.yspace, layout.dw = _GAP, _LAYER_GAP, _LANE
    layout.init_all(inverted_edges=[], optimize=True)
    layout.draw(3)
    xs = [v.view.xy[0] + side * v.view.w / 2 for v in part.V() for side in (-1, 1)]
    xs += [x for edge in part.E() for x, _ in edge.view.points]
    ys = [v.view.xy[1] + side * BOX_HEIGHT / 2 for v in part.V() for side in (-1, 1)]
    return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)


def _moved(points: Iterable[Point], right: float, down: float) -> list[Point]:
    return [(round(x + right, 1), round(y + down, 1)) for x, y in points]


def _path(points: list[Point], last_width: float) -> str:
    """Straight down through each layer, curving between layers, into the side it comes from."""
    half = BOX_HEIGHT / 2
    lean = (points[-2][0] - points[-1][0]) / 8
    entry = (points[-1][0] + max(-last_width / 3, min(lean, last_width / 3)), points[-1][1])
    steps: list[str] = []
    for (x, y), (to_x, to_y) in itertools.pairwise([*points[:-1], entry]):
        middle = (y + to_y) / 2
        steps.append(
            f"{'L' if steps else 'M'}{x:.0f} {y + half:.0f}"
            f"C{x:.0f} {middle:.0f} {to_x:.0f} {middle - 4:.0f} {to_x:.0f} {to_y - half - 6:.0f}"
        )
    return "".join(steps)
