"""What the dropped periods hand over, for each family that declares `carried_to`."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Mask, sums
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.lp.projects import effect_delays
from millplan.results.costing.plan_costs import Costing, cost_plan
from millplan.results.outcome import Outcome, values_of
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.families import Family
from millplan.schema.fields import Role, Table
from millplan.solver.verify import FEASIBLE, ROUNDING
from millplan.studies.closing_state import deliveries, exact, handed_on, rule_sums

RECEIPT = f.RECEIVED.field(Role.GIVEN)


class Addition(NamedTuple):
    """An amount to add to a field, in the periods numbered from `first` up to `end` if it has any.

    The old plan's first period is number 0. `end` is infinite for what lasts.
    """

    table: Table
    line: RowKey
    field: str
    amount: float
    first: float = 0
    end: float = 0


class Handover:
    """The state of a solved plan after its first `by` periods, by record id."""

    def __init__(self, data: Snapshot, outcome: Outcome, by: int) -> None:
        self.data, self.outcome, self.by = data, outcome, by
        self.openings: dict[tuple[Table, str], dict[RowKey, float | None]] = defaultdict(dict)
        self.additions: list[Addition] = []
        self.on_the_way, self.paid = np.zeros((2, len(data.rows[t.MATERIALS])))
        for family in f.FAMILIES.values():
            if family.carried_to and family.result and len(values_of(outcome.tables, family)):
                carrier_of(family)(self, family)
        _carry_costs(self)

    @cached_property
    def costing(self) -> Costing:
        return cost_plan(self.data, self.outcome)

    def without_noise(self, materials: Floats, amounts: Floats) -> Floats:
        """An amount is 0 if it is nothing beside the material's flows: there may be no room."""
        flows = self.costing.quantity.max(axis=1)[materials.astype(np.intp)]
        return np.where(amounts > ROUNDING * flows, amounts, 0.0)

    def set_openings(
        self, table: Table, field: str, values: Floats, where: Mask | bool = True
    ) -> None:
        """`values` are by record. A default is left blank."""
        ids, default = self.data.records[table.name].ids, table.by_name[field].default
        for line in np.flatnonzero(np.broadcast_to(where, len(ids))).tolist():
            value = exact(values[line])
            self.openings[table, field][ids[line],] = None if value == default else value


Carrier = Callable[[Handover, Family], None]


def carrier_of(family: Family) -> Carrier:
    """A stock or a delayed flow needs only its declaration. Other state has its own function."""
    if family in _OWN_CARRIERS:
        return _OWN_CARRIERS[family]
    if family.carried_to == (RECEIPT,):
        return _carry_deliveries
    if family.carried_to == (family.field(Role.OPENING),):
        return _carry_balance
    raise NotImplementedError(f"nothing carries {family.name} to {family.carried_to}")


def _carry_balance(handover: Handover, family: Family) -> None:
    amounts = handed_on(handover.data, handover.outcome, family, handover.by - 1)
    amounts = handover.without_noise(np.arange(float(len(amounts))), amounts)
    handover.set_openings(t.MATERIALS, family.carried_to[0], amounts)


def _carry_deliveries(handover: Handover, family: Family) -> None:
    data, by = handover.data, handover.by
    material, quantity, arrival = deliveries(data, handover.outcome, family)
    quantity = handover.without_noise(material[:, None].astype(float), quantity)
    rows, periods = np.nonzero(((arrival >= by) & (quantity > 0))[:, :by])
    if not len(rows):
        return
    count, ids = len(handover.paid), data.records[t.MATERIALS.name].ids
    handover.on_the_way += sums(material[rows], quantity[rows, periods], count)
    handover.paid += sums(material[rows], handover.costing.sent(family)[rows, periods], count)
    facilities = data.facility_ids(t.ACTIVITY_OUTPUTS)
    for row, period in zip(rows.tolist(), periods.tolist(), strict=True):
        own, amount = ids[material[row]], float(quantity[row, period])
        when = float(arrival[row, period]), float(arrival[row, period]) + 1
        handover.additions.append(Addition(f.RECEIVED.table, (own,), RECEIPT, amount, *when))
        for limit in (f.PUT_OUT.low, f.PUT_OUT.high) if family is f.LEVEL else ():
            line = int(facilities[row]), own
            handover.additions.append(Addition(f.PUT_OUT.table, line, limit, -amount, *when))


