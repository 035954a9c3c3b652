"""Batches, minimum runs and set-ups: the activities' whole-number choices."""

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Builder, Model
from millplan.lp.facilities import enter_use, soft_capacities
from millplan.lp.lots import add_batches, add_switches, counted, has_switches
from millplan.lp.projects import most_added_capacity
from millplan.lp.rule_terms import rewarded
from millplan.schema import families as f
from millplan.schema.tables import ACTIVITIES, FACILITY_TIMES

RUNS = f.LOTS[f.LEVEL]


def highest_levels(data: Snapshot) -> Floats:
    """The lesser of max and capacity × rate. Infinite where the data gives no bound."""
    activities, limits = data.arrays(ACTIVITIES), data.arrays(FACILITY_TIMES)
    capacity = limits["cap_max"] + np.where(soft_capacities(data), limits["vendor_max"], 0.0)
    capacity = capacity + most_added_capacity(data)
    left = (
        capacity[data.line_numbers(ACTIVITIES, "facility")] - activities["setup_capacity"]
    ).clip(min=0)
    highest: Floats = np.minimum(activities["max"], left * activities["rate"])
    return highest


def add_runs(lp: Builder, data: Snapshot) -> None:
    """A run is whole batches and at least min_run. It costs setup_cost and takes setup_capacity."""
    add_batches(lp, data, RUNS)
    if has_switches(data, RUNS):
        add_switches(lp, data, RUNS, highest_levels(data), _fills_capacity(data))
        enter_use(lp, data, f.RUNS)


def _fills_capacity(data: Snapshot) -> Mask:
    """Where a plan would gain from the time that a set-up takes."""
    wanted = (data.arrays(FACILITY_TIMES)["cap_min"] > 0) | rewarded(data, f.USE)
    wanted |= "utilization" in data.setting("objective")
    takes_time = data.arrays(ACTIVITIES)["setup_capacity"] > 0
    fills: Mask = wanted[data.line_numbers(ACTIVITIES, "facility")] & takes_time
    return fills


def without_idle_runs(model: Model, x: Floats) -> Floats:
    """The same plan, with a run's switch off where the level is 0 and the switch counts.

    A run that a change has begun is then an empty one.
    """
    runs, x = model.variables[f.RUNS], x.copy()
    idle = runs.where & (model.variables[f.LEVEL].spread(x) == 0) & counted(model.data, RUNS)
    if empty := model.variables.get(f.EMPTY_RUN):
        begun = model.variables[f.CHANGED_TO].spread(x)
        x[empty.index[idle & empty.where]] = begun[idle & empty.where]
    x[runs.index[idle]] = 0.0
    return x


def next_run(data: Snapshot, levels: Floats) -> tuple[Floats, Floats]:
    """The least that each activity's level can rise by, and the capacity that this takes."""
    activities, idle = data.arrays(ACTIVITIES), levels == 0
    step = np.fmax(activities["batch"], idle * activities["min_run"])
    return step, step / activities["rate"] + idle * activities["setup_capacity"]
