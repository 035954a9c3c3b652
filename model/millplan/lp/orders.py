"""Receipts, and purchases that come in batches or have a minimum or a cost for each order."""

from millplan.data.snapshot import Snapshot
from millplan.data.view import has_family
from millplan.lp.builder import Builder
from millplan.lp.lots import add_batches, add_switches, has_switches
from millplan.schema.families import BOUGHT, LOTS, RECEIVED
from millplan.schema.tables import MATERIAL_TIMES


def add_receipts(lp: Builder, data: Snapshot) -> None:
    """A variable that is fixed at the receipt, in every period of a material that has any."""
    if has_family(data, RECEIVED):
        market = data.arrays(MATERIAL_TIMES)
        lp.variables(RECEIVED, market.exists & market.is_typed("receipt")[:, None])


def add_orders(lp: Builder, data: Snapshot) -> None:
    add_batches(lp, data, LOTS[BOUGHT])
    if has_switches(data, LOTS[BOUGHT]):
        add_switches(lp, data, LOTS[BOUGHT], data.arrays(MATERIAL_TIMES)["buy_max"])
