"""Variable elimination in numpy, as a reference for networks beyond the reach of brute force.

It works on natural logarithms in extended precision, and takes the variables in their own order.
"""

import numpy as np


def _factors(network, evidence, skipped=()):
    for table in network.tables:
        if table.scope[-1] in skipped:
            continue
        with np.errstate(divide="ignore"):
            values = np.log(table.values.astype(np.longdouble))
        cell = tuple(evidence.get(v, slice(None)) for v in table.scope)
        yield [v for v in table.scope if v not in evidence], values[cell]


def _aligned(scope, values, axes):
    """The values with these axes first, and any further axis that they have last."""
    order = sorted(range(len(scope)), key=lambda i: axes.index(scope[i]))
    values = values.transpose(*order, *range(len(scope), values.ndim))
    return np.expand_dims(values, [i for i, v in enumerate(axes) if v not in scope])


def _eliminate(factors, variables, combine, remove):
    buckets = {v: [] for v in variables} | {None: []}
    place = {v: i for i, v in enumerate(variables)}

    def file(scope, values):
        waiting = [v for v in scope if v in place]
        buckets[min(waiting, key=place.get, default=None)].append((scope, values))

    for factor in factors:
        file(*factor)
    for v, bucket in buckets.items():
        axes = sorted({u for scope, _ in bucket for u in scope}, key=lambda u: (u != v, u))
        if bucket:
            product = _aligned(*bucket[0], axes)
            for factor in bucket[1:]:
                product = combine(product, _aligned(*factor, axes))
            if v is not None:
                file(axes[1:], remove(product))
    return product / np.log(np.longdouble(10))


def barren(network, relevant):
    """The variables of a directed network that are not among these or their ancestors."""
    kept = list(relevant)
    left = set(range(len(network.variables))) - set(kept)
    for v in kept:
        kept += left & set(network.tables[v].scope)
        left -= set(network.tables[v].scope)
    return left


def log10_joints(network, evidence, targets=(), skipped=()):
    """P(targets, evidence) with an axis for each target, in rising order. All go by index."""
    hidden = sorted(set(range(len(network.variables))) - {*evidence, *targets})
    factors = _factors(network, evidence, skipped)
    return _eliminate(factors, hidden[::-1], np.add, np.logaddexp.reduce).astype(float)


def log10_best(network, evidence, k):
    """The k greatest joints. Each cell holds its k best values along a last axis."""

    def best(values):
        return -np.sort(-values)[..., :k]

    def combine(a, b):
        sums = a[..., :, None] + b[..., None, :]
        return best(sums.reshape(*sums.shape[:-2], -1))

    factors = ((scope, values[..., None]) for scope, values in _factors(network, evidence))
    hidden = [v for v in range(len(network.variables)) if v not in evidence]
    found = _eliminate(factors, hidden[::-1], combine, lambda x: best(np.concatenate(x, -1)))
    return found[found > -np.inf].astype(float)
