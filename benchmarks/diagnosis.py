"""How long `diagnose` takes, how well it spots a wrong finding, and how good its advice is.

Times are from a loaded network, with the default faults and tests, and are the least of up to five
runs. The goals are under 0.2 s on hepar2, win95pts and pathfinder, and under 5 s on munin.

The simulations draw seeded cases from each network itself. The faults are the one disease variable
of pathfinder, the liver diseases of hepar2, and those that the pump's file marks.

For suspects, a case observes a random half of the leaves. It is diagnosed as it is, and again with
one finding changed to another state at random. A change that makes the evidence impossible is
counted apart, since it is answered with the conflict. A change to a state that is still plausible
cannot be noticed by any rule.

For advice, a case has at least one fault, and begins with no finding. Leaves are observed one at a
time until the true combination of faults has a posterior above 50%: either the first of `tests`
each time, or in a random order. Cases count only if all the leaves together reach that posterior.
"""

from __future__ import annotations

import statistics
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np

import bn2wme
from benchmarks.cases import Case, real_cases
from benchmarks.harness import corpus_option, markdown, milliseconds, shipped_network, timed
from benchmarks.networks import sample

_States = dict[Hashable, Hashable]

_GOAL_SECONDS = {"hepar2": 0.2, "win95pts": 0.2, "pathfinder": 0.2, "munin": 5.0}
_PUMP = Path(__file__).parents[1] / "datasets" / "machine.xdsl"
LIVER_DISEASES = [
    "THepatitis", "ChHepatitis", "PBC", "Steatosis", "Cirrhosis", "Hyperbilirubinemia",
    "RHepatitis",
]  # fmt: skip
_MOST_DRAWS = 5000  # cases among which those for the advice are sought


@dataclass(frozen=True)
class _Subject:
    """A network with its faults, and the normal states of those where the default is wrong."""

    name: str
    explainer: bn2wme.Explainer
    faults: list[str] | str
    normal: dict[str, list[str]] | None = None

    def diagnose(self, evidence: _States, tests: list[Hashable] | None = None) -> bn2wme.Diagnosis:
        return self.explainer.diagnose(evidence, self.faults, tests, self.normal, k=1)

    def cases(self, count: int, rng: np.random.Generator) -> Iterator[_States]:
        network = self.explainer.network
        for case in sample(network, count, rng).tolist():
            named = zip(network.variables, network.states, case, strict=True)
            yield {variable: states[state] for variable, states, state in named}

    def leaves(self) -> list[Hashable]:
        return sorted((test.variable for test in self.diagnose({}).tests), key=str)


def _subjects() -> Iterator[_Subject]:
    pathfinder = bn2wme.Explainer(shipped_network("pathfinder"))
    yield _Subject("pathfinder", pathfinder, "Fault", {"Fault": []})
    yield _Subject("hepar2", bn2wme.Explainer(shipped_network("hepar2")), LIVER_DISEASES)
    yield _Subject("pump", bn2wme.Explainer(_PUMP), "fault_*")


def _timed(case: Case) -> tuple[float, bn2wme.Diagnosis]:
    return timed(lambda: bn2wme.Explainer(case.network).diagnose(case.evidence))


def _timings(corpus: Path | None) -> Iterator[list[str]]:
    for case in real_cases(corpus):
        if (goal := _GOAL_SECONDS.get(case.name.rpartition("-")[0])) is None:
            continue
        seconds, found = _timed(case)
        time = milliseconds(seconds) if found.status == "complete" else found.status
        exact = f"{sum(test.exact for test in found.tests)} of {len(found.tests)}"
        yield [case.name, time, milliseconds(goal), str(len(found.suspects)), exact]


