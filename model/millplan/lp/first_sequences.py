"""A first order of runs for a search to start from, by cheapest insertion."""

from itertools import pairwise

import numpy as np

from millplan.common.arrays import Floats, Indices
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Model
from millplan.lp.changeovers import ends_of_changes, given_set_ups, may_run_empty, possible_changes
from millplan.lp.lots import counted
from millplan.schema import families as f
from millplan.schema.tables import ACTIVITIES, CHANGEOVERS

FORBIDDEN = 1e6
"""The weight of a change that is not possible. The largest cost weighs 1, as does the longest."""
PASSES = 3
"""Each run is inserted, and then taken out and inserted again, so many times in all."""


def with_sequences(model: Model, relaxed: Floats, choices: Floats) -> Floats:
    """The whole numbers `choices`, with orders that take in all that the relaxed plan runs.

    They may not fit the capacity, so they are still to be tried.
    """
    if f.CHANGE not in model.variables:
        return choices
    data, x = model.data, np.zeros(model.program.width)
    x[model.integers] = choices
    runs = model.variables[f.LEVEL].spread(relaxed) > 0
    begins_on, changed_to, set_up = (np.zeros(runs.shape, bool) for _ in range(3))
    made, (left, begun) = np.zeros(data.arrays(CHANGEOVERS).shape), ends_of_changes(data)
    facility, weights = data.line_numbers(ACTIVITIES, "facility"), _weights(data)
    initial, final = given_set_ups(data)
    for owner in np.unique(facility[left]).tolist():
        own, pairs = np.flatnonzero(facility == owner), np.flatnonzero(facility[left] == owner)
        line_of = np.zeros((len(own), len(own)), np.intp)
        line_of[np.searchsorted(own, left[pairs]), np.searchsorted(own, begun[pairs])] = pairs
        start = np.flatnonzero(initial[own, 0]).tolist()
        for period in range(len(data.times)):
            wanted, end = (np.flatnonzero(each[own, period]).tolist() for each in (runs, final))
            path = _path(weights[line_of, period], start, wanted, end)
            made[[line_of[pair] for pair in pairwise(path)], period] = 1.0
            begins_on[own[path[0]], period] = set_up[own[path[-1]], period] = True
            changed_to[own[path[1:]], period], start = True, path[-1:]

    counts = counted(data, f.LOTS[f.LEVEL])
    empty = changed_to & ~runs & counts & may_run_empty(data)
    running = runs | (changed_to & ~empty) | (begins_on & ~counts)
    for family, values in (
        (f.CHANGE, made),
        (f.SET_UP_AT_START, begins_on),
        (f.SET_UP, set_up),
        (f.CHANGED_TO, changed_to),
        (f.EMPTY_RUN, empty),
        (f.RUNS, running),
    ):
        block = model.variables[family]
        x[block.span] = values[block.where]
    return x[model.integers]


def _weights(data: Snapshot) -> Floats:
    own = data.arrays(CHANGEOVERS)
    shares = [own[name] / (abs(own[name]).max() or 1.0) for name in ("cost", "capacity")]
    return np.where(possible_changes(data), sum(shares), FORBIDDEN)


def _path(weights: Floats, start: list[int], wanted: list[int], end: list[int]) -> list[int]:
    """Through all that is wanted. `start` and `end` each hold an activity, or are empty if free."""
    anywhere = len(weights)
    weights = np.pad(weights, (0, 1))
    np.fill_diagonal(weights, 0.0)
    path = [*(start or [anywhere]), *(end or [anywhere])]
    between = [each for each in wanted if each not in path]
    for activity in between * PASSES:
        stops: Indices = np.array([each for each in path if each != activity])
        before, after = stops[:-1], stops[1:]
        added = weights[before, activity] + weights[activity, after] - weights[before, after]
        path = np.insert(stops, added.argmin() + 1, activity).tolist()
    path = [to for at, to in pairwise([anywhere, *path]) if to not in (at, anywhere)]
    return path or [0]
