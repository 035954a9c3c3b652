"""Buying, selling, keeping and converting materials, and the balance that ties them."""

import numpy as np

from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Builder
from millplan.lp.families import BALANCE, BOUGHT, CONVERTED, INVENTORY, SOLD
from millplan.schema.tables import CONVERSIONS, MATERIAL_TIMES


def add_balances(lp: Builder, data: Snapshot) -> None:
    """What leaves less what arrives equals what arrives free: the opening stock, in period 1.

    Written this way round, a row's dual is the material's marginal value.
    """
    market = data.sheet(MATERIAL_TIMES)
    free = np.zeros(market.shape)
    free[:, 0] = data.records["materials"].column("initial_inventory")
    lp.constraints(BALANCE, market.exists, low=free, high=free)


def add_purchases(lp: Builder, data: Snapshot) -> None:
    market = data.sheet(MATERIAL_TIMES)
    buy = lp.variables(BOUGHT, market.has("buy_price"), market["buy_min"], market["buy_max"])
    lp.charge("purchases", BOUGHT, market["buy_price"])
    lp.enter(lp[BALANCE], buy, -1)


def add_sales(lp: Builder, data: Snapshot) -> None:
    market = data.sheet(MATERIAL_TIMES)
    sell = lp.variables(SOLD, market.has("sell_price"), market["sell_min"], market["sell_max"])
    lp.charge("revenue", SOLD, market["sell_price"])
    lp.enter(lp[BALANCE], sell, +1)


def add_inventory(lp: Builder, data: Snapshot) -> None:
    """Stock leaves the balance of its own period and arrives in that of the next."""
    market = data.sheet(MATERIAL_TIMES)
    stock = lp.variables(INVENTORY, market.exists, market["inv_min"], market["inv_max"])
    lp.charge("inventory", INVENTORY, market["inv_cost"])
    lp.enter(lp[BALANCE], stock, +1)
    lp.enter(lp[BALANCE][:, 1:], stock[:, :-1], -1)


def add_conversions(lp: Builder, data: Snapshot) -> None:
    conversions = data.sheet(CONVERSIONS)
    convert = lp.variables(CONVERTED, conversions.exists)
    lp.charge("conversions", CONVERTED, conversions["cost"])
    lp.enter(lp[BALANCE][data.line_numbers(CONVERSIONS, "from")], convert, +1)
    made = lp[BALANCE][data.line_numbers(CONVERSIONS, "to")]
    lp.enter(made, convert, -conversions["yield"], (CONVERSIONS, "yield"))
