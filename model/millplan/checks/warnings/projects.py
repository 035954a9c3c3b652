"""Warnings about projects that cannot start, cannot take effect, or would never be chosen."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault
from millplan.checks.warnings.grouping import grouped, of_records
from millplan.common.arrays import Mask, in_any_period
from millplan.data.snapshot import Snapshot
from millplan.lp.facilities import soft_capacities
from millplan.lp.projects import most_added_capacity
from millplan.lp.rule_terms import weighed
from millplan.schema import families as f
from millplan.schema.tables import (
    FACILITY_TIMES,
    PROJECT_FACILITIES,
    PROJECT_TIMES,
    PROJECTS,
    UNDERWAY,
)


def project_warnings(data: Snapshot) -> Iterator[Fault]:
    """A project gets the first that applies. A max_starts of 0 says that it is not to start."""
    if not data.rows[PROJECTS]:
        return
    settled = data.records[PROJECTS.name].column(f.START_COUNT.high) == 0
    for field, wrong, text in _doubts(data):
        yield from of_records(data, PROJECTS, field, wrong & ~settled, text)
        settled |= wrong
    yield from _takes_more_than_there_is(data)


def _doubts(data: Snapshot) -> Iterator[tuple[str, Mask, str]]:
    projects, own = data.records[PROJECTS.name], data.arrays(PROJECT_TIMES)
    can_start, count = own.has(f.STARTS.price), len(data.times)
    optional = projects.column(f.START_COUNT.low) == 0
    yield (
        "project",
        ~in_any_period(can_start) & ~in_any_period(own[UNDERWAY.name]),
        "{what} can never start, as no period has a cost for it. Give it a cost in project_times "
        "(enter 0 if it is free).",
    )
    starts_count = in_any_period(weighed(data, f.STARTS))
    for_its_effect = in_any_period(can_start) & ~starts_count
    in_time = can_start & (np.arange(count) + projects.column("lead_time")[:, None] < count)
    yield (
        "lead_time",
        for_its_effect & optional & ~in_any_period(in_time),
        "The lead_time of {what} puts its effect after the last period, whenever it starts. A "
        "lead time counts periods: shorten it, or add periods.",
    )
    yield (
        "duration",
        for_its_effect & (projects.column("duration") == 0),
        "The duration of {what} is 0, so it is never in effect. Enter 1 or more, or clear it.",
    )
    effects = data.arrays(PROJECT_FACILITIES)
    capacity, owner = effects["capacity"], data.line_numbers(PROJECT_FACILITIES, "project")
    adds, removes = (
        np.isin(np.arange(len(optional)), owner[in_any_period(effects.exists & each)])
        for each in (capacity > 0, capacity < 0)
    )
    no_use = ~adds & ~starts_count & ~in_any_period(weighed(data, f.ACTIVE))
    yield (
        "project",
        no_use & ~removes,
        "{what} changes no capacity and counts in no rule. Give it a row in project_facilities or "
        "rule_projects, or delete it.",
    )
    pays = in_any_period((own[f.STARTS.price] < 0) | (own[f.ACTIVE.price] < 0))
    yield (
        f.START_COUNT.low,
        no_use & optional & in_any_period(can_start) & ~pays,
        "{what} only takes capacity away, so no plan gains by starting it. If it must be done, "
        f"set its {f.START_COUNT.low} to 1.",
    )


def _takes_more_than_there_is(data: Snapshot) -> Iterator[Fault]:
    effects = data.arrays(PROJECT_FACILITIES)
    most = data.arrays(FACILITY_TIMES)[f.CAPACITY.high] + most_added_capacity(data)
    most += np.where(soft_capacities(data), data.arrays(FACILITY_TIMES)[f.VENDORED.high], 0.0)
    on_hand = most[data.line_numbers(PROJECT_FACILITIES, "facility")]
    too_much = effects.exists & (-effects["capacity"] > on_hand * (1 + 1e-9))
    text = (
        "The capacity of {what} takes away more than the facility has in {when}, so the project "
        "cannot be in effect then. For a full stop, take away exactly its cap_max."
    )
    yield from grouped(data, PROJECT_FACILITIES, "capacity", too_much, text)
