"""Keeps a batch's finished rows on disk, so that the run can be resumed however it ended.

Rows are appended to OUT.partial. After each append, the description in OUT.partial.json is replaced
atomically. It says how many bytes are whole, and holds digests of the run's inputs and options, so
that only the same run can go on. OUT itself is not touched here.
"""

from __future__ import annotations

import fcntl
import hashlib
import itertools
import json
import os
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from bn2wme._base.errors import Error, LimitError
from bn2wme._batch.files.source import CHUNK_BYTES, file_chunks
from bn2wme._network import Network
from bn2wme._network.access import (
    display_names,
    noisy_levels,
    table_cells,
    table_scopes,
)
from bn2wme._network.table import full_tables
from bn2wme._output.destination import destination, names_a_descriptor
from bn2wme._query.evidence import Evidence
from bn2wme._query.options import Options

# Raise this when the description changes its meaning, or when the rows that are written change so
# that old and new ones cannot share a file.
FORMAT = 1
# Every format that a release has written stays here, with whatever code it takes to resume it.
# A description without a number is of format 1.
_READABLE_FORMATS = frozenset({1})

_SUFFIX = ".partial"
_READ_AND_WRITE, _OWNER_READ_AND_WRITE = 0o666, 0o600


@dataclass
class _State:
    """The description of a journal. `size` and `checksum` cover the rows that are whole."""

    run: dict[str, str]
    size: int = 0
    checksum: int = 0
    statuses: dict[str, int] = field(default_factory=dict)


class _Withdrawn(Exception):
    """Leaves a `destination` without writing to it."""


def replaces_a_file(output: str | None, inputs: Sequence[str | None]) -> bool:
    """Whether the output is an ordinary file, not a pipe or a device. It must be writable."""
    if output is None or output == "-":
        return False
    if os.path.exists(output) and (not os.path.isfile(output) or names_a_descriptor(output)):
        return False
    for path in (output, output + _SUFFIX):
        with suppress(_Withdrawn), destination(path, inputs):
            raise _Withdrawn
    return True


def identity(
    cases: str,
    options: Options,
    shared: Evidence,
    format_name: str,
    keep_blank_rows: bool,
    encoding: str | None = None,
) -> dict[str, str]:
    """A digest of everything that the output depends on, by what to call it in a message.

    What is digested here, and in which order, is part of `FORMAT`. A new option keeps old journals
    valid if it is added only when it differs from its default.
    """
    network, digest = shared.network, hashlib.sha256()
    for chunk in file_chunks(cases):
        digest.update(chunk)
    asked: dict[str, object] = {
        "k": options.k,
        "log10_threshold": options.log10_threshold,
        "log10_joint_threshold": options.log10_joint_threshold,
        "log10_mass": options.log10_mass,
        "targets": options.targets,
        "likelihoods": options.likelihoods,
        "posterior": options.posterior,
        "strategy": options.strategy,
        "limits": (options.limits.seconds, options.limits.bytes),
    }
    if options.target_causes:
        asked["target_causes"] = True
    if options.drop:
        asked["drop"] = sorted(options.drop), list(map(str, shared.dropped))
    observed = sorted(shared.observed.items())
    excluded = sorted((variable, sorted(states)) for variable, states in shared.excluded.items())
    costs = None if options.costs is None else sorted(options.costs.items())
    others = costs, format_name, keep_blank_rows, *([] if encoding is None else [encoding])
    return {
        "network": _network_digest(network),
        "file of cases": digest.hexdigest(),
        "set of options": _digest([asked, observed, excluded, others]),
    }


def _network_digest(network: Network) -> str:
    """Noisy tables are digested in full where that fits, as they were when they were stored so."""
    names = network.variables, network.states, display_names(network), network.directed
    scopes, levels = table_scopes(network), noisy_levels(network)
    graph = np.asarray(scopes.starts, np.int64), np.asarray(scopes.items, np.int32)
    if levels is None:
        return _digest(names, [*graph, table_cells(network)])
    try:
        tables = full_tables(network.tables, allow_underflow=True)
        return _digest(names, itertools.chain(graph, (table.values for table in tables)))
    except LimitError:
        return _digest(names, [*graph, table_cells(network), levels.starts, levels.items])


def _digest(values: object, arrays: Iterable[Any] = ()) -> str:
    digest = hashlib.sha256(json.dumps(values, default=np.ndarray.tolist).encode())
    for array in arrays:
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()


