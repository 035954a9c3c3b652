"""Sales that are missed, or delivered late, at a penalty."""

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.snapshot import Snapshot
from millplan.data.view import has_family
from millplan.lp.builder import Builder, earlier
from millplan.schema import families as f
from millplan.schema.tables import MATERIAL_TIMES, MATERIALS


def hard_minimum_sales(data: Snapshot) -> Floats:
    """sell_min, but 0 where it may be missed."""
    market = data.arrays(MATERIAL_TIMES)
    if not market.uses("short_cost"):
        return market["sell_min"]
    return np.where(market.has("short_cost"), 0.0, market["sell_min"])


def add_shortages(lp: Builder, data: Snapshot) -> None:
    """sell + short ≥ sell_min."""
    if not has_family(data, f.SHORT):
        return
    market = data.arrays(MATERIAL_TIMES)
    soft = market.has("short_cost") & market.has("sell_price")
    rows = lp.constraints(f.LEAST_SALE, soft, market["sell_min"], np.inf)
    lp.enter(rows, lp[f.SOLD], +1)
    lp.enter(rows, lp.variables(f.SHORT, soft), +1)


def add_backlog(lp: Builder, data: Snapshot) -> None:
    """backlog[t] ≤ backlog[t−1] + sell[t], and nothing is owed after the last period."""
    if not has_family(data, f.BACKLOG):
        return
    market = data.arrays(MATERIAL_TIMES)
    may_owe = market.has("late_cost")
    may_owe[:, -1] = False
    backlog = lp.variables(f.BACKLOG, may_owe)

    opening = np.zeros(market.shape)
    opening[:, 0] = data.records[MATERIALS.name].column("initial_backlog")
    owed_at_start = lp.variables(f.OWED_AT_START, opening > 0, low=opening, high=opening)
    lp.enter(lp[f.BALANCE], owed_at_start, +1)

    rows = lp.constraints(f.ONLY_SALES_OWED, may_owe, -np.inf, 0.0)
    lp.enter(rows, backlog, +1)
    for owed_or_sold in (earlier(backlog), owed_at_start, lp[f.SOLD]):
        lp.enter(rows, owed_or_sold, -1)


def shortages(data: Snapshot, sold: Floats, short: Floats) -> Floats:
    """A plan's, without any that the solver took because they are free."""
    missed: Floats = (data.arrays(MATERIAL_TIMES)["sell_min"] - sold).clip(0, short)
    return missed
