"""Times one query of the `many_targets` benchmark, with whichever bn2wme is on the path.

It reads the query as JSON from standard input and writes the times as JSON. It uses only what every
release has.
"""

from __future__ import annotations

import json
import sys
import time

import bn2wme

K, SECONDS, LEAST_LIMIT = 10, 10, 1 / 32


def main() -> None:
    """Run the query under the full time limit, and then under ever longer ones until it answers."""
    query = json.load(sys.stdin)
    network = bn2wme.load(query["network"])

    def explain(limit: float) -> bn2wme.Result:
        given, targets = query["evidence"], query["targets"]
        return bn2wme.explain(network, given, K, targets=targets, posterior=False, time_limit=limit)

    start = time.perf_counter()
    result = explain(SECONDS)
    seconds = time.perf_counter() - start
    first = LEAST_LIMIT
    while result and first < seconds and not explain(first):
        first *= 2
    outcome = {
        "package": bn2wme.__file__,
        "first": min(first, seconds) if result else None,
        "proof": seconds if result.status == "complete" else None,
        "log10_joints": [explanation.log10_joint for explanation in result],
        "log10_bound": result.log10_bound,
    }
    json.dump(outcome, sys.stdout)


if __name__ == "__main__":
    main()
