"""Buying, selling, keeping and converting materials, and the balance that ties them."""

import numpy as np

from millplan.data.snapshot import Snapshot
from millplan.lp.backlog import hard_minimum_sales
from millplan.lp.builder import Builder
from millplan.schema.families import BALANCE, BOUGHT, CLOSING, CONVERTED, INVENTORY, SOLD
from millplan.schema.problems import Place
from millplan.schema.tables import CONVERSIONS, MATERIAL_TIMES, MATERIALS


def opening_cell(material: tuple[str, ...]) -> Place:
    """The cell that the first balance of a material equals."""
    return Place(MATERIALS.name, material, "initial_inventory")


def add_balances(lp: Builder, data: Snapshot) -> None:
    """What leaves less what arrives equals what arrives free: the opening stock, in period 1.

    Written this way round, a row's dual is the material's marginal value. Each family enters it
    by the flows that it declares.
    """
    market = data.arrays(MATERIAL_TIMES)
    free = np.zeros(market.shape)
    free[:, 0] = data.records["materials"].column("initial_inventory")
    lp.constraints(BALANCE, market.exists, low=free, high=free)


def add_materials(lp: Builder, data: Snapshot) -> None:
    """Blank is not zero: a trade exists only where it has a price."""
    market = data.arrays(MATERIAL_TIMES)
    lp.variables(BOUGHT, market.has("buy_price"))
    lp.variables(SOLD, market.has("sell_price"), low=hard_minimum_sales(data))
    lp.variables(INVENTORY, market.exists)
    lp.variables(CONVERTED, data.arrays(CONVERSIONS).exists)


def add_closing_stock(lp: Builder, data: Snapshot) -> None:
    """stock[last] ≥ closing_min."""
    least = data.records[MATERIALS.name].column(CLOSING.low)[:, None]
    if least.any():
        is_last = np.array(data.times) == data.times[-1]
        lp.enter(lp.constraints(CLOSING, (least > 0) & is_last, least, np.inf), lp[INVENTORY], +1)
