"""The plan tables by name."""

from collections.abc import Callable
from functools import partial

from millplan.results.plan_tables import (
    commitments,
    concerns,
    costs,
    demand,
    limits,
    load,
    materials,
    rules,
    schedule,
    statement,
)
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import PlanTable

BUILDERS: dict[str, Callable[[SolvedPlan], PlanTable]] = {
    "make": materials.make_table,
    "buy": materials.buy_table,
    "demand": demand.demand_table,
    "stock": materials.stock_table,
    "load": load.load_table,
    "schedule": schedule.schedule_table,
    "costs": costs.costs_table,
    "cost_sheet": costs.cost_sheet_table,
    "margins": costs.margins_table,
    "books": costs.books_table,
    "rule_limits": rules.rules_table,
    "project_starts": rules.projects_table,
    "commitments": lambda plan: commitments.commitments_table(plan.data, plan.outcome),
    "balance": materials.balance_table,
    "sales": demand.sales_table,
    "limits": limits.limits_table,
    "limits_nominal": partial(limits.limits_table, nominal=True),
    "statement": statement.statement_table,
    "concerns": concerns.concerns_table,
}
PLAN_TABLES = tuple(BUILDERS)
"""The names that `Result.plan_table` takes."""
