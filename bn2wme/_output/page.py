"""An answer as HTML: a page that needs nothing else, and a table for notebooks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from bn2wme._output import ranking, reason_wording, wording
from bn2wme._output.drawing import BOX_HEIGHT, Links, draw
from bn2wme._output.numbers import percentage
from bn2wme._output.templating import LONGEST_LABEL, as_label, as_text, render
from bn2wme._output.text import columns
from bn2wme._search.answer import Answer
from bn2wme._search.diagnosis import Commentary

# These bound the explanations listed, so that a page stays small and quick to open.
_MOST_ON_PAGE, _MOST_IN_NOTEBOOK = 200, 50
# A larger network is unreadable when drawn whole, so only the variables near the differences are.
_MOST_DRAWN_WHOLE, _MOST_LINKS_WHOLE, _MOST_DRAWN_NEARBY = 60, 120, 24
# These bound the states spelt out in one line, after which the rest are only counted.
_MOST_CHANGES, _MOST_SHARED_ON_PAGE, _MOST_SHARED_IN_NOTEBOOK = 8, 10, 60
_LOG10_SHORTEST_BEST_BAR = -1  # if the best bar is shorter, all are scaled up to be visible
_COLUMN_PIXELS, _PADDING_PIXELS = 7.3, 16  # in the boxes' fixed-width font

_NEGLIGIBLE_SHARE = 1e-6  # within the rounding of the tables


def page(whole: Answer, commentary: Commentary) -> str:
    """The ranked list beside a drawing of the network, which follows the chosen explanation."""
    answer = whole.head(_MOST_ON_PAGE)
    query, network = answer.query, answer.network
    drawings, drawing_of = _drawings(answer)
    best = answer.states(0) if len(answer) else np.zeros(0, np.intp)
    data = {
        "variables": [
            {"id": int(variable), "name": as_text(name), "states": list(map(as_text, states))}
            for variable, name, states in zip(
                query.explained, query.names, query.state_names, strict=True
            )
        ],
        "best": best.tolist(),
        "changes": [
            [[at, int(row[query.columns[at]])] for at in answer.distinctive(index).tolist()]
            if index
            else []
            for index, row in enumerate(answer.rows)
        ],
        "drawings": drawing_of,
        "longestLabel": LONGEST_LABEL,
    }
    return _render(
        "page.html",
        whole,
        answer,
        commentary,
        data=data,
        network=network,
        drawings=drawings,
        box_height=BOX_HEIGHT,
        partial=any(len(each["boxes"]) < len(network.variables) for each in drawings),
        targeted=query.options.targets is not None,
        shared=_shared(answer, _MOST_SHARED_ON_PAGE),
        relative_bars=_bars_are_relative(answer),
        left_over=_left_over(answer),
    )


def notebook_table(whole: Answer, commentary: Commentary) -> str:
    """A fragment without scripts or styles of its own."""
    answer = whole.head(_MOST_IN_NOTEBOOK)
    return _render(
        "notebook.html", whole, answer, commentary, shared=_shared(answer, _MOST_SHARED_IN_NOTEBOOK)
    )


def _render(name: str, whole: Answer, answer: Answer, commentary: Commentary, **more: Any) -> str:
    remarks = list(wording.remarks(whole, commentary))
    if len(answer) < len(whole):
        remarks.append(wording.cut_line(whole, len(answer)))
    remarks += [f"Note: {note}" for note in whole.query.notes()]
    return render(
        name,
        answer=answer,
        commentary=commentary,
        wording=wording,
        ranking=ranking,
        reason_wording=reason_wording,
        rows=list(_rows(answer)),
        remarks=remarks,
        **more,
    )


def _pairs(answer: Answer, index: int, positions: Any, most: int) -> list[str]:
    items = list(ranking.assignments(answer, index, positions[:most]))
    return items + [f"and {len(positions) - most:,} more"] * (len(positions) > most)


def _shared(answer: Answer, most: int) -> list[str]:
    return _pairs(answer, 0, ranking.shared(answer), most) if len(answer) else []


def _bars_are_relative(answer: Answer) -> bool:
    """Whether the posteriors are unknown or too small to see, so that the best fills its bar."""
    log10s = answer.log10_posteriors
    return log10s is None or not (log10s >= _LOG10_SHORTEST_BEST_BAR).any()


def _rows(answer: Answer) -> Iterator[dict[str, Any]]:
    if not len(answer):
        return
    figures, log10_bars = ranking.figures(answer), answer.log10_posteriors
    if log10_bars is None or _bars_are_relative(answer):
        log10_bars = answer.log10_joints - answer.log10_joints[0]
    for index in range(len(answer)):
        yield {
            "figures": {heading: cells[index] for heading, cells in figures.items()},
            "bar": 100 * 10 ** log10_bars[index],
            "changes": _pairs(answer, index, ranking.distinctive(answer, index), _MOST_CHANGES),
        }


def _left_over(answer: Answer) -> dict[str, Any] | None:
    if answer.log10_posteriors is None or not len(answer):
        return None
    share = 1 - float((10**answer.log10_posteriors).sum())
    if share < _NEGLIGIBLE_SHARE:
        return {"bar": 0, "text": "<0.0001%"}
    return {"bar": 100 * share, "text": percentage(math.log10(share))}


def _drawings(answer: Answer) -> tuple[list[dict[str, Any]], list[int]]:
    """The distinct drawings, and which of them goes with each explanation."""
    network, links = answer.network, Links(answer.network)
    count = len(network.variables)
    small = count <= _MOST_DRAWN_WHOLE and sum(map(len, links.parents)) <= _MOST_LINKS_WHOLE
    findings = set(answer.query.finding_variables())
    views = [
        tuple(range(count))
        if small
        else links.around(_focus(answer, index), _MOST_DRAWN_NEARBY, findings)
        for index in range(max(len(answer), 1))
    ]
    distinct = list(dict.fromkeys(views))
    marks = _marks(answer)
    drawings = []
    for view in distinct:
        boxes = {variable: _box(answer, variable, *marks.get(variable, ())) for variable in view}
        layout = draw(links, {variable: box["width"] for variable, box in boxes.items()})
        drawings.append({"boxes": boxes, "layout": layout})
    return drawings, [distinct.index(view) for view in views]


def _focus(answer: Answer, index: int) -> list[int]:
    """The variables to draw first: the differences or, if there are none, whatever else matters."""
    query = answer.query
    if len(answer) > 1:
        differences: list[int] = query.explained[answer.distinctive(index)].tolist()
        return differences[: _MOST_DRAWN_NEARBY * 3 // 4 if index else _MOST_DRAWN_NEARBY // 3]
    targets = [] if query.options.targets is None else query.explained.tolist()
    given = [v for v, finding in query.hard_findings() if finding in (answer.conflict or ())]
    given = given or [v for v, _ in query.hard_findings() + query.soft_findings()]
    return (targets + given or query.explained.tolist())[: _MOST_DRAWN_NEARBY // 3]


def _marks(answer: Answer) -> dict[int, tuple[str, str]]:
    """The CSS classes of each variable that is not summed out, and its state if that is given."""
    query = answer.query
    marks = dict.fromkeys(query.explained.tolist(), ("explained", ""))
    blamed = {finding.variable for finding in answer.conflict or ()}
    for variable, finding in query.soft_findings() + query.hard_findings():
        kind = marks.get(variable, ("summed",))[0].partition(" ")[0] + " constrained"
        kind, state = (
            ("observed", as_text(finding.state)) if finding.relation == "=" else (kind, "")
        )
        marks[variable] = (kind + " blamed" * (finding.variable in blamed), state)
    return marks


def _box(answer: Answer, variable: int, kind: str = "summed", state: str = "") -> dict[str, Any]:
    name = answer.network.variables[variable]
    possible = answer.network.states[variable] if kind.startswith("explained") else [state]
    widest = max(3, *(columns(as_label(text)) for text in (name, *possible)))
    width = round(widest * _COLUMN_PIXELS + _PADDING_PIXELS)
    return {"name": name, "kind": kind, "state": state, "width": width}