class Journal:
    """The output so far. `statuses` counts the rows of input that it answers."""

    def __init__(self, file: BinaryIO, path: str, state: _State) -> None:
        self.path = path
        self._file, self._state = file, state

    @property
    def statuses(self) -> Counter[str]:
        """How many rows are finished, by status."""
        return Counter(self._state.statuses)

    def append(self, data: bytes, statuses: Mapping[str, int] | None) -> None:
        """Add rows. Without statuses the last is unfinished, and a resumed run would drop it."""
        self._file.write(data)
        self._state.size += len(data)
        self._state.checksum = zlib.crc32(data, self._state.checksum)
        if statuses is None:
            return
        self._file.flush()
        os.fsync(self._file.fileno())
        self._state.statuses = dict(self.statuses + Counter(statuses))
        with open(f"{self.path}.json.new", "w", encoding="ascii") as draft:
            json.dump(_description(self._state), draft)
        os.replace(draft.name, f"{self.path}.json")

    def written(self) -> BinaryIO:
        """Everything appended, to be read."""
        self._file.seek(0)
        return self._file

    def remove(self) -> None:
        """Delete both files."""
        for suffix in ("", ".json", ".json.new"):
            with suppress(FileNotFoundError):
                os.unlink(self.path + suffix)


@contextmanager
def open_journal(output: str, run: dict[str, str], *, resume: bool) -> Iterator[Journal]:
    """The journal of the same run if there is one, or a new one. It is kept if it has any row."""
    path = output + _SUFFIX
    with _naming(path), open(path, "a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Error(f"another run is writing {output}. Wait, or choose another name.") from None
        except OSError:
            pass  # this file system has no locks
        state = _saved_state(path, resume)
        if state is not None and state.statuses and resume and os.path.getsize(path):
            _check(file, path, state, run)
        else:
            state = _State(run)
        file.truncate(state.size)
        if os.path.exists(output):  # the rows are as private as the file that they will replace
            with suppress(OSError):
                os.chmod(path, os.stat(output).st_mode & _READ_AND_WRITE | _OWNER_READ_AND_WRITE)
        journal = Journal(file, path, state)
        try:
            journal.append(b"", {})
            yield journal
        finally:
            if not journal.statuses:
                journal.remove()


@contextmanager
def _naming(path: str) -> Iterator[None]:
    """A failed write does not say which file it was to."""
    try:
        yield
    except OSError as error:
        if error.errno is not None and error.filename is None:
            error.filename = path
        raise


def _description(state: _State) -> dict[str, object]:
    return {
        "format": FORMAT,
        "run": state.run,
        "size": state.size,
        "checksum": state.checksum,
        "statuses": state.statuses,
    }


def _saved_state(path: str, resume: bool) -> _State | None:
    try:
        with open(f"{path}.json", encoding="ascii") as file:
            saved = json.load(file)
        if type(number := saved.get("format", 1)) is int and number not in _READABLE_FORMATS:
            if not resume:
                return None
            raise Error(
                f"{path} holds an interrupted run in journal format {number}, which this version "
                "of bn2wme cannot read. Finish it with the version that began it, or add "
                "--restart to discard it."
            )
        state = _State(saved["run"], saved["size"], saved["checksum"], saved["statuses"])
        counts = [state.size, state.checksum, *state.statuses.values()]
        if isinstance(state.run, dict) and all(type(n) is int and n >= 0 for n in counts):
            return state
    except FileNotFoundError:
        if not os.path.getsize(path):
            return None
    except (ValueError, TypeError, AttributeError, KeyError):
        pass
    raise Error(
        f"{path} is in the way, and {path}.json does not describe it as an interrupted run. "
        "Move or delete them, or choose another output file."
    )


def _check(file: BinaryIO, path: str, state: _State, run: dict[str, str]) -> None:
    for part, digest in run.items():
        if state.run.get(part) != digest:
            raise Error(
                f"{path} holds an interrupted run with a different {part}. Repeat that run's "
                "command to finish it, or add --restart to discard it."
            )
    file.seek(0)
    checksum, left = 0, state.size
    while chunk := file.read(min(left, CHUNK_BYTES)):
        checksum, left = zlib.crc32(chunk, checksum), left - len(chunk)
    if left or checksum != state.checksum:
        raise Error(f"{path} has changed since its run was interrupted. Add --restart.")
