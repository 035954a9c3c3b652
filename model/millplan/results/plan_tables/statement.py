"""The profit statement by period."""

import numpy as np

from millplan.common.arrays import in_any_period
from millplan.results.plan_tables.solved_plan import SolvedPlan
from millplan.results.plan_tables.table import PlanColumn, PlanTable, Subject, summed
from millplan.schema.families import PROFIT, STATEMENT

NOMINAL = PlanColumn("nominal", "nominal", "money", "In each period's own money.")
DISCOUNTED = PlanColumn("discounted", "present value", "money", "Discounted at the interest rate.")


def statement_table(plan: SolvedPlan) -> PlanTable:
    terms, factors = plan.outcome.statement, plan.outcome.discount_factors
    lines = np.vstack((terms, terms[0] - terms[1:].sum(axis=0)))
    figures = [summed(NOMINAL, lines)]
    if (factors != 1).any():
        figures.append(summed(DISCOUNTED, lines * factors))
    names = (*plan.outcome.terms, PROFIT.name)
    subjects = [Subject((term.label,)) for term in map(STATEMENT.__getitem__, names)]
    idle = ~in_any_period(lines)
    idle[[0, -1]] = False
    note = "Revenue, the costs, and the profit that is left."
    return PlanTable("Statement", note, ["term"], subjects, figures, times=plan.times, idle=idle)
