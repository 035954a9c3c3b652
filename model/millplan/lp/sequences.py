"""From the changes that the solver has chosen to each facility's order of runs."""

from collections.abc import Iterator
from itertools import pairwise
from math import fsum
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.commitments import committed_values
from millplan.data.snapshot import Snapshot
from millplan.lp.changeovers import ends_of_changes, given_set_ups, possible_changes
from millplan.schema.families import CHANGE
from millplan.schema.tables import ACTIVITIES, CHANGEOVERS


class Sequence(NamedTuple):
    """One facility's set-ups, by their lines in activities."""

    start: int
    periods: list[list[int]]  # what it changes to in each, in order

    def paths(self) -> Iterator[list[int]]:
        """For each period, the set-up that it begins on and then those that it changes to."""
        current = self.start
        for visits in self.periods:
            yield (path := [current, *visits])
            current = path[-1]


def tidy_sequences(
    data: Snapshot, levels: Floats, made: Floats, set_up: Floats, shorten: bool = True
) -> Floats:
    """Takes needless changes out of `made` and `set_up`, and gives each change its position."""
    plant, position = _Plant(data, levels), np.zeros(made.shape)
    at_start = set_ups_at_start(data, made, set_up)[:, 0]
    sequences = [plant.sequence(start, made) for start in np.flatnonzero(at_start > 0.5).tolist()]
    made[:] = set_up[:] = 0.0
    for sequence in sequences:
        for period, path in enumerate((plant.shortened(sequence) if shorten else sequence).paths()):
            lines = [plant.line_of[pair] for pair in pairwise(path)]
            made[lines, period] = set_up[path[-1], period] = 1.0
            position[lines, period] = np.arange(1, len(path))
    return position


def set_ups_at_start(data: Snapshot, made: Floats, set_up: Floats) -> Floats:
    """By activity and period, 1 for the set-up that the period begins on."""
    at_start, (left, begun) = set_up.copy(), ends_of_changes(data)
    np.add.at(at_start, left, made)
    np.subtract.at(at_start, begun, made)
    return at_start


class _Plant:
    """What a sequence must keep to, given the plan's levels."""

    def __init__(self, data: Snapshot, levels: Floats) -> None:
        self._left, self._begun = ends_of_changes(data)
        pairs = zip(self._left.tolist(), self._begun.tolist(), strict=True)
        self.line_of = {pair: line for line, pair in enumerate(pairs)}
        self._facility = data.line_numbers(ACTIVITIES, "facility")
        self._changes, self._possible = data.arrays(CHANGEOVERS), possible_changes(data)
        self._committed = ~np.isnan(committed_values(data, CHANGE))
        self._initial, self._final = given_set_ups(data)
        activities, self._runs = data.arrays(ACTIVITIES), levels > 0
        has_set_ups = (activities["setup_cost"] != 0) | (activities["setup_capacity"] > 0)
        self._charged_idle = has_set_ups & ~self._runs

    def sequence(self, start: int, made: Floats) -> Sequence:
        sequence, current = Sequence(start, []), start
        own = self._facility[self._left] == self._facility[start]
        for chosen in (made > 0.5).T & own:
            changes = zip(self._left[chosen].tolist(), self._begun[chosen].tolist(), strict=True)
            sequence.periods.append(visits := _in_order(current, list(changes)))
            current = visits[-1] if visits else current
        return sequence

    def shortened(self, sequence: Sequence) -> Sequence:
        """Where changes are free, the solver is as happy with needless ones as without."""
        effects = self._effects(sequence)
        while True:
            shorter = (each for each in self._shorter(sequence) if self._effects(each) == effects)
            if (found := next(shorter, None)) is None:
                return sequence
            sequence = found

    def _shorter(self, sequence: Sequence) -> Iterator[Sequence]:
        """Each with one set-up fewer, of those that a period's runs can do without."""
        start, periods = sequence
        if any(periods) and not self._initial[start, 0]:
            yield _without_repeats(next(each[0] for each in periods if each), periods)
        for period, (first, *visits) in enumerate(sequence.paths()):
            for activity in visits:
                if activity == first or not self._runs[activity, period]:
                    rest = [each for each in visits if each != activity]
                    yield _without_repeats(start, [*periods[:period], rest, *periods[period + 1 :]])

    def _effects(self, sequence: Sequence) -> list[object] | None:
        """All that it adds to each period's cost and use. None if the plan cannot follow it."""
        own, effects = self._facility == self._facility[sequence.start], list[object]()
        for period, path in enumerate(sequence.paths()):
            lines = [self.line_of[pair] for pair in pairwise(path)]
            runs, final = (np.flatnonzero(own * e[:, period]) for e in (self._runs, self._final))
            if not (self._possible[lines, period].all() and {*runs} <= {*path}):
                return None
            if (final != path[-1]).any():
                return None
            effects += [fsum(self._changes[name][lines, period]) for name in ("cost", "capacity")]
            effects.append({each for each in path[1:] if self._charged_idle[each, period]})
            effects.append({each for each in lines if self._committed[each, period]})
        return effects


def _in_order(start: int, changes: list[tuple[int, int]]) -> list[int]:
    """If two changes leave the start, the one that leads back to it comes first."""
    following = {left: begun for left, begun in changes if left != start}
    legs = [[begun] for left, begun in changes if left == start]
    for leg in legs:
        while leg[-1] in following:
            leg.append(following.pop(leg[-1]))
    assert not following, "a sub-tour"
    return [each for leg in sorted(legs, key=lambda leg: leg[-1] != start) for each in leg]


def _without_repeats(start: int, periods: list[list[int]]) -> Sequence:
    """A facility does not change to what it is set up for already."""
    sequence, current = Sequence(start, []), start
    for visits in periods:
        sequence.periods.append(kept := [to for at, to in pairwise([current, *visits]) if to != at])
        current = kept[-1] if kept else current
    return sequence
