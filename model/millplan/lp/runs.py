"""Batches, minimum runs and set-ups: the activities' whole-number choices."""

import numpy as np

from millplan.arrays import Floats, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp import families as f
from millplan.lp.builder import Builder
from millplan.lp.facilities import soft_capacities
from millplan.schema.tables import ACTIVITIES, FACILITY_TIMES

SWITCHES = ("min_run", "setup_cost", "setup_capacity")
TOKEN = 1e-3
"""The least level that counts as a run, where a set-up is worth having for its own sake."""
TOKEN_SHARE = 1e-5
"""It is at most this part of the highest level, so that it is small in any units."""


def switched(data: Snapshot) -> Mask:
    """Where it matters whether an activity runs at all."""
    activities = data.sheet(ACTIVITIES)
    mask: Mask = (
        np.logical_or.reduce([activities[name] != 0 for name in SWITCHES]) & activities.exists
    )
    return mask


def highest_levels(data: Snapshot) -> Floats:
    """The lesser of max and capacity × rate. Infinite where the data gives no bound."""
    activities, limits = data.sheet(ACTIVITIES), data.sheet(FACILITY_TIMES)
    capacity = limits["cap_max"] + np.where(soft_capacities(data), limits["vendor_max"], 0.0)
    left = (
        capacity[data.line_numbers(ACTIVITIES, "facility")] - activities["setup_capacity"]
    ).clip(min=0)
    highest: Floats = np.minimum(activities["max"], left * activities["rate"])
    return highest


def add_batches(lp: Builder, data: Snapshot) -> None:
    """act = batch × a whole number."""
    activities = data.sheet(ACTIVITIES)
    if not activities.uses("batch"):
        return
    batched = activities.has("batch") & activities.exists
    count = lp.variables(f.BATCHES, batched, whole=True)
    rows = lp.constraints(f.WHOLE_BATCHES, batched)
    lp.enter(rows, lp[f.LEVEL], +1)
    lp.enter(rows, count, -activities["batch"], (ACTIVITIES, "batch"))


def add_setups(lp: Builder, data: Snapshot) -> None:
    """min_run·runs ≤ act ≤ highest·runs. Running costs setup_cost and takes setup_capacity."""
    activities = data.sheet(ACTIVITIES)
    if not any(map(activities.uses, SWITCHES)):
        return
    where, highest = switched(data), highest_levels(data)
    runs = lp.variables(f.RUNS, where, 0.0, 1.0, whole=True)
    lp.charge("activities", f.RUNS, activities["setup_cost"])
    facility = data.line_numbers(ACTIVITIES, "facility")
    for capacity in (f.CAPACITY, f.LEAST_USE):
        lp.enter(
            lp[capacity][facility],
            runs,
            activities["setup_capacity"],
            (ACTIVITIES, "setup_capacity"),
        )

    only_if = lp.constraints(f.ONLY_IF_RUNS, where, -np.inf, 0.0)
    lp.enter(only_if, lp[f.LEVEL], +1)
    lp.enter(only_if, runs, -highest, (ACTIVITIES, "max"))
    lp.guard(only_if, runs, idle_at=1)

    least = np.fmax(activities["min_run"], activities["batch"])
    token = np.where(highest > 0, np.minimum(TOKEN, TOKEN_SHARE * highest), TOKEN)
    least = np.where((least == 0) & _worth_having(data), token, least)
    at_least = lp.constraints(f.LEAST_RUN, where & (least > 0), 0.0, np.inf)
    lp.enter(at_least, lp[f.LEVEL], +1)
    lp.enter(at_least, runs, -least, (ACTIVITIES, "min_run"))
    lp.guard(at_least, runs, idle_at=0)


def _worth_having(data: Snapshot) -> Mask:
    """Where a plan would gain from a set-up with no run: it is paid for, or it fills capacity."""
    activities = data.sheet(ACTIVITIES)
    least_use = data.sheet(FACILITY_TIMES)["cap_min"][data.line_numbers(ACTIVITIES, "facility")]
    fills = (least_use > 0) | ("utilization" in data.setting("objective"))
    mask: Mask = (activities["setup_cost"] < 0) | (fills & (activities["setup_capacity"] > 0))
    return mask
