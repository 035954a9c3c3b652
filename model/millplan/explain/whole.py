"""Conflicts and repairs where whole numbers are involved.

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
from millplan.data.view import Data, field_at
from millplan.edits.varying import varied
from millplan.explain.elastic import OPENING
from millplan.explain.probe import Probe
from millplan.lp.families import BALANCE
from millplan.lp.generate import generate
from millplan.lp.runs import SWITCHES
from millplan.lp.tiers import has_tiers
from millplan.problems import Place
from millplan.schema import tables as t

RULES = ("batch", "min_run", "setup_capacity")
DIGITS = 5
MOST_TRIES = 6


def has_more_than_an_lp(data: Snapshot) -> bool:
    fields = any(map(data.sheet(t.ACTIVITIES).uses, (*RULES, "setup_cost")))
    return fields or has_tiers(data)


def without_prices(data: Snapshot, *fields: str) -> Snapshot:
    """The data less what never makes a plan infeasible, and less these fields of activities."""
    changes = [
        Change(table, key, row, None)
        for table in (t.PRICE_TIERS, t.COST_TIERS)
        for key, row in data.rows[table].items()
    ]
    for key, row in data.rows[t.ACTIVITIES].items():
        kept = tuple(
            None if name in ("setup_cost", *fields) else value
            for name, value in zip(t.ACTIVITIES.cells, row, strict=True)
        )
        changes += [Change(t.ACTIVITIES, key, row, kept)] if kept != row else []
    return data.after(changes)


def relaxed(data: Snapshot) -> Snapshot:
    """The data as an LP that allows every real plan.

    Set-ups help to fill a cap_min, so that goes where they go.
    """
    filled = {
        Place("facility_times", rule.key[:1], "cap_min", rule.time): 0.0
        for rule in rules_in(data)
        if rule.field == "setup_capacity"
    }
    view = Data(data)
    needed = {place: 0.0 for place in filled if view.cell(place).value}
    return varied(without_prices(data, *RULES), needed)


def is_feasible(data: Snapshot, probe: Probe, spare: Iterable[Place] = ()) -> bool:
    """The `spare` opening stocks can be used, but need not go anywhere."""
    if faults(data):  # such as soft capacities that leave a set-up with no bound
        return False
    model = generate(data)
    row_lower, balances = model.program.row_lower.copy(), model.constraints[BALANCE].index
    for stock in spare:
        line = line_of(data, t.MATERIAL_TIMES, stock.key) or ()
        row_lower[balances[data.sheet(t.MATERIAL_TIMES).line_of[line], 0]] = 0.0
    program = replace(model.program.without_objective(), row_lower=row_lower)
    return (
        Probe(probe.solver, probe.watch, integers=model.integers)
        .solve_without_prices(program)
        .point
        is not None
    )


def rules_in(data: Snapshot) -> dict[Place, float]:
    sheet = data.sheet(t.ACTIVITIES)
    return {
        place_of(data, t.ACTIVITIES, (*sheet.lines[line], data.times[period]), name): float(
            sheet[name][line, period]
        )
        for name in RULES
        for line, period in np.argwhere((sheet[name] > 0) & sheet.exists).tolist()
    }


class WholeConflict:
    """`kept` is always infeasible by itself, so a search that is stopped still has an answer."""

    def __init__(self, data: Snapshot, limits: Mapping[Place, float], probe: Probe) -> None:
        self._probe = probe
        self._rules = rules_in(data)
        self.values = {**self._rules, **limits}
        self._stocks = {place for place in limits if place.field == OPENING}
        self._bare = varied(
            without_prices(data, *RULES),
            {
                place: field_at(place)[1].default_number
                for place in limits
                if place not in self._stocks
            },
        )
        self._needed = list(self.values)
        self._done = False

    @property
    def kept(self) -> list[Place]:
        return [*self._needed, *self._bounds_for(self._needed)]

    @property
    def minimal(self) -> bool:
        return self._done and len(self.kept) == len(self._needed)

    def _bounds_for(self, places: Sequence[Place]) -> list[Place]:
        """What has to stay with these: the set-ups that help to fill a cap_min, and a bound on
        each level for which it is chosen whether to run.
        """
        chosen = set(places)
        bounds = [
            rule
            for rule in self._rules
            if rule.field == "setup_capacity"
            and Place("facility_times", rule.key[:1], "cap_min", rule.time) in chosen
        ]
        for rule in [each for each in (*places, *bounds) if each.field in SWITCHES]:
            capacity = [
                Place("facility_times", rule.key[:1], name, rule.time)
                for name in ("cap_max", "vendor_max")
            ]
            own = rule._replace(field="max")
            by_capacity = [each for each in capacity if each in self.values]
            enough = capacity[0] in self.values and (
                len(by_capacity) == 2 or not self._is_soft(capacity[0])
            )
            if own not in chosen:
                bounds += by_capacity if enough else [own]
        return [each for each in dict.fromkeys(bounds) if each not in chosen]

    def _is_soft(self, capacity: Place) -> bool:
        priced = Data(self._bare).cell(capacity._replace(field="vendor_cost")).value is not None
        return priced and bool(self._bare.setting("soft_capacities"))

    def whittle(self) -> None:
        """Drops half at a time, then a quarter, and so on down to one."""
        size = len(self._needed)
        while not self._done:
            size, at = math.ceil(size / 2), 0
            while at < len(self._needed):
                self._probe.watch.report(f"narrowing a conflict: {len(self._needed)} limits left")
                rest = self._needed[:at] + self._needed[at + size :]
                if is_feasible(
                    varied(
                        self._bare,
                        {each: self.values[each] for each in (*rest, *self._bounds_for(rest))},
                    ),
                    self._probe,
                    self._stocks - set(rest),
                ):
                    at += size
                else:
                    self._needed = rest
            self._done = size <= 1


def least_raises(
    data: Snapshot, places: Iterable[Place], probe: Probe
) -> Iterable[dict[Place, float]]:
    """For each maximum that can mend the plan by itself, the least value that does."""
    view, plain = Data(data), without_prices(data)
    sizes = generate(plain).program
    largest = float(max(sizes.lower.max(initial=0.0), sizes.row_lower.max(initial=0.0))) or 1.0
    for place in places:
        low = float(view.cell(place).value or 0.0)
        raised = (low + max(low, largest / 100) * 4**step for step in range(MOST_TRIES))
        high = next(
            (each for each in raised if is_feasible(varied(plain, {place: each}), probe)), None
        )
        if high is None:
            continue
        while True:
            grain = 10.0 ** (math.floor(math.log10(high)) + 1 - DIGITS)
            middle = float(f"{math.ceil((low + high) / 2 / grain) * grain:.12g}")
            middle = (
                middle
                if middle < high
                else float(f"{math.floor((low + high) / 2 / grain) * grain:.12g}")
            )
            if not low < middle < high or high < 1e-12 * largest:
                break
            low, high = (
                (low, middle)
                if is_feasible(varied(plain, {place: middle}), probe)
                else (middle, high)
            )
        yield {place: high}
