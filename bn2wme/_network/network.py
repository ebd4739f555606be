"""A discrete Bayesian or Markov network.

>>> Network(
...     {"rain": ["yes", "no"], "grass": ["wet", "dry"]},
...     {"rain": [0.2, 0.8], ("rain", "grass"): [[0.9, 0.1], [0.3, 0.7]]},
... )
<Network: 2 variables, 2 tables>
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bn2wme._base.errors import NetworkError
from bn2wme._base.hints import DiscreteBayesianNetwork, DiscreteMarkovNetwork
from bn2wme._base.notes import warn
from bn2wme._base.quoting import counted, fold, quote
from bn2wme._network.draft import Draft
from bn2wme._network.validation import validated_cells
from wme_engine.blocks import Lists

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


class Table(NamedTuple):
    """Read-only values, with one axis for each variable index in `scope`. The child is last."""

    scope: tuple[int, ...]
    values: NDArray[np.float64]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network:
    """An immutable, validated network. `bn2wme.load` makes one from a file or a pgmpy model.

    Args:
        states: The states of each variable, by its name. Any hashable objects will do.
        tables: Values by scope, as a mapping or as pairs. A scope is one name, or the parents'
            names and then the child's. The values have one axis for each name, in that order.
        directed: False for a Markov network, whose tables are any non-negative factors.
        name: What to call the network in reports.

    Attributes:
        variables: The names. A variable's index is its position here.
        states: The states of each variable, by index.
        notes: What was doubtful when the network was made. Each was issued as an `InputWarning`.
    """

    variables: tuple[Hashable, ...]
    states: tuple[tuple[Hashable, ...], ...]
    directed: bool
    name: str
    notes: tuple[str, ...]
    _sizes: NDArray[np.int32]  # states per variable
    _scopes: Lists
    _cells: NDArray[np.float64]  # the tables end to end, each in C order
    _index: dict[Hashable, int]  # by exact name
    _fault_targets: tuple[int, ...]  # what the file marks as diagnostic targets
    _aliases: tuple[tuple[str, int], ...]  # display names, each with its variable

    def __init__(
        self,
        states: Mapping[Any, Iterable[Hashable]],
        tables: Mapping[Any, ArrayLike] | Iterable[tuple[Any, ArrayLike]],
        *,
        directed: bool = True,
        name: str = "",
    ) -> None:
        draft = Draft(str(name), directed=bool(directed))
        try:
            for variable, its_states in states.items():
                if isinstance(its_states, str | set | frozenset):
                    raise TypeError(f"the states of {quote(variable)} are not a list")
                draft.add_variable(variable, its_states)
            for names, values in tables.items() if isinstance(tables, Mapping) else tables:
                _add_table(draft, names, values)
        except NetworkError:
            raise
        except (AttributeError, TypeError, ValueError, OverflowError) as error:
            raise NetworkError(
                "a Network takes {variable: states} and {(*parents, child): array of numbers}: "
                f"{error}"
            ) from None
        self.__setstate__(_contents(draft))
        warn(self.notes)

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        """The tables. In a directed network, table i is that of variable i."""
        tables, start = [], 0
        for table in range(len(self._scopes)):
            scope = tuple(self._scopes[table].tolist())
            shape = [len(self.states[variable]) for variable in scope]
            end = start + math.prod(shape)
            tables.append(Table(scope, self._cells[start:end].reshape(shape)))
            start = end
        return tuple(tables)

    def to_pgmpy(self) -> DiscreteBayesianNetwork | DiscreteMarkovNetwork:
        """A new pgmpy `DiscreteBayesianNetwork`, or `DiscreteMarkovNetwork` if undirected."""
        from bn2wme._network.pgmpy_models import write_model

        return write_model(self.variables, self.states, self.tables, directed=self.directed)

    @cached_property
    def _loose_index(self) -> dict[str, list[int]]:
        """The variables that each folded name could mean. Names come before aliases."""
        names: dict[str, list[int]] = {}
        aliases: dict[str, list[int]] = {}
        for variable, name in enumerate(self.variables):
            names.setdefault(fold(name), []).append(variable)
        for alias, variable in self._aliases:
            aliases.setdefault(fold(alias), []).append(variable)
        return aliases | names

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for array in (self._sizes, self._scopes.starts, self._scopes.items, self._cells):
            array.flags.writeable = False

    def __repr__(self) -> str:
        name = f" {quote(self.name)}" if self.name else ""
        variables, tables = len(self.variables), len(self._scopes)
        return f"<Network{name}: {counted(variables, 'variable')}, {counted(tables, 'table')}>"


def finish(draft: Draft) -> Network:
    """Validate a draft and make it a network."""
    network = Network.__new__(Network)
    network.__setstate__(_contents(draft))
    return network


def _contents(draft: Draft) -> dict[str, Any]:
    cells = validated_cells(draft)
    return {
        "variables": tuple(draft.variables),
        "states": tuple(draft.states),
        "directed": draft.directed,
        "name": draft.name,
        "notes": tuple(draft.notes),
        "_sizes": np.array(draft.sizes, np.int32),
        "_scopes": Lists.of(draft.scopes),
        "_cells": cells,
        "_index": draft.index,
        "_fault_targets": tuple(draft.fault_targets),
        "_aliases": tuple(draft.aliases),
    }


def _add_table(draft: Draft, names: Any, values: ArrayLike) -> None:
    several = isinstance(names, list) or (isinstance(names, tuple) and names not in draft.index)
    scope = draft.scope(names if several else [names])
    array = np.asarray(values, np.float64)
    if list(array.shape) != draft.shape(scope):
        raise NetworkError(
            f"{draft.title(scope)} has shape {array.shape} but needs {tuple(draft.shape(scope))}: "
            "one axis for each variable of its scope, in order"
        )
    draft.add_table(scope, array)
