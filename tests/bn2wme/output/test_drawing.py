"""The geometry of the report's drawings, without a browser."""

import itertools
import re

import numpy as np
import pytest

import bn2wme
from bn2wme._output.drawing import BOX_HEIGHT, Links, draw
from tests.support.networks import MACHINE, chain, grid, named, random_network, seeds

ARROWHEAD = 6  # what the template adds to the end of each path
CORNER = 4  # a link that meets a rounded corner ends this far beyond the straight side, at most


def star(leaves):
    """More links leave one box than fit side by side along it."""
    tables = {("hub", leaf): [[0.5, 0.5]] * 2 for leaf in range(leaves)}
    states = dict.fromkeys(["hub", *range(leaves)], (0, 1))
    return bn2wme.Network(states, {"hub": [0.5, 0.5], **tables})


def clique(size):
    tables = dict.fromkeys(itertools.combinations(range(size), 2), np.ones((2, 2)))
    return bn2wme.Network(dict.fromkeys(range(size), (0, 1)), tables, directed=False)


NETWORKS = {
    "machine": bn2wme.load(MACHINE),
    "grid": grid(7),
    "chain": chain(60),
    "star": star(59),
    "clique": clique(16),
    "unconnected": named(*range(60)),
    **{f"random{s}": random_network(np.random.default_rng(s), 30) for s in seeds(20)},
}


@pytest.fixture(params=NETWORKS)
def drawn(request):
    """A network, its drawing, and the left, top, right and bottom of each box."""
    network = NETWORKS[request.param]
    widths = dict(enumerate(np.random.default_rng(0).integers(38, 192, 60).tolist()))
    drawing = draw(Links(network), {v: widths[v] for v in range(len(network.variables))})
    boxes = {
        v: (x - widths[v] / 2, y - BOX_HEIGHT / 2, x + widths[v] / 2, y + BOX_HEIGHT / 2)
        for v, (x, y) in drawing.centres.items()
    }
    return network, drawing, boxes


def points(path):
    numbers = list(map(float, re.findall(r"-?[\d.]+", path)))
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def test_boxes_do_not_overlap(drawn):
    network, _, boxes = drawn
    assert sorted(boxes) == list(range(len(network.variables)))
    assert [pair for pair in itertools.combinations(boxes.values(), 2) if overlap(*pair)] == []


def test_everything_lies_within_the_drawing(drawn):
    _, drawing, boxes = drawn
    corners = [corner for box in boxes.values() for corner in (box[:2], box[2:])]
    corners += [point for path in drawing.paths.values() for point in points(path)]
    assert all(0 < x < drawing.width and 0 < y < drawing.height for x, y in corners)


def test_links_leave_the_parents_bottom_and_point_down_at_the_childs_top(drawn):
    network, drawing, boxes = drawn
    if network.directed:
        expected = {(p, scope[-1]) for scope, _ in network.tables for p in scope[:-1]}
    else:
        pairs = (itertools.combinations(sorted(scope), 2) for scope, _ in network.tables)
        expected = set(itertools.chain(*pairs))
    assert set(drawing.paths) == expected
    for (parent, child), path in drawing.paths.items():
        first, *_ = route = points(path)
        before, last = route[-2:]
        assert boxes[parent][0] <= first[0] <= boxes[parent][2]
        assert first[1] == pytest.approx(boxes[parent][3], abs=CORNER)
        assert boxes[child][0] <= last[0] <= boxes[child][2]
        assert last[1] == pytest.approx(boxes[child][1] - ARROWHEAD, abs=CORNER)
        assert before[0] == last[0] and before[1] < last[1]


def test_links_pass_through_no_box(drawn):
    _, drawing, boxes = drawn
    insides = {v: (a + 1, b + 1, c - 1, d - 1) for v, (a, b, c, d) in boxes.items()}
    for path in drawing.paths.values():
        for (x, y), (to_x, to_y) in itertools.pairwise(points(path)):
            segment = min(x, to_x), min(y, to_y), max(x, to_x), max(y, to_y)
            assert [v for v, inside in insides.items() if overlap(segment, inside)] == []


def test_only_the_chosen_variables_and_the_links_among_them_are_drawn():
    drawing = draw(Links(chain(10)), dict.fromkeys([2, 3, 4, 7, 8], 50))
    assert set(drawing.centres) == {2, 3, 4, 7, 8}
    assert set(drawing.paths) == {(2, 3), (3, 4), (7, 8)}


def test_unconnected_parts_wrap_into_rows():
    drawing = draw(Links(named(*range(60))), dict.fromkeys(range(60), 100))
    assert drawing.height < drawing.width < 800
