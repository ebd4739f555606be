"""Layered (Sugiyama) layout of a directed acyclic graph. Only this module knows the library.

Edges run downwards in horizontal and vertical segments, from the bottom of one box to the top of
another. The same graph always gives the same layout. Lengths are in pixels, and y grows downwards.

>>> arrange({0: 60, 1: 60}, 40, [(0, 1)]).centres
{0: (30.0, 20.0), 1: (30.0, 90.0)}
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import graphlay

Point = tuple[float, float]
Edge = tuple[int, int]

_OPTIONS = {
    "direction": "topbottom",
    # A report can hold 200 drawings. More effort takes three times as long, and removes few
    # crossings from graphs of this size.
    "effort": "fast",
    # Diagonal edges can cut through the corners of boxes, which orthogonal ones avoid.
    "routing": {"style": "orthogonal", "port_sides": "facing_only", "lane_gap": 6},
    "spacing": {
        "layer_gap": 30,
        "node_gap": 14,
        "dummy_gap": 10,  # beside an edge that passes through a layer
        "port_gap": 10,  # between the ends of edges on one box, so that arrowheads stay apart
        "port_stroke_clear": 6,
        "stub": 8,  # how far an edge runs straight from its box, where there is room
    },
}


@dataclass(frozen=True)
class Arrangement:
    """The centre of each box and the corners of each edge, in a rectangle that starts at (0, 0)."""

    centres: dict[int, Point]
    routes: dict[Edge, list[Point]]
    width: float
    height: float


def arrange(widths: Mapping[int, float], box_height: float, edges: Sequence[Edge]) -> Arrangement:
    """Place a box for each key of `widths`, and route the edges between them."""
    graph = graphlay.Graph()
    for node, width in widths.items():
        graph.node(node, width=width, height=box_height)
    for source, target in edges:
        graph.edge(source, target)
    layout = graphlay.layout(graph, options=_OPTIONS)
    corner = layout.bounds["min"]

    def point(at: Mapping[str, float]) -> Point:
        return at["x"] - corner["x"], at["y"] - corner["y"]

    centres = (point(node["center"]) for node in layout.nodes)
    routes = ([point(at) for at in edge["points"]] for edge in layout.edges)
    return Arrangement(
        dict(zip(widths, centres, strict=True)),
        dict(zip(edges, routes, strict=True)),
        *point(layout.bounds["max"]),
    )
