"""The checks of shelf lives, rules and projects. A plant without them pays nothing for these."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.fault import Fault, rows_at_fault
from millplan.common.wording import format_number, listed
from millplan.data.naming import names_of, time_name
from millplan.data.snapshot import Snapshot
from millplan.lp.rule_terms import rule_terms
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


def rules_have_terms(data: Snapshot) -> Iterator[Fault]:
    rules = data.records[t.RULES.name]
    weighted = {rule for each in rule_terms(data) for rule in each.rule[each.weights.any(axis=1)]}
    for table in t.RULE_TERMS:  # a roll leaves a spent rule so: its value stands at its initial
        zeroed = {key[0] for key, row in data.rows[table].items() if 0 in row}
        spent = (each for each in zeroed if rules.cell(each, t.RULE_START.name) is not None)
        weighted |= set(map(rules.ids.index, spent))
    tables = listed([each.name for each in t.RULE_TERMS], last="or")
    for line, rule in enumerate(rules.ids):
        if line not in weighted:
            message = (
                f"The rule {rules.name(rule)} has no terms, so it limits nothing. Give it a weight "
                f"other than 0 in {tables}, or delete it."
            )
            yield Fault(
                t.RULES, (rule,), "rule", message, unfinished=True, unfinished_by_design=True
            )


def projects_can_start(data: Snapshot) -> Iterator[Fault]:
    projects = data.records[t.PROJECTS.name]
    priced = data.arrays(t.PROJECT_TIMES).has("cost")
    least, most = projects.column("min_starts"), projects.column("max_starts")
    for line, project in enumerate(projects.ids):
        start = f"{projects.name(project)} has min_starts {format_number(least[line])}"
        if least[line] > most[line]:
            message = (
                f"{start} above max_starts {format_number(most[line])}. Lower min_starts, or raise "
                "max_starts."
            )
            yield Fault(t.PROJECTS, (project,), "min_starts", message, ("min_starts", "max_starts"))
        elif least[line] and not priced[line].any():
            message = (
                f"{start}, but no cost in any period, so it cannot start. Give it a cost in "
                "project_times (enter 0 if it is free)."
            )
            yield Fault(
                t.PROJECTS,
                (project,),
                "min_starts",
                message,
                unfinished=True,
                unfinished_by_design=True,
            )


def projects_change_a_limit(data: Snapshot) -> Iterator[Fault]:
    table = t.PROJECT_FACILITIES
    if not data.rows[table]:
        return
    effects, limits = data.arrays(table), data.arrays(t.FACILITY_TIMES)["cap_max"]
    unlimited = np.isinf(limits[data.line_numbers(table, "facility")])
    wrong = effects.exists & (effects["capacity"] != 0) & unlimited
    for key, _, period in rows_at_fault(effects, wrong, effects.has_period_row):
        project, facility = names_of(data, table, key)
        message = (
            f"{project} changes the capacity of {facility}, which has no limit in "
            f"{time_name(data, data.times[period])}. Fill in its cap_max (enter 0 if it exists "
            "only with the project)."
        )
        yield Fault(table, key, "capacity", message, unfinished=True)
