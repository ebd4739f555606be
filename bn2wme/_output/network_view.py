"""The values for the templates' drawings of the network: each box's text, kind and place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bn2wme._network import Network
from bn2wme._output.abnormal import AbnormalStates
from bn2wme._output.drawing import BOX_HEIGHT, Drawing, Links, draw
from bn2wme._output.neighbourhood import views
from bn2wme._output.templating import as_label, as_text
from bn2wme._output.text import columns
from bn2wme._search.answer import Answer
from bn2wme._search.budget import Budget

_COLUMN_PIXELS, _PADDING_PIXELS = 7.3, 16  # in the boxes' fixed-width font


@dataclass(frozen=True)
class Box:
    """A variable's name, its CSS classes, and its state if that is given. Lengths are in pixels."""

    name: str
    kind: str
    state: str
    width: int
    height: int = BOX_HEIGHT


@dataclass(frozen=True)
class NetworkView:
    """The distinct drawings with their boxes, and which of them goes with each explanation."""

    drawings: list[tuple[Drawing, dict[int, Box]]]
    drawing_of: list[int]
    is_partial: bool

    def shows(self, kind: str) -> bool:
        """Whether any box has this CSS class."""
        return any(kind in box.kind.split() for _, its in self.drawings for box in its.values())


def network_view(
    answer: Answer,
    abnormal: AbnormalStates | None,
    budget: Budget,
    suspects: Sequence[int] = (),
    *,
    only_best: bool = False,
) -> NetworkView:
    """The drawings of an answer. `suspects` are the variables of findings that look wrong."""
    network, links = answer.network, Links(answer.network)
    shown = views(answer, links, abnormal, budget, suspects, only_best=only_best)
    distinct, marks = list(dict.fromkeys(shown)), _marks(answer, abnormal, suspects)
    drawings = []
    for view in distinct:
        boxes = {variable: _box(network, variable, *marks.get(variable, ())) for variable in view}
        drawings.append((draw(links, {v: box.width for v, box in boxes.items()}), boxes))
    is_partial = len(distinct[0]) < len(network.variables)
    return NetworkView(drawings, [distinct.index(view) for view in shown], is_partial)


def _marks(
    answer: Answer, abnormal: AbnormalStates | None, suspects: Sequence[int]
) -> dict[int, tuple[str, str]]:
    """The CSS classes of each variable that is not summed out, and its state if that is given."""
    query = answer.query
    marks = dict.fromkeys(query.explained.tolist(), ("explained", ""))
    blamed = {finding.variable for finding in answer.conflict or ()}
    present = set[int]()
    if abnormal is not None and len(answer):
        present.update(query.explained[abnormal.positions(0)].tolist())
    for variable, finding in query.soft_findings() + query.hard_findings():
        kind = marks.get(variable, ("summed",))[0].partition(" ")[0] + " constrained"
        kind, state = (
            ("observed", as_text(finding.state)) if finding.relation == "=" else (kind, "")
        )
        kind += " blamed" * (finding.variable in blamed) + " suspect" * (variable in suspects)
        kind += " present" * (finding.relation == "=" and variable in present)
        marks[variable] = (kind, state)
    for variable in abnormal.doubtful_variables() if abnormal is not None and len(answer) else ():
        kind, state = marks[variable]
        marks[variable] = (kind + " doubtful" * kind.startswith("explained"), state)
    return marks


def _box(network: Network, variable: int, kind: str = "summed", state: str = "") -> Box:
    name = as_text(network.variables[variable])
    possible = network.states[variable] if kind.startswith("explained") else [state]
    widest = max(3, *(columns(as_label(text)) for text in (name, *possible)))
    return Box(name, kind, state, round(widest * _COLUMN_PIXELS + _PADDING_PIXELS))
