"""The warning that only a solved plan can give."""

from collections.abc import Iterator

import numpy as np

from millplan.data.naming import place_of
from millplan.data.snapshot import Snapshot
from millplan.problems import Problem
from millplan.results.outcome import Outcome
from millplan.schema.tables import MATERIAL_TIMES
from millplan.wording import format_number


def stock_left_for_free(data: Snapshot, outcome: Outcome) -> Iterator[Problem]:
    """Free storage lets a plan bury what it should have had to sell or pay to be rid of."""
    if not outcome.sheets or outcome.fingerprint != data.fingerprint:
        return
    market = data.sheet(MATERIAL_TIMES)
    left, least = outcome.sheets["materials"].columns["inventory"][:, -1], market["inv_min"][:, -1]
    for line in np.flatnonzero((left > least * (1 + 1e-6)) & (market["inv_cost"][:, -1] == 0)):
        place = place_of(data, MATERIAL_TIMES, (*market.lines[line], data.times[-1]), "inv_cost")
        units = data.records["materials"].cell(market.lines[line][0], "units")
        amount = f"{format_number(left[line])} {units or ''}".rstrip()
        message = (
            f"{amount} of {place.key[0]} is left in stock after {place.time}, only because "
            "keeping it "
            "is free. Give it an inv_cost or an inv_max, or a sell_price to be rid of it."
        )
        yield Problem(message, place.table, None, place.field, "warning", place)
