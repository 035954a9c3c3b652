"""Materials that keep for only so many periods, and may be thrown away.

A period's stock is at most what arrived in the last L periods. By the balance, that is the same as:
a period's stock is at most what leaves in the next L. Written so, a unit that arrives free counts
as fresh, and the balance's dual stays the material's marginal value.
"""

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.snapshot import Snapshot
from millplan.data.view import has_family
from millplan.lp.builder import ABSENT, Builder, earlier
from millplan.lp.flows import in_periods, periods_later
from millplan.schema import families as f
from millplan.schema.tables import MATERIAL_TIMES, MATERIALS


def shelf_lives(data: Snapshot) -> Floats:
    """Each material's, as a column. NaN is one that keeps for ever."""
    return data.records[MATERIALS.name].column("shelf_life")[:, None]


def add_shelf_lives(lp: Builder, data: Snapshot) -> None:
    """inv[t] ≤ gone[t + L] − gone[t], where gone is a running total. It has no triangle."""
    if not has_family(data, f.WASTED):
        return
    materials, market = data.records[MATERIALS.name], data.arrays(MATERIAL_TIMES)
    life = shelf_lives(data)
    lp.variables(f.WASTED, market.exists & ~np.isnan(life))

    # The opening stock arrived in period 0, so it has gone by period L.
    periods, keeps = np.arange(1, len(data.times) + 1), market.exists & (life > 0)
    opening = materials.column("initial_inventory")[:, None] * (periods == life)
    gone = lp.variables(f.GONE, keeps, low=opening)
    totals = lp.constraints(f.GONE_TOTAL, keeps)
    lp.enter(totals, gone, -1)
    lp.enter(totals, earlier(gone), +1)
    for family in (each for each in f.FAMILIES.values() if each is not f.INVENTORY):
        # What is owed is taken off the sales, since it has not left.
        leaving = [each for each in family.flows if each.sign < 0 or family is f.BACKLOG]
        if leaving and lp.has(family):
            lp.enter_flows(family, leaving, totals)
    if lp.has(f.OWED_AT_START):
        lp.enter(totals, lp[f.OWED_AT_START], +1)

    rows = lp.constraints(f.SHELF_LIFE, periods + life <= len(periods), -np.inf, 0.0)
    lp.enter(rows, lp[f.INVENTORY], +1)
    lp.enter(rows, gone, +1)
    lp.enter(rows, in_periods(gone, periods_later(data, np.nan_to_num(life)), ABSENT), -1)
