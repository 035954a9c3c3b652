"""What the plan is committed to, and what holding each of those decisions costs at the margin."""

import numpy as np

from millplan.common.arrays import in_any_period
from millplan.data.commitments import commitment_cell, committed_in
from millplan.data.naming import display_order, names_of, time_names, title
from millplan.data.snapshot import Snapshot
from millplan.data.view import unit_at
from millplan.results.decisions import worths_of
from millplan.results.outcome import Outcome
from millplan.results.plan_tables.table import Figures, PlanColumn, PlanTable, Subject
from millplan.schema.families import COMMITTED
from millplan.schema.problems import Place
from millplan.schema.results import RESULT_TABLES, result_column

VALUE = PlanColumn("committed", "committed", "quantity", "Every plan must do just this.")
WORTH = PlanColumn(
    "worth",
    "worth",
    "price",
    "The most that one more unit would earn, or if it is below 0, one unit less.",
    overall="",
)
FEW = 10
"""In a list of more lines than this, those that only say 0 are idle."""


def commitments_table(data: Snapshot, outcome: Outcome | None) -> PlanTable:
    """The outcome must be a plan for this data. With none, the table has no worths."""
    times, subjects = time_names(data), list[Subject]()
    decided: list[Place] = []
    value_rows, worth_rows = [], []
    for decision, lines, values in committed_in(data):
        own, (table, column) = COMMITTED[decision].table, result_column(decision)
        keys, rank = data.lines(own), display_order(data, own)
        worths = worths_of(data, outcome.commitment_worths if outcome else {}, decision)
        worths = np.vstack((worths, np.full(len(times), np.nan)))  # for a line that is gone
        in_use = np.flatnonzero(in_any_period(~np.isnan(values))).tolist()
        for line in sorted(in_use, key=lambda each: rank(keys[each])):
            decided.append(place := Place(table, names_of(data, own, keys[line]), column))
            key = title(decision.table, place.key), RESULT_TABLES[table].by_name[column].label
            subjects.append(Subject(key, unit_at(data, place), place))
            value_rows.append(values[line])
            worth_rows.append(worths[lines[line]])
    value, worth = (np.reshape(each, (len(each), len(times))) for each in (value_rows, worth_rows))

    def cell_at(line: int, period: int | None) -> Place:
        time = None if period is None else times[period]
        return commitment_cell(decided[line]._replace(time=time))

    figures = [Figures(VALUE, np.nansum(value, axis=1), value, cell_at)]
    note = "Decisions that every plan must keep, until they are released."
    if outcome:
        own_money = worth / data.weights() if outcome.in_money else worth
        figures.append(Figures(WORTH, np.full(len(subjects), np.nan), own_money, cell_at))
    if np.isfinite(worth).any():
        measure = "its period's own money" if outcome and outcome.in_money else "the objective"
        note += (
            f" A worth is the most that one more unit would earn, in {measure}. Below 0, it is "
            "one unit less that would earn it."
        )
    says_nothing = ~in_any_period(np.nan_to_num(value)) & ~in_any_period(np.isfinite(worth))
    return PlanTable(
        "Commitments",
        note,
        ["name", "decision"],
        subjects,
        figures,
        times=times,
        idle=says_nothing & (len(subjects) > FEW),
        exists=~np.isnan(value),
    )
