"""Activities, the inputs and outputs of facilities, and their capacities."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.commitments import committed_values
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import ABSENT, Builder, Source, implied_at_zero
from millplan.lp.flows import in_periods, periods_later
from millplan.lp.projects import changed_by_projects
from millplan.lp.rule_terms import weighed
from millplan.schema.families import (
    CAPACITY,
    CHANGE,
    EMPTY_RUN,
    INPUT_TOTAL,
    LEAST_USE,
    LEVEL,
    OUTPUT_TOTAL,
    PUT_OUT,
    RUNS,
    TAKEN_IN,
    USE,
    USE_TOTAL,
    VENDORED,
    Family,
)
from millplan.schema.fields import Table
from millplan.schema.tables import (
    ACTIVITIES,
    ACTIVITY_INPUTS,
    ACTIVITY_OUTPUTS,
    CHANGEOVERS,
    FACILITY_TIMES,
)
from millplan.solver.verify import FEASIBLE

TAKE_CAPACITY = {
    LEVEL: "rate",
    RUNS: "setup_capacity",
    EMPTY_RUN: "setup_capacity",
    CHANGE: "capacity",
}
"""The variables that use a facility's capacity, each with the field that says how much."""


def add_activities(lp: Builder, data: Snapshot) -> None:
    lp.variables(LEVEL, data.arrays(ACTIVITIES).exists)


def add_inputs(lp: Builder, data: Snapshot) -> None:
    """in = Σ amount·act, and it leaves the material's balance. A blend's inputs have no amount."""
    _add_totals(lp, data, TAKEN_IN, INPUT_TOTAL)
    levels = np.where(blended(data, ACTIVITY_INPUTS), ABSENT, _levels_of(lp, data, ACTIVITY_INPUTS))
    lp.enter(
        total_rows(lp, data, INPUT_TOTAL, ACTIVITY_INPUTS),
        levels,
        data.arrays(ACTIVITY_INPUTS)["amount"],
        Source(ACTIVITY_INPUTS, "amount"),
    )


def add_outputs(lp: Builder, data: Snapshot) -> None:
    """out = Σ amount·act, and it arrives in the material's balance: lead_time periods later."""
    _add_totals(lp, data, PUT_OUT, OUTPUT_TOTAL)
    totals = on_arrival(data, total_rows(lp, data, OUTPUT_TOTAL, ACTIVITY_OUTPUTS), ABSENT)
    lp.enter(
        totals,
        _levels_of(lp, data, ACTIVITY_OUTPUTS),
        data.arrays(ACTIVITY_OUTPUTS)["amount"],
        Source(ACTIVITY_OUTPUTS, "amount"),
    )


def _add_totals(lp: Builder, data: Snapshot, flow: Family, total: Family) -> None:
    """A variable and a row for each material that a facility lists."""
    listed = data.arrays(flow.table).exists
    lp.enter(lp.constraints(total, listed), lp.variables(flow, listed), -1)


def total_rows(lp: Builder, data: Snapshot, total: Family, recipes: Table) -> Indices:
    """The facility's row for each line of a recipe."""
    return for_recipes(data, lp[total], total.table, recipes, ABSENT)


def for_recipes(
    data: Snapshot, grid: NDArray[Any], listing: Table, recipes: Table, unlisted: int
) -> NDArray[Any]:
    """For each line of a recipe, what `grid` has for its material in the facility's listing."""
    lines = data.arrays(listing).find(data.facility_ids(recipes), data.arrays(recipes).keys[:, 1])
    return np.vstack((grid, np.full(len(data.times), unlisted, grid.dtype)))[lines]


def _levels_of(lp: Builder, data: Snapshot, recipes: Table) -> Indices:
    """The activity's level, for each line of a recipe and each period in which that applies."""
    levels = lp[LEVEL][data.line_numbers(recipes, "activity")]
    return np.where(data.arrays(recipes).exists, levels, ABSENT)


