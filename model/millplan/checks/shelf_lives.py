"""The error of a shelf life together with a stock loss."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault, rows_at_fault
from millplan.data.naming import names_of
from millplan.data.snapshot import Snapshot
from millplan.schema import tables as t


def shelf_lives_have_no_loss(data: Snapshot) -> Iterator[Fault]:
    market = data.arrays(t.MATERIAL_TIMES)
    if not market.uses("inv_loss"):
        return
    perishes = ~np.isnan(data.records[t.MATERIALS.name].column("shelf_life"))
    both = perishes[:, None] & (market["inv_loss"] > 0)
    for key, _, _ in rows_at_fault(market, both, market.typed_in_period("inv_loss")):
        message = (
            f"{names_of(data, t.MATERIAL_TIMES, key)[0]} has both a shelf_life and an inv_loss, "
            "which are two ways to say that it spoils. Clear one of them."
        )
        yield Fault(t.MATERIAL_TIMES, key, "inv_loss", message)
