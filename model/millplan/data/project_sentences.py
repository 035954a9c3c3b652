"""A project read back as sentences: when it can start, what that costs, and what it does."""

import math

import numpy as np

from millplan.common.wording import listed
from millplan.data.naming import names_of
from millplan.data.period_phrases import amount, periods
from millplan.data.snapshot import Snapshot
from millplan.data.view import unit_at
from millplan.schema.families import ACTIVE, START_COUNT, STARTS
from millplan.schema.fields import Measure
from millplan.schema.problems import Place
from millplan.schema.tables import PROJECT_FACILITIES, PROJECT_TIMES, PROJECTS


def project_sentence(data: Snapshot, project: int) -> str:
    """What the plan may do with the project that has this id."""
    records, own = data.records[PROJECTS.name], data.arrays(PROJECT_TIMES)
    line, money = own.line_of[project,], data.setting("currency") or ""
    least, most = (records.column(each)[line] for each in (START_COUNT.low, START_COUNT.high))
    delays = (each for each in PROJECTS.fields if each.measure is Measure.PERIODS)
    lead_time, duration = (records.column(each.name)[line] for each in delays)
    cost, running, underway = (own[name][line] for name in (STARTS.price, ACTIVE.price, "underway"))

    name, priced = records.name(project), ~np.isnan(cost)
    if not priced.any():
        start = f"{name} cannot start, as it has no start cost in any period."
    elif most == 0:
        start = f"{name} cannot start, as its {START_COUNT.high} is 0."
    else:
        price = f"for {amount(cost[priced], money)}" if cost[priced].any() else "at no cost"
        how_often = _how_often(least, most)
        start = f"{name} {how_often}, in {periods(data, priced, 'any period')}, {price}."

    does = _effects(data, project)
    for verb, sums in (("costs", running), ("saves", -running)):
        if (where := sums > 0).any():
            when = "" if where.all() else f" in {periods(data, where)}"
            does.append(f"{verb} {amount(sums[where], money)} a period{when}")
    when = _in_effect(lead_time, duration) if priced.any() else "While in effect"
    sentences = [start, f"{when}, it {listed(does) or 'changes no capacity'}."]
    if (where := underway > 0).any():
        sentences.append(f"Under way already: {amount(underway[where])} in {periods(data, where)}.")
    return " ".join(sentences)


def _in_effect(lead_time: float, duration: float) -> str:
    if math.isinf(duration):
        return f"From {_periods(lead_time)} later" if lead_time else "From then on"
    after = f", beginning {_periods(lead_time)} later" if lead_time else ""
    return f"For {_periods(duration)}{after}"


def _periods(count: float) -> str:
    return amount(count, "period" if count == 1 else "periods")


def _times(count: float) -> str:
    return {1.0: "once", 2.0: "twice"}.get(count, amount(count, "times"))


def _how_often(least: float, most: float) -> str:
    if least == most:
        return f"must start {_times(most)}"
    if math.isinf(most):
        return f"must start at least {_times(least)}" if least else "may start any number of times"
    if least:
        return f"must start {amount(least)} to {amount(most)} times"
    return "may start once" if most == 1 else f"may start up to {_times(most)}"


def _effects(data: Snapshot, project: int) -> list[str]:
    table, effects = PROJECT_FACILITIES, []
    own = data.arrays(table)
    for line in (number for number, key in enumerate(own.lines) if key[0] == project):
        key, capacity = (
            names_of(data, table, own.lines[line]),
            own["capacity"][line] * own.exists[line],
        )
        unit = unit_at(data, Place(table.name, key, "capacity")) or "of capacity"
        for words, sizes in (("adds {} to {}", capacity), ("takes {} from {}", -capacity)):
            if (where := sizes > 0).any():
                when = "" if where.all() else f" in {periods(data, where)}"
                effects.append(words.format(amount(sizes[where], unit), key[1]) + when)
    return effects
