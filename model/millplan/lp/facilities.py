"""Activities, the inputs and outputs of facilities, and their capacities."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from millplan.arrays import Indices, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import ABSENT, Builder, implied_at_zero
from millplan.lp.families import (
    BALANCE,
    CAPACITY,
    INPUT_TOTAL,
    LEAST_USE,
    LEVEL,
    OUTPUT_TOTAL,
    PUT_OUT,
    TAKEN_IN,
    VENDORED,
    Family,
)
from millplan.schema.fields import Table
from millplan.schema.tables import ACTIVITIES, ACTIVITY_INPUTS, ACTIVITY_OUTPUTS, FACILITY_TIMES


def add_activities(lp: Builder, data: Snapshot) -> None:
    activities = data.sheet(ACTIVITIES)
    lp.variables(LEVEL, activities.exists, activities["min"], activities["max"])
    lp.charge("activities", LEVEL, activities["cost"])


def add_inputs(lp: Builder, data: Snapshot) -> None:
    """in = Σ amount·act, and it leaves the material's balance. A blend's inputs have no amount."""
    _add_flows(lp, data, TAKEN_IN, INPUT_TOTAL, +1)
    levels = np.where(blended(data, ACTIVITY_INPUTS), ABSENT, _levels_of(lp, data, ACTIVITY_INPUTS))
    lp.enter(
        total_rows(lp, data, INPUT_TOTAL, ACTIVITY_INPUTS),
        levels,
        data.sheet(ACTIVITY_INPUTS)["amount"],
        (ACTIVITY_INPUTS, "amount"),
    )


def add_outputs(lp: Builder, data: Snapshot) -> None:
    """out = Σ amount·act, and it arrives in the material's balance: lead_time periods later."""
    _add_flows(lp, data, PUT_OUT, OUTPUT_TOTAL, -1)
    totals = on_arrival(data, total_rows(lp, data, OUTPUT_TOTAL, ACTIVITY_OUTPUTS), ABSENT)
    lp.enter(
        totals,
        _levels_of(lp, data, ACTIVITY_OUTPUTS),
        data.sheet(ACTIVITY_OUTPUTS)["amount"],
        (ACTIVITY_OUTPUTS, "amount"),
    )


def _add_flows(lp: Builder, data: Snapshot, flow: Family, total: Family, sign: int) -> None:
    """A variable and a row for each material that a facility lists."""
    listed = data.sheet(flow.table)
    quantity = lp.variables(flow, listed.exists, listed["min"], listed["max"])
    lp.enter(lp.constraints(total, listed.exists), quantity, -1)
    lp.enter(lp[BALANCE][data.line_numbers(flow.table, "material")], quantity, sign)


def total_rows(lp: Builder, data: Snapshot, total: Family, recipes: Table) -> Indices:
    """The facility's row for each line of a recipe."""
    lines = data.sheet(total.table).find(data.facility_ids(recipes), data.sheet(recipes).keys[:, 1])
    return np.vstack((lp[total], np.full(len(data.times), ABSENT)))[lines]


def _levels_of(lp: Builder, data: Snapshot, recipes: Table) -> Indices:
    """The activity's level, for each line of a recipe and each period in which that applies."""
    levels = lp[LEVEL][data.line_numbers(recipes, "activity")]
    return np.where(data.sheet(recipes).exists, levels, ABSENT)


def on_arrival(data: Snapshot, grid: NDArray[Any], lost: int) -> NDArray[Any]:
    """For each output and period, what `grid` has for the period in which that output arrives."""
    activities, count = data.sheet(ACTIVITIES), len(data.times)
    if not activities.uses("lead_time"):
        return grid
    delays = activities["lead_time"][data.line_numbers(ACTIVITY_OUTPUTS, "activity")]
    arrival = (np.arange(count) + delays).clip(max=count).astype(np.intp)
    return np.take_along_axis(
        np.hstack((grid, np.full((len(grid), 1), lost, grid.dtype))), arrival, axis=1
    )


def blended(data: Snapshot, recipes: Table) -> Mask:
    """Where each line of a recipe belongs to a blend."""
    activities = data.sheet(ACTIVITIES)
    if not activities.uses("blend"):
        return np.zeros(data.sheet(recipes).shape, bool)
    return data.applies(recipes) & (activities["blend"][data.line_numbers(recipes, "activity")] > 0)


def soft_capacities(data: Snapshot) -> Mask:
    """Utilization is a share of the capacity on hand, so with it capacities are hard."""
    allowed = bool(data.setting("soft_capacities")) and "utilization" not in data.setting(
        "objective"
    )
    return data.sheet(FACILITY_TIMES).has("vendor_cost") & allowed


def add_capacities(lp: Builder, data: Snapshot) -> None:
    """cap_min ≤ Σ act / rate ≤ cap_max + vendored: one row where hard, and two where soft."""
    limits = data.sheet(FACILITY_TIMES)
    soft = soft_capacities(data)
    least = implied_at_zero(limits["cap_min"])
    capacity = lp.constraints(
        CAPACITY, limits.exists, np.where(soft, -np.inf, least), limits["cap_max"]
    )
    least_use = lp.constraints(LEAST_USE, soft, least, np.inf)

    facility = data.line_numbers(ACTIVITIES, "facility")
    for rows in (capacity, least_use):
        lp.enter(
            rows[facility], lp[LEVEL], 1 / data.sheet(ACTIVITIES)["rate"], (ACTIVITIES, "rate")
        )

    extra = lp.variables(VENDORED, soft, 0.0, limits["vendor_max"])
    lp.charge("outsourcing", VENDORED, limits["vendor_cost"])
    lp.enter(capacity, extra, -1)
