"""Storage areas."""

import numpy as np

from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Builder, implied_at_zero
from millplan.schema.families import INVENTORY, STORAGE_CAPACITY, STORAGE_TOTAL, STORED
from millplan.schema.tables import STORAGE_AREAS, STORAGE_MATERIALS


def add_storage(lp: Builder, data: Snapshot) -> None:
    """min ≤ Σ stored ≤ max for each area, and Σ stored = inv for each material ever listed."""
    areas = data.arrays(STORAGE_AREAS)
    stored = lp.variables(STORED, data.arrays(STORAGE_MATERIALS).exists)
    room = lp.constraints(
        STORAGE_CAPACITY, areas.exists, implied_at_zero(areas["min"]), areas["max"]
    )
    lp.enter(room[data.line_numbers(STORAGE_MATERIALS, "storage")], stored, +1)

    material = data.line_numbers(STORAGE_MATERIALS, "material")
    ever_listed = np.zeros(lp[INVENTORY].shape, bool)
    ever_listed[material] = True
    totals = lp.constraints(STORAGE_TOTAL, ever_listed)
    lp.enter(totals[material], stored, -1)
    lp.enter(totals, lp[INVENTORY], +1)
