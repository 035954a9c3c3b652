"""An IIS, and repairs, where whole numbers are involved.

There are no duals to follow, so limits are taken out of the data itself and it is solved again.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from millplan.checks.diagnose import faults
from millplan.data.naming import line_of, place_of
from millplan.data.rows import Change
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, field_at, uses
from millplan.edits.draft import Draft
from millplan.edits.varying import varied
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.generate import generate
from millplan.lp.runs import big_m_limits, minimum_filled_by
from millplan.lp.tiers import has_tiers
from millplan.schema.families import BALANCE, FAMILIES, TIERS
from millplan.schema.fields import Role
from millplan.schema.problems import Place

DIGITS = 5
MOST_TRIES = 6
_WHOLE = [pair for family in FAMILIES.values() if family.whole for pair in family.fields]
"""The fields that bring whole numbers with them. All but the prices can be part of a conflict."""


def has_more_than_an_lp(data: Snapshot) -> bool:
    return has_tiers(data) or any(uses(data, table, field.name) for table, field in _WHOLE)


def without_prices(data: Snapshot, rules_too: bool = False) -> Snapshot:
    """The data less the whole numbers that only prices bring, or less all of them."""
    tiers = dict.fromkeys(each.beyond.table for each in TIERS.values())
    draft = Draft(data.after(Change(t, *row, None) for t in tiers for row in data.rows[t].items()))
    for table, field in _WHOLE:
        for key, row in data.rows[table].items() if rules_too or field.role is Role.PRICE else ():
            if row[table.cells[field.name]] is not None:
                draft.update(table, key, {field.name: None})
    return draft.data


def relaxed(data: Snapshot) -> Snapshot:
    """The data as an LP that allows every real plan.

    Set-ups help to fill a minimum, so that goes where they go.
    """
    filled, view = filter(None, map(minimum_filled_by, rules_in(data))), Data(data)
    lifted = {place: 0.0 for place in filled if view.cell(place).value}
    return varied(without_prices(data, rules_too=True), lifted)


def is_feasible(data: Snapshot, reoptimiser: Reoptimiser, spare: Iterable[Place] = ()) -> bool:
    """The `spare` opening stocks can be used, but need not go anywhere."""
    if faults(data):  # such as soft capacities that leave a set-up with no bound
        return False
    model = generate(data)
    row_lower, balances = model.program.row_lower.copy(), model.constraints[BALANCE].index
    for stock in spare:
        line = line_of(data, BALANCE.table, stock.key) or ()
        row_lower[balances[data.arrays(BALANCE.table).line_of[line], 0]] = 0.0
    program = replace(model.program.without_objective(), row_lower=row_lower)
    return reoptimiser.cold(model.integers).solve_without_prices(program).point is not None


def rules_in(data: Snapshot) -> dict[Place, float]:
    """Each batch size, minimum run and the like, in each period."""
    found = {}
    for table, field in (each for each in _WHOLE if each[1].role is not Role.PRICE):
        own = data.arrays(table)
        for line, period in np.argwhere((own[field.name] > 0) & own.exists).tolist():
            place = place_of(data, table, (*own.lines[line], data.times[period]), field.name)
            found[place] = float(own[field.name][line, period])
    return found


class MipIis:
    """A deletion filter on the data. `kept` always conflicts, so a stopped search has an answer."""

    def __init__(
        self, data: Snapshot, limits: Mapping[Place, float], reoptimiser: Reoptimiser
    ) -> None:
        self._reoptimiser = reoptimiser
        self._rules = rules_in(data)
        self.values = {**self._rules, **limits}
        self._stocks = {place for place in limits if field_at(place)[1].role is Role.OPENING}
        lifted = {at: field_at(at)[1].default_number for at in limits if at not in self._stocks}
        self._bare = varied(without_prices(data, rules_too=True), lifted)
        self._needed = list(self.values)
        self._done = False

    @property
    def kept(self) -> list[Place]:
        return [*self._needed, *self._bounds_for(self._needed)]

    @property
    def minimal(self) -> bool:
        return self._done and len(self.kept) == len(self._needed)

    def _bounds_for(self, places: Sequence[Place]) -> list[Place]:
        """What has to stay with these: the set-ups that help to fill a minimum, and the limits
        that give each set-up its big-M.
        """
        chosen = set(places)
        bounds = [rule for rule in self._rules if minimum_filled_by(rule) in chosen]
        for rule in (*places, *bounds):
            ways = [way for way in big_m_limits(self._bare, rule) if self.values.keys() >= {*way}]
            if ways and not chosen.issuperset(ways[-1]):
                bounds += ways[0]
        return [each for each in dict.fromkeys(bounds) if each not in chosen]

    def deletion_filter(self) -> None:
        """Drops half at a time, then a quarter, and so on down to one."""
        size, control = len(self._needed), self._reoptimiser.control
        while not self._done:
            size, at = math.ceil(size / 2), 0
            while at < len(self._needed):
                control.report(f"narrowing a conflict: {len(self._needed)} limits left")
                rest = self._needed[:at] + self._needed[at + size :]
                held = {each: self.values[each] for each in (*rest, *self._bounds_for(rest))}
                spare = self._stocks - set(rest)
                if is_feasible(varied(self._bare, held), self._reoptimiser, spare):
                    at += size
                else:
                    self._needed = rest
            self._done = size <= 1


def least_raises(
    data: Snapshot, places: Iterable[Place], reoptimiser: Reoptimiser
) -> Iterable[dict[Place, float]]:
    """For each maximum that can mend the plan by itself, bisects for the least value that does."""
    view, plain = Data(data), without_prices(data)
    sizes = generate(plain).program
    largest = float(max(sizes.lower.max(initial=0.0), sizes.row_lower.max(initial=0.0))) or 1.0

    def mends(place: Place, value: float) -> bool:
        return is_feasible(varied(plain, {place: value}), reoptimiser)

    for place in places:
        low = float(view.cell(place).value or 0.0)
        raised = (low + max(low, largest / 100) * 4**step for step in range(MOST_TRIES))
        high = next((each for each in raised if mends(place, each)), None)
        if high is None:
            continue
        while True:
            grain = 10.0 ** (math.floor(math.log10(high)) + 1 - DIGITS)
            middle = float(f"{math.ceil((low + high) / 2 / grain) * grain:.12g}")
            if middle >= high:
                middle = float(f"{math.floor((low + high) / 2 / grain) * grain:.12g}")
            if not low < middle < high or high < 1e-12 * largest:
                break
            low, high = (low, middle) if mends(place, middle) else (middle, high)
        yield {place: high}
