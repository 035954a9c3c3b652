"""Batches, minimum runs and set-ups: the activities' whole-number choices."""

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.lp.builder import Builder, Model, Source
from millplan.lp.facilities import soft_capacities
from millplan.schema import families as f
from millplan.schema.problems import Place
from millplan.schema.tables import ACTIVITIES, FACILITY_TIMES

SWITCHES = tuple(field.name for _, field in f.RUNS.fields)
TOKEN = 1e-3
"""The least level that counts as a run, where a set-up is worth having for its own sake."""
TOKEN_SHARE = 1e-5
"""It is at most this part of the highest level, so that it is small in any units."""


def switched(data: Snapshot) -> Mask:
    """Where it matters whether an activity runs at all."""
    activities = data.arrays(ACTIVITIES)
    mask: Mask = (
        np.logical_or.reduce([activities[name] != 0 for name in SWITCHES]) & activities.exists
    )
    return mask


def highest_levels(data: Snapshot) -> Floats:
    """The lesser of max and capacity × rate. Infinite where the data gives no bound."""
    activities, limits = data.arrays(ACTIVITIES), data.arrays(FACILITY_TIMES)
    capacity = limits["cap_max"] + np.where(soft_capacities(data), limits["vendor_max"], 0.0)
    left = (
        capacity[data.line_numbers(ACTIVITIES, "facility")] - activities["setup_capacity"]
    ).clip(min=0)
    highest: Floats = np.minimum(activities["max"], left * activities["rate"])
    return highest


def add_batches(lp: Builder, data: Snapshot) -> None:
    """act = batch × a whole number."""
    activities = data.arrays(ACTIVITIES)
    if not activities.uses("batch"):
        return
    batched = activities.has("batch") & activities.exists
    count = lp.variables(f.BATCHES, batched)
    rows = lp.constraints(f.WHOLE_BATCHES, batched)
    lp.enter(rows, lp[f.LEVEL], +1)
    lp.enter(rows, count, -activities["batch"], Source(ACTIVITIES, "batch"))


def add_setups(lp: Builder, data: Snapshot) -> None:
    """min_run·runs ≤ act ≤ highest·runs. Running costs setup_cost and takes setup_capacity."""
    activities = data.arrays(ACTIVITIES)
    if not any(map(activities.uses, SWITCHES)):
        return
    where, highest = switched(data), highest_levels(data)
    runs = lp.variables(f.RUNS, where, high=1.0)
    facility = data.line_numbers(ACTIVITIES, "facility")
    for capacity in (f.CAPACITY, f.LEAST_USE):
        lp.enter(
            lp[capacity][facility],
            runs,
            activities["setup_capacity"],
            Source(ACTIVITIES, "setup_capacity"),
        )

    only_if = lp.constraints(f.ONLY_IF_RUNS, where, -np.inf, 0.0)
    lp.enter(only_if, lp[f.LEVEL], +1)
    lp.enter(only_if, runs, -highest, Source(ACTIVITIES, "max"))
    lp.indicator(only_if, runs, idle_at=1)

    least = np.fmax(activities["min_run"], activities["batch"])
    token = np.where(highest > 0, np.minimum(TOKEN, TOKEN_SHARE * highest), TOKEN)
    least = np.where((least == 0) & _worth_having(data), token, least)
    at_least = lp.constraints(f.LEAST_RUN, where & (least > 0), 0.0, np.inf)
    lp.enter(at_least, lp[f.LEVEL], +1)
    lp.enter(at_least, runs, -least, Source(ACTIVITIES, "min_run"))
    lp.indicator(at_least, runs, idle_at=0)


def _worth_having(data: Snapshot) -> Mask:
    """Where a plan would gain from a set-up with no run: it is paid for, or it fills capacity."""
    activities = data.arrays(ACTIVITIES)
    least_use = data.arrays(FACILITY_TIMES)["cap_min"][data.line_numbers(ACTIVITIES, "facility")]
    fills = (least_use > 0) | ("utilization" in data.setting("objective"))
    mask: Mask = (activities["setup_cost"] < 0) | (fills & (activities["setup_capacity"] > 0))
    return mask


def minimum_filled_by(setting: Place) -> Place | None:
    """The cap_min that a set-up's time helps to reach. None for any other field."""
    least_use = Place(FACILITY_TIMES.name, setting.key[:1], "cap_min", setting.time)
    return least_use if setting.field == "setup_capacity" else None


def big_m_limits(data: Snapshot, setting: Place) -> list[list[Place]]:
    """For a field that needs a bound on the level: each set of maximums that would give one."""
    if setting.field not in SWITCHES:
        return []
    capacity = Place(FACILITY_TIMES.name, setting.key[:1], "cap_max", setting.time)
    priced = Data(data).cell(capacity._replace(field="vendor_cost")).value is not None
    soft = priced and data.setting("soft_capacities")
    by_capacity = [capacity, capacity._replace(field="vendor_max")] if soft else [capacity]
    return [by_capacity, [setting._replace(field="max")]]


def tidy_levels(model: Model, x: Floats, levels: Floats) -> None:
    """Makes a plan's levels exactly so many batches, or exactly 0, without the solver's noise."""
    if batches := model.variables.get(f.BATCHES):
        sizes = model.data.arrays(ACTIVITIES)["batch"][batches.where]
        levels[batches.where] = [float(f"{each:.15g}") for each in x[batches.span] * sizes]
    if runs := model.variables.get(f.RUNS):
        levels[runs.where & (runs.spread(x) == 0)] = 0.0


def smallest_run(data: Data, quantity: Place) -> float:
    """The least level above 0 that an activity's batch and min_run allow. For all else, 0."""
    names = ("batch", "min_run") if quantity.table == ACTIVITIES.name else ()
    return max(
        (float(data.cell(quantity._replace(field=each)).value or 0) for each in names), default=0.0
    )
