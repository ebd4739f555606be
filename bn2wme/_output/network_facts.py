"""The size, the width and the states of a network, for `info` and for the server."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from bn2wme._network import Network
from bn2wme._network.access import (
    cell_starts,
    fault_targets,
    noisy_levels,
    state_counts,
    table_cells,
    table_scopes,
)
from bn2wme._network.table import fit_in_full
from bn2wme._search.encoding import Encoding
from wme_engine.search import width

_MOST_ORDERED_LINKS = 10_000  # of noisy nodes; an order for many more takes seconds to find


def network_facts(network: Network, *, full: bool) -> dict[str, Any]:
    """What the JSON of `info` holds. `full` seeks the width even where that takes long."""
    noisy = _noisy_facts(network)
    has_many_links = noisy is not None and noisy["links"] > _MOST_ORDERED_LINKS
    skip_width = has_many_links and not full and not fit_in_full(network.tables)
    order_width, elimination_cells = (
        (None, math.inf) if skip_width else width(Encoding(network).formula)
    )
    cells = table_cells(network)
    names = list(map(str, network.variables))
    return {
        "name": network.name,
        "directed": network.directed,
        "variables": len(names),
        "tables": len(table_scopes(network)),
        "cells": cells.size,
        "zero_cells": cells.size - int(np.count_nonzero(cells)),
        **({"noisy": noisy} if noisy else {}),
        "log10_instantiations": float(np.log10(state_counts(network)).sum()),
        "width": order_width,
        "elimination_cells": elimination_cells if math.isfinite(elimination_cells) else None,
        "fault_targets": [names[variable] for variable in fault_targets(network)],
        **({"notes": list(network.notes)} if network.notes else {}),
        "states": {n: list(map(str, s)) for n, s in zip(names, network.states, strict=True)},
    }


def _noisy_facts(network: Network) -> dict[str, int] | None:
    if (levels := noisy_levels(network)) is None:
        return None
    noisy = np.diff(levels.starts) > 0
    parents = np.diff(table_scopes(network).starts)[noisy] - 1
    return {
        "nodes": len(parents),
        "links": int(parents.sum()),
        "most_parents": int(parents.max()),
        "parameters": int(np.diff(cell_starts(network))[noisy].sum()),
    }
