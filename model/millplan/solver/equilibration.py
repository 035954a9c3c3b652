"""Curtis and Reid's matrix scaling: least squares on the logarithms of the entries.

The matrix is a graph, with a node for each group of rows or variables and an edge for each entry.
Restating a row or a variable in another unit moves the answer by just that unit.
"""

import numpy as np

from millplan.common.arrays import Floats, Indices, sums

MOST_STEPS = 2000
CLOSE_ENOUGH = 1e-3


def log_units(rows: Indices, columns: Indices, logs: Floats, count: int) -> Floats:
    """A number for each of `count` nodes, so that its row's less its column's is near each log.

    It is found by conjugate gradients, up to a constant in each connected component.
    """

    def gathered(on_edges: Floats) -> Floats:
        return sums(rows, on_edges, count) - sums(columns, on_edges, count)

    degrees = np.bincount(np.concatenate((rows, columns)), minlength=count).clip(min=1)
    units, residual = np.zeros(count), gathered(logs)
    direction, last = np.zeros(count), 1.0
    for _ in range(MOST_STEPS):
        step = residual / degrees
        if np.abs(step).max(initial=0.0) < CLOSE_ENOUGH:
            break
        size = float((residual * step).sum())
        direction, last = step + size / last * direction, size
        effect = gathered(direction[rows] - direction[columns])
        length = size / float((direction * effect).sum())
        units += length * direction
        residual -= length * effect
    return units


def components(rows: Indices, columns: Indices, count: int) -> Indices:
    """For each of `count` nodes, the lowest node that the edges connect it to."""
    labels = np.arange(count)
    while (labels[rows] != labels[columns]).any():
        ends = labels[rows], labels[columns]
        np.minimum.at(labels, np.maximum(*ends), np.minimum(*ends))
        while (labels != labels[labels]).any():
            labels = labels[labels]
    return labels
