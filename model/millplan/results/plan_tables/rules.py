"""Each rule against its limits, and when each project starts."""

from functools import partial

import numpy as np

from millplan.common.arrays import in_any_period
from millplan.data.project_sentences import project_sentence
from millplan.data.rule_sentences import rule_sentence
from millplan.data.snapshot import Snapshot
from millplan.results.plan_tables.materials import quantity_column
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import Figures, PlanColumn, PlanTable, summed
from millplan.schema import families as f
from millplan.schema.tables import PROJECT_TIMES, RULE_TIMES, RULES

PENALTY = PlanColumn("penalty", "penalty", "money", "What missing its limits costs.")
MARGINAL = PlanColumn(
    "marginal_value",
    "marginal value",
    "price",
    "What raising the limit that binds by one unit is worth, in its period's own money.",
    overall="",
)
COST = PlanColumn("cost", "cost", "money", "What is paid to start it and to run it.")


def rules_table(plan: SolvedPlan) -> PlanTable:
    """A rule's figures do not add up over the periods, but for its penalty."""
    limits = plan.data.arrays(RULE_TIMES)
    nothing = np.full(len(limits.lines), np.nan)
    value = quantity_column(f.RULE)._replace(overall="")
    figures = [Figures(value, nothing, plan.values(f.RULE), plan.result_at(f.RULE))]
    for field in (RULE_TIMES.by_name[each] for each in (f.RULE.low, f.RULE.high)):
        column = PlanColumn(field.name, field.label, "quantity", field.help, overall="")
        at = plan.data_at(RULE_TIMES, field.name)
        figures.append(Figures(column, nothing, limits[field.name], at))
    worth = plan.worths(f.RULE) / plan.weights
    figures.append(Figures(MARGINAL, nothing, worth, plan.result_at(f.RULE, worth=True)))
    if limits.uses(f.UNDER.price) or limits.uses(f.OVER.price):
        penalty = plan.money(f.UNDER) + plan.money(f.OVER)
        figures.append(summed(PENALTY, penalty, plan.result_at(f.RULE)))
    return PlanTable(
        "Rules",
        "Each rule's value against its limits.",
        ["rule"],
        plan.subjects(RULE_TIMES),
        figures,
        times=plan.times,
        order=plan.order(RULE_TIMES),
        sentence=partial(_rule_in_words, plan.data),
    )


def projects_table(plan: SolvedPlan) -> PlanTable:
    starts, active = plan.values(f.STARTS), plan.values(f.ACTIVE)
    starts_at, active_at = plan.result_at(f.STARTS), plan.result_at(f.ACTIVE)
    figures = [
        summed(quantity_column(f.STARTS)._replace(kind="number"), starts, starts_at),
        summed(quantity_column(f.ACTIVE)._replace(kind="number"), active, active_at),
        summed(COST, plan.money(f.STARTS) + plan.money(f.ACTIVE), starts_at),
    ]
    return PlanTable(
        "Projects",
        "When each is started, and the periods in which it is in effect.",
        ["project"],
        plan.subjects(PROJECT_TIMES),
        figures,
        times=plan.times,
        order=plan.order(PROJECT_TIMES),
        sentence=partial(_project_in_words, plan.data),
        idle=~in_any_period(starts + active),
    )


def _rule_in_words(data: Snapshot, line: int) -> str:
    (rule,) = data.arrays(RULE_TIMES).lines[line]
    return f"{data.records[RULES.name].name(rule)}: {rule_sentence(data, rule)}"


def _project_in_words(data: Snapshot, line: int) -> str:
    return project_sentence(data, data.arrays(PROJECT_TIMES).lines[line][0])