def _suspects(subject: _Subject, count: int) -> list[str]:
    network, leaves = subject.explainer.network, subject.leaves()
    rng = np.random.default_rng(0)
    alarms = impossible = first = misled = first_if_misled = 0
    for case in subject.cases(count, rng):
        seen = [leaves[at] for at in rng.permutation(len(leaves))[: (len(leaves) + 1) // 2]]
        evidence, wrong = {leaf: case[leaf] for leaf in seen}, seen[0]
        clean = subject.diagnose(evidence, tests=[])
        alarms += bool(clean.suspects)
        others = [s for s in network.states[network.variables.index(wrong)] if s != case[wrong]]
        try:
            found = subject.diagnose(evidence | {wrong: others[rng.integers(len(others))]}, [])
        except bn2wme.ImpossibleEvidenceError:
            impossible += 1
            continue
        is_first = bool(found.suspects) and found.suspects[0].variable == wrong
        is_misled = found.explanations[0].abnormal != clean.explanations[0].abnormal
        first, misled = first + is_first, misled + is_misled
        first_if_misled += is_first and is_misled
    shares = (alarms, count), (impossible, count), (first, count - impossible)
    return [subject.name, *(_share(*pair) for pair in (*shares, (first_if_misled, misled)))]


def _share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / whole:.0%})" if whole else "-"


def _is_reached(subject: _Subject, case: _States, evidence: _States) -> bool:
    [best] = subject.explainer.explain(evidence, targets=subject.faults)
    return (best.posterior or 0) > 0.5 and best.assignment.items() <= case.items()


def _tests_needed(subject: _Subject, case: _States, choose: Callable[[_States], Hashable]) -> int:
    evidence: _States = {}
    while not _is_reached(subject, case, evidence):
        test = choose(evidence)
        evidence[test] = case[test]
    return len(evidence)


def _advice(subject: _Subject, count: int) -> list[str]:
    rng, leaves, normal = np.random.default_rng(1), subject.leaves(), subject.diagnose({}).normal
    advice: dict[
        frozenset[tuple[Hashable, Hashable]], Hashable
    ] = {}  # cases share their beginnings

    def advised(evidence: _States) -> Hashable:
        if (key := frozenset(evidence.items())) not in advice:
            advice[key] = subject.diagnose(evidence).tests[0].variable
        return advice[key]

    def at_random(evidence: _States) -> Hashable:
        left = [leaf for leaf in leaves if leaf not in evidence]
        return left[rng.integers(len(left))]

    faulty, needed = 0, list[list[int]]()
    for case in subject.cases(_MOST_DRAWS, rng):
        if len(needed) < count and any(case[fault] not in its for fault, its in normal.items()):
            faulty += 1
            if _is_reached(subject, case, {leaf: case[leaf] for leaf in leaves}):
                needed.append([_tests_needed(subject, case, way) for way in (advised, at_random)])
    figures = (
        f"{statistics.mean(counts):.1f} ({statistics.median(counts):g})"
        for counts in zip(*needed, strict=True)
    )
    return [subject.name, str(len(leaves)), f"{len(needed)} of {faulty}", *figures]


@click.command()
@corpus_option
@click.option("--cases", default=300, help="For suspects. The advice gets a sixth as many.")
def main(corpus: Path | None, cases: int) -> None:
    """The time of a diagnosis, and two simulations."""
    header = ["Query", "Time (ms)", "Goal (ms)", "Suspects", "Tests with exact bits"]
    click.echo(markdown(header, _timings(corpus)))
    subjects = list(_subjects())
    header = [
        "Network",
        "Clean cases with a suspect",
        "Changes that are impossible",
        "Other changes that are the first suspect",
        "The same, where the change alters rank 1",
    ]
    click.echo(markdown(header, (_suspects(subject, cases) for subject in subjects)))
    header = [
        "Network",
        "Tests",
        "Cases that count",
        "Tests needed as advised: mean (median)",
        "At random",
    ]
    click.echo(markdown(header, (_advice(subject, max(cases // 6, 1)) for subject in subjects)))


if __name__ == "__main__":
    main()
