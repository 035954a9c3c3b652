"""What two plans do differently in the periods that they share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, in_any_period
from millplan.common.wording import NOISE
from millplan.data.view import unit_at
from millplan.results.plan_tables.changes import PRICED, unit_worth
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.schema.families import HEADLINES, Family
from millplan.schema.fields import Measure
from millplan.studies.comparing.matching import Matching
from millplan.studies.comparing.value_change import ValueChange, in_brief, label_of


class Quantities(NamedTuple):
    """A family in both plans, by line and shared period. `worth` is money for one unit.

    The new plan's lines come first, and then those that only the old one has.
    """

    old: Floats
    new: Floats
    worth: Floats
    only_old: list[int]


class PlanPair:
    """Two plans' quantities, lined up. A side with no plan, or without the line, has zeros."""

    def __init__(self, matching: Matching, old: SolvedPlan | None, new: SolvedPlan | None) -> None:
        self.matching, self.old, self.new = matching, old, new
        self._known: dict[Family, Quantities] = {}

    def quantities(self, family: Family) -> Quantities:
        if family not in self._known:
            self._known[family] = self._lined_up(family)
        return self._known[family]

    def _lined_up(self, family: Family) -> Quantities:
        matching, table = self.matching, family.table
        then, now = matching.shared_lines(table)
        count = len(matching.new.lines(table))
        only_old = sorted({*range(len(matching.old.lines(table)))} - {*then})
        old, new, worth = np.zeros((3, count + len(only_old), len(matching.times)))
        if self.new and self.new.has(family):
            new[:count] = self.new.values(family)[:, matching.periods.new]
            worth[:count] = unit_worth(self.new, family)[:, matching.periods.new]
        if self.old and self.old.has(family):
            cells = np.ix_([*then, *only_old], matching.periods.old)
            rows = [*now, *range(count, len(old))]
            old[rows] = self.old.values(family)[cells]
            worth[rows] = np.fmax(worth[rows], unit_worth(self.old, family)[cells])
        return Quantities(old, new, worth, only_old)


def plan_changes(pair: PlanPair) -> list[ValueChange]:
    """The largest first, by the value of what moved, which compares across any units."""
    families = dict.fromkeys((*HEADLINES, *PRICED))
    found = [each for family in families for each in _of_family(pair, family)]
    return [change for _, change in sorted(found, key=lambda each: -each[0])]


def _of_family(pair: PlanPair, family: Family) -> Iterator[tuple[float, ValueChange]]:
    if pair.old is None or pair.new is None:
        return
    old, new, worth, only_old = pair.quantities(family)
    scale = np.maximum(abs(old), abs(new)).max(axis=1, keepdims=True, initial=0.0)
    differs = abs(new - old) > np.maximum(SAME * scale, NOISE)
    old = np.where(differs, old, new)
    sizes = (abs(new - old) * worth).sum(axis=1).tolist()
    times, count = pair.matching.times, len(new) - len(only_old)
    over = len(times) if family.measure is Measure.STOCK else 1
    for row in np.flatnonzero(in_any_period(differs)).tolist():
        plan, line = (pair.new, row) if row < count else (pair.old, only_old[row - count])
        place = plan.result_at(family)(line, None)
        if not pair.matching.is_comparable(place):
            continue
        was, now = (old[row] + 0.0).tolist(), (new[row] + 0.0).tolist()
        numbers = np.flatnonzero(differs[row]).tolist()
        before, after = sum(was) / over, sum(now) / over
        if abs(after - before) <= SAME * scale[row, 0] / over:  # only the timing differs
            before = after
        periods = tuple((times[at], was[at], now[at]) for at in numbers)
        words = label_of(place), unit_at(plan.data, place)
        when = in_brief(times, numbers)
        yield sizes[row], ValueChange(place, *words, before, after, periods, when)