def output_delays(data: Snapshot) -> Floats:
    """How many periods after each activity runs its outputs arrive, by activity and period."""
    return data.arrays(ACTIVITIES)["lead_time"]


def on_arrival(data: Snapshot, grid: NDArray[Any], lost: int) -> NDArray[Any]:
    """For each output and period, what `grid` has for the period in which that output arrives."""
    activities = data.arrays(ACTIVITIES)
    if not activities.uses("lead_time"):
        return grid
    delays = output_delays(data)[data.line_numbers(ACTIVITY_OUTPUTS, "activity")]
    return in_periods(grid, periods_later(data, delays), lost)


def blended(data: Snapshot, recipes: Table) -> Mask:
    """Where each line of a recipe belongs to a blend."""
    activities = data.arrays(ACTIVITIES)
    if not activities.uses("blend"):
        return np.zeros(data.arrays(recipes).shape, bool)
    return data.applies(recipes) & (activities["blend"][data.line_numbers(recipes, "activity")] > 0)


def why_capacities_are_hard(data: Snapshot) -> str:
    """Empty if they can be soft. Utilization is a share of the capacity on hand."""
    if not data.setting("soft_capacities"):
        return "soft_capacities is off"
    by_objective = "utilization" in data.setting("objective")
    return "capacities are hard when utilization is an objective" if by_objective else ""


def soft_capacities(data: Snapshot) -> Mask:
    return data.arrays(FACILITY_TIMES).has("vendor_cost") & (not why_capacities_are_hard(data))


def add_capacities(lp: Builder, data: Snapshot) -> None:
    """cap_min ≤ Σ act / rate ≤ cap_max + vendored: two rows where the maximum can move."""
    limits = data.arrays(FACILITY_TIMES)
    soft = soft_capacities(data)
    least, moves = implied_at_zero(limits["cap_min"]), soft | changed_by_projects(data)
    capacity = lp.constraints(
        CAPACITY, limits.exists, np.where(moves, -np.inf, least), limits["cap_max"]
    )
    lp.constraints(LEAST_USE, moves, least, np.inf)
    if (in_a_rule := weighed(data, USE)).any():
        lp.enter(lp.constraints(USE_TOTAL, in_a_rule), lp.variables(USE, in_a_rule), -1)
    enter_use(lp, data, LEVEL)
    lp.enter(capacity, lp.variables(VENDORED, soft), -1)


def capacity_taken(data: Snapshot, family: Family) -> Floats:
    """By one unit of each variable of a family in TAKE_CAPACITY."""
    own = data.arrays(family.table)[TAKE_CAPACITY[family]]
    return 1 / own if family is LEVEL else own


def enter_use(lp: Builder, data: Snapshot, family: Family) -> None:
    """Enters the capacity that the family's variables take, wherever that is added up."""
    facility, use = data.line_numbers(family.table, "facility"), capacity_taken(data, family)
    source = Source(family.table, TAKE_CAPACITY[family])
    for total in filter(lp.has, (CAPACITY, LEAST_USE, USE_TOTAL)):
        lp.enter(lp[total][facility], lp[family], use, source)


def sequenced(data: Snapshot) -> Mask:
    """For each activity and period, whether its facility has changeovers."""
    found = np.zeros(data.arrays(ACTIVITIES).shape, bool)
    found[data.line_numbers(CHANGEOVERS, "from")] = True
    return found


def tidy_capacities(data: Snapshot, used: Floats, extra: Floats, added: Floats) -> None:
    """Adds the extra, and what projects have `added`, to the capacity row's total.

    Where extra capacity is free, only what is used counts.
    """
    limits = data.arrays(FACILITY_TIMES)
    used += extra + added
    used[used < FEASIBLE * (extra + abs(added))] = 0.0
    needed = used - limits["cap_max"] - added
    free = (limits["vendor_cost"] == 0) & ~weighed(data, VENDORED)
    free &= np.isnan(committed_values(data, VENDORED))
    extra[free] = np.minimum(extra, np.where(needed < FEASIBLE * used, 0.0, needed))[free]
