"""Quantities that come in lots: whole batches, and a minimum or a fixed cost if there is any."""

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.lp.builder import ABSENT, Builder, Model, Source
from millplan.lp.facilities import sequenced
from millplan.lp.rule_terms import rewarded, weighed
from millplan.schema.families import LEVEL, LOTS, Family, LotFamilies
from millplan.schema.problems import Place
from millplan.schema.tables import CHANGEOVERS

TOKEN = 1e-3
"""The least quantity that counts as some, where a switch is worth having for its own sake."""
TOKEN_SHARE = 1e-5
"""It is at most this part of the highest quantity, so that it is small in any units."""


def has_switches(data: Snapshot, lots: LotFamilies) -> bool:
    own = data.arrays(lots.quantity.table)
    if lots.quantity is LEVEL and data.rows[CHANGEOVERS]:
        return True
    return any(map(own.uses, lots.switch_fields)) or bool(weighed(data, lots.switch).any())


def switched(data: Snapshot, lots: LotFamilies) -> Mask:
    """Where it has a switch: as that is `counted`, or as only what is set up can run."""
    if lots.quantity is not LEVEL:
        return counted(data, lots)
    return counted(data, lots) | (sequenced(data) & data.arrays(LEVEL.table).exists)


def counted(data: Snapshot, lots: LotFamilies) -> Mask:
    """Where the quantity exists, and it matters whether it is above 0."""
    own = data.arrays(lots.quantity.table)
    matters = np.logical_or.reduce([own[name] != 0 for name in lots.switch_fields])
    mask: Mask = (matters | weighed(data, lots.switch)) & own.exists & own.has(lots.quantity.price)
    return mask


def add_batches(lp: Builder, data: Snapshot, lots: LotFamilies) -> None:
    """quantity = batch × a whole number."""
    table, size = lots.quantity.table, lots.batch_field
    own = data.arrays(table)
    if not own.uses(size):
        return
    batched = own.has(size) & (lp[lots.quantity] != ABSENT)
    count = lp.variables(lots.batches, batched)
    rows = lp.constraints(lots.whole_batches, batched)
    lp.enter(rows, lp[lots.quantity], +1)
    lp.enter(rows, count, -own[size], Source(table, size))


def add_switches(
    lp: Builder, data: Snapshot, lots: LotFamilies, highest: Floats, useful: Mask | bool = False
) -> None:
    """least·switch ≤ quantity ≤ highest·switch.

    Where a plan would gain from the switch alone, as it is paid for, helps a rule or is `useful`,
    it takes a token quantity.
    """
    table, quantity, where = lots.quantity.table, lp[lots.quantity], switched(data, lots)
    own = data.arrays(table)
    switch = lp.variables(lots.switch, where, high=1.0)
    only_if = lp.constraints(lots.only_if, where, -np.inf, 0.0)
    lp.enter(only_if, quantity, +1)
    lp.enter(only_if, switch, -highest, Source(table, lots.quantity.high))
    lp.indicator(only_if, switch, idle_at=1)

    least = np.fmax(own[lots.least_field], own[lots.batch_field])
    token = np.where(highest > 0, np.minimum(TOKEN, TOKEN_SHARE * highest), TOKEN)
    worth_having = (own[lots.switch.price] < 0) | rewarded(data, lots.switch) | useful
    least = np.where((least == 0) & worth_having, token, least)
    at_least = lp.constraints(lots.least, counted(data, lots) & (least > 0), 0.0, np.inf)
    lp.enter(at_least, quantity, +1)
    lp.enter(at_least, switch, -least, Source(table, lots.least_field))
    lp.indicator(at_least, switch, idle_at=0)


def tidy_lots(model: Model, x: Floats, values: dict[Family, Floats]) -> None:
    """Makes quantities exactly so many batches, or exactly 0, without the solver's noise."""
    for quantity, lots in LOTS.items():
        if batches := model.variables.get(lots.batches):
            sizes = model.data.arrays(quantity.table)[lots.batch_field][batches.where]
            exact = [float(f"{each:.15g}") for each in x[batches.span] * sizes]
            values[quantity][batches.where] = exact
        if switch := model.variables.get(lots.switch):
            values[quantity][switch.where & (switch.spread(x) == 0)] = 0.0


def smallest_lot(data: Data, family: Family, place: Place) -> float:
    """The least quantity above 0 that its batch and minimum allow. `place` is in its data table."""
    if family.whole:
        return 1.0
    names = (LOTS[family].batch_field, LOTS[family].least_field) if family in LOTS else ()
    cells = (data.cell(place._replace(field=each)) for each in names)
    return max((float(each.value or 0) for each in cells), default=0.0)