def _carry_costs(handover: Handover) -> None:
    """The stock's unit cost. Where there is none, that of the receipts, which it values too.

    With neither it is the last that was known, since a count may yet find some.
    """
    data, by, name = handover.data, handover.by, t.OPENING_COST.name
    cost = old = data.records[t.MATERIALS.name].column(name)
    for known in handover.costing.unit_cost[:, :by].T:
        cost = np.where(np.isnan(known), cost, known)
    market, stock = data.arrays(t.MATERIAL_TIMES), handover.openings[t.MATERIALS, _STOCK]
    receipts = market[RECEIPT][:, by:].sum(axis=1)
    coming = receipts + handover.on_the_way
    only_coming = (coming > 0) & np.array([not stock[line] for line in market.lines])
    mean = (receipts * old + handover.paid) / np.where(only_coming, coming, 1.0)
    can_be_kept = market[f.INVENTORY.high][:, by - 1] > 0
    cost = np.where(only_coming, mean, cost)
    handover.set_openings(t.MATERIALS, name, cost, can_be_kept | only_coming)


def _carry_starts(handover: Handover, family: Family) -> None:
    projects = handover.data.records[t.PROJECTS.name]
    starts = values_of(handover.outcome.tables, family)[:, : handover.by].round()
    for line, period in np.argwhere(starts > 0).tolist():
        key, count = (projects.ids[line],), float(starts[line, period])
        first, end = (period + float(each[line, 0]) for each in effect_delays(handover.data))
        handover.additions += [
            Addition(t.PROJECT_TIMES, key, t.UNDERWAY.name, count, first, end),
            Addition(t.PROJECTS, key, f.START_COUNT.low, -count),
            Addition(t.PROJECTS, key, f.START_COUNT.high, -count),
        ]


def _carry_set_ups(handover: Handover, family: Family) -> None:
    data, openings = handover.data, handover.openings[t.FACILITIES, family.carried_to[0]]
    ends_on = values_of(handover.outcome.tables, family)[:, handover.by - 1] > 0.5
    for line in np.flatnonzero(ends_on).tolist():
        openings[int(data.facility_ids(family.table)[line]),] = data.lines(family.table)[line][0]


def _carry_rules(handover: Handover, family: Family) -> None:
    data, by = handover.data, handover.by
    totals, limits = (
        values_of(handover.outcome.tables, family)[:, by - 1],
        data.arrays(family.table),
    )
    spans = data.records[t.RULES.name].values("span")
    for key, initial in rule_openings(data, handover.outcome, by):
        line = limits.line_of[key]
        if spans[line] == "cumulative":  # a hair beyond a limit that it has reached, nothing fits
            own = (limits[each][line, by - 1 :].tolist() for each in (family.low, family.high))
            reached = (
                x for side in own for x in side if math.isclose(x, totals[line], rel_tol=FEASIBLE)
            )
            initial = next(reached, exact(totals[line]))
        handover.openings[t.RULES, family.carried_to[0]][key] = initial


def rule_openings(data: Snapshot, outcome: Outcome, by: int) -> Iterator[tuple[RowKey, float]]:
    """The `initial` of each rule that needs one, after the outcome's first periods.

    The rules may be those of another case than the one that was solved.
    """
    rules, own = data.records[t.RULES.name], rule_sums(data, outcome)
    past = np.array([outcome.period_of.get(time, by) < by for time in data.times])
    initial = np.nan_to_num(rules.column(t.RULE_START.name))
    for line, span in enumerate(rules.values("span") if past.any() else ()):
        if span == "cumulative":
            yield (rules.ids[line],), exact(initial[line] + own[line, past].sum())
        elif span == "change":
            yield (rules.ids[line],), exact(own[line, past][-1])


_STOCK = f.INVENTORY.field(Role.OPENING)
_OWN_CARRIERS: dict[Family, Carrier] = {
    f.SET_UP: _carry_set_ups,
    f.STARTS: _carry_starts,
    f.RULE: _carry_rules,
}
