"""Generates noisy-OR networks of diseases and findings, and samples cases from them."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

import bn2wme

if TYPE_CHECKING:
    from numpy.typing import NDArray

_DISEASES, _FINDINGS = 600, 4000
_STATES = ("present", "absent")
_STRENGTHS = (0.025, 0.2, 0.5, 0.8, 0.985)
_LOG_PARENTS = (1.7, 1.1)  # the mean and deviation, which give about 10 parents on average
_POSITIVES_PER_DISEASE = 12  # a case gets a disease for each so many of its positive findings
_NEGATIVES = 25


@dataclass(frozen=True)
class TwoLayer:
    """The prior of each disease, and the parents, strengths and leak of each finding."""

    priors: NDArray[np.float64]
    parents: list[NDArray[np.int64]]
    strengths: list[NDArray[np.float64]]
    leaks: NDArray[np.float64]

    @property
    def diseases(self) -> list[str]:
        """Their names."""
        return [f"d{disease}" for disease in range(len(self.priors))]

    @property
    def links(self) -> int:
        """How many there are."""
        return sum(map(len, self.parents))

    def network(self, findings: Container[str] | None = None) -> bn2wme.Network:
        """All the diseases, with these findings or else all."""
        priors = zip(self.diseases, self.priors, strict=True)
        tables: dict[tuple[str, ...], Any] = {(name,): [p, 1 - p] for name, p in priors}
        for at, parents in enumerate(self.parents):
            if findings is None or f"f{at}" in findings:
                scope = (*(f"d{parent}" for parent in parents), f"f{at}")
                tables[scope] = bn2wme.NoisyOr(self.strengths[at], self.leaks[at])
        return bn2wme.Network({scope[-1]: _STATES for scope in tables}, tables)

    def xdsl(self) -> str:
        """The network as GeNIe would write it, without its drawing."""
        states = "".join(f'<state id="{state}"/>' for state in _STATES)
        nodes = [
            f'<cpt id="{name}" diagtype="target">{states}'
            f"<probabilities>{prior:.6f} {1 - prior:.6f}</probabilities></cpt>\n"
            for name, prior in zip(self.diseases, self.priors, strict=True)
        ]
        for at, (parents, leak) in enumerate(zip(self.parents, self.leaks, strict=True)):
            rows = "".join(f"{strength:g} {1 - strength:g} 0 1 " for strength in self.strengths[at])
            nodes.append(
                f'<noisymax id="f{at}" diagtype="observation">{states}'
                f"<parents>{' '.join(f'd{parent}' for parent in parents)}</parents>"
                f"<strengths>{'0 1 ' * len(parents)}</strengths>"
                f"<parameters>{rows}{leak:.6f} {1 - leak:.6f}</parameters></noisymax>\n"
            )
        return f"<smile><nodes>\n{''.join(nodes)}</nodes></smile>\n"

    def case(self, positives: int, rng: np.random.Generator) -> dict[str, str]:
        """Sample the findings of a few diseases, adding diseases until enough are positive."""
        order = rng.choice(len(self.priors), 100, replace=False, p=self.priors / self.priors.sum())
        for count in range(1 + positives // _POSITIVES_PER_DISEASE, len(order)):
            ill = np.isin(np.arange(len(self.priors)), order[:count])
            links = zip(self.parents, self.strengths, strict=True)
            spared = np.array(
                [np.prod(1 - strengths[ill[parents]]) for parents, strengths in links]
            )
            is_positive = rng.random(len(spared)) > spared * (1 - self.leaks)
            if is_positive.sum() >= positives:
                present = rng.choice(np.flatnonzero(is_positive), positives, replace=False)
                absent = rng.choice(np.flatnonzero(~is_positive), _NEGATIVES, replace=False)
                return {f"f{at}": "present" for at in present} | {
                    f"f{at}": "absent" for at in absent
                }
        raise ValueError(f"no case has {positives} positive findings")


def generate(scale: int = 1, most_parents: int = 300) -> TwoLayer:
    """600 diseases and 4,000 findings, both times `scale`."""
    rng = np.random.default_rng(0)
    diseases, findings = _DISEASES * scale, _FINDINGS * scale
    counts = rng.lognormal(*_LOG_PARENTS, findings).round().clip(1, most_parents).astype(int)
    return TwoLayer(
        priors=(10 ** rng.uniform(-4, -1.7, diseases)).round(6),
        parents=[np.sort(rng.choice(diseases, count, replace=False)) for count in counts],
        strengths=[rng.choice(_STRENGTHS, count) for count in counts],
        leaks=(10 ** rng.uniform(-4, -1.5, findings)).round(6),
    )
