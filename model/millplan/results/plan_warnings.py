"""The warning that only a solved plan can give."""

from collections.abc import Iterator

import numpy as np

from millplan.common.wording import format_number
from millplan.data.naming import place_of
from millplan.data.snapshot import Snapshot
from millplan.results.outcome import Outcome, values_of
from millplan.schema import families as f
from millplan.schema.problems import Problem


def plan_warnings(data: Snapshot, outcome: Outcome) -> Iterator[Problem]:
    """Free storage lets a plan bury what it should have had to sell or pay to be rid of."""
    if not outcome.tables or outcome.fingerprint != data.fingerprint:
        return
    stock, market = f.INVENTORY, data.arrays(f.INVENTORY.table)
    left, least = values_of(outcome.tables, stock)[:, -1], market[stock.low][:, -1]
    for line in np.flatnonzero((left > least * (1 + 1e-6)) & (market[stock.price][:, -1] == 0)):
        place = place_of(data, stock.table, (*market.lines[line], data.times[-1]), stock.price)
        units = data.records["materials"].cell(market.lines[line][0], "units")
        amount = f"{format_number(left[line])} {units or ''}".rstrip()
        message = (
            f"{amount} of {place.key[0]} is left in stock after {place.time}, only because "
            f"keeping it is free. Give it an {stock.price} or an {stock.high}, or a "
            f"{f.SOLD.price} to be rid of it."
        )
        yield Problem(message, place.table, None, place.field, "warning", place)
