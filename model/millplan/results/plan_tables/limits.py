"""The maximums that hold a plan back, each as one line."""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, in_any_period
from millplan.common.wording import spans
from millplan.data.naming import title
from millplan.data.view import unit_at
from millplan.lp.rule_terms import rule_terms, with_span
from millplan.results.caveats import is_present_value
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import Figures, PlanColumn, PlanTable, Subject, texts
from millplan.schema.families import FAMILIES, INVENTORY, RULE, RUNS, Family
from millplan.schema.problems import Place

PERIODS = PlanColumn("periods", "binds in", "text", "The periods in which it binds.")
ONE_PERCENT = PlanColumn("one_percent", "1% more {}", "money", "What 1% more in all those periods")
WORTH_FROM = PlanColumn("worth_from", "a unit, from", "price", "In its worst period, one more unit")
WORTH_TO = PlanColumn("worth_to", "to", "price", "In its best period, one more unit")
UNITS = PlanColumn("units", "unit", "text", "What the limit is measured in.")


class _Binding(NamedTuple):
    family: Family
    line: int
    worth: Floats  # by period; NaN where it does not bind
    one_percent: float


def limits_table(plan: SolvedPlan, nominal: bool = False) -> PlanTable:
    """Marginal values are in the objective's money, or if `nominal` in each period's own."""
    found = []
    for family in (each for each in FAMILIES.values() if each.high and each.result and each.worth):
        worth = plan.worths(family) / (plan.weights if nominal else 1.0)
        most = _rule_sizes(plan) if family is RULE else plan.maximum(family)
        binds = (worth > 0) & np.isfinite(most)
        gain = (worth * np.where(binds, most, 0.0)).sum(axis=1) / 100
        worth = np.where(binds, worth, np.nan)
        lines = plan.order(family.table, in_any_period(binds))
        found += [_Binding(family, line, worth[line], float(gain[line])) for line in lines]
    found.sort(key=lambda each: -each.one_percent)

    def quantity_at(number: int, _: int | None) -> Place | None:
        family, line, worth, _gain = found[number]
        return plan.result_at(family)(line, int(np.nanargmax(worth)))

    verb = "saves" if plan.outcome.measure == "cost" else "earns"
    in_present_value = is_present_value(plan.outcome) and not nominal
    mark = " (PV)" if in_present_value else ""
    money = "" if plan.outcome.measure == "profit" else f", in {plan.outcome.measure}"
    money += ", in present value" if in_present_value else ""

    def figures(column: PlanColumn, values: Floats) -> Figures:
        label, help = column.label.format(verb) + mark, f"{column.help} {verb} at most{money}."
        return Figures(column._replace(label=label, help=help), values, locate=quantity_at)

    subjects = [_subject(plan, each) for each in found]
    worths = np.array([each.worth for each in found]).reshape(len(found), len(plan.times))
    periods = [spans(plan.times, np.flatnonzero(each > 0).tolist()) for each in worths]
    columns = [
        figures(ONE_PERCENT, np.array([each.one_percent for each in found])),
        texts(PERIODS, periods)._replace(locate=quantity_at),
        figures(WORTH_FROM, np.fmin.reduce(worths, axis=1)),
        figures(WORTH_TO, np.fmax.reduce(worths, axis=1)),
        texts(UNITS, [each.units for each in subjects]),
    ]
    note = f"Ranked by what 1% more {verb} at most{money}, so that units do not mislead."
    # A stock max of 0 says that a material cannot be kept, which no planner can change.
    idle = np.array([each.family is INVENTORY and not each.one_percent for each in found], bool)
    return PlanTable("Limits", note, ["name", "limit"], subjects, columns, idle=idle)


def _rule_sizes(plan: SolvedPlan) -> Floats:
    """A rule that sets terms against each other has a max of 0, so one side stands for its size."""
    sides = np.zeros(plan.values(RULE).shape)
    for terms in rule_terms(plan.data):
        values = np.pad(plan.values(terms.family.part_of or terms.family), ((0, 1), (0, 0)))
        values = np.sign(values) if terms.family is RUNS else values
        np.add.at(sides, terms.rule, terms.weights.clip(min=0) * values[terms.line])
    sides = np.where(with_span(plan.data, "cumulative"), sides.cumsum(axis=1), sides)
    most = plan.maximum(RULE)
    return np.where(most == 0, sides, abs(most))


def _subject(plan: SolvedPlan, binding: _Binding) -> Subject:
    table, field = binding.family.table, binding.family.high
    key, best = plan.names(table, binding.line), plan.times[int(np.nanargmax(binding.worth))]
    limit = Place(table.name, key, field, best)
    return Subject(
        (title(table, key), table.by_name[field].label), unit_at(plan.data, limit), limit
    )
