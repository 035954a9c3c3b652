"""A plan's decisions as values to commit, and what each commitment is worth."""

from collections.abc import Container

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.commitments import committed_in
from millplan.data.naming import names_of, time_names
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.results.outcome import Outcome, values_of
from millplan.schema.families import COMMITTED, Family
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.solver.program import Point

DIGITS = 15
"""As many as a spreadsheet keeps. Fewer would make committed amounts miss their balances."""


def planned_decisions(
    data: Snapshot, outcome: Outcome, times: Container[str]
) -> dict[Place, float]:
    """Every one that the data leaves to the plan in these periods, zeros too."""
    found, variables = {}, generate(data).variables
    periods = [(number, time) for number, time in enumerate(time_names(data)) if time in times]
    for decision in (each for each in COMMITTED if each in variables):
        table, column = result_column(decision)
        where, values = variables[decision].where, values_of(outcome.tables, decision).clip(min=0)
        values, lines = values.round() if decision.whole else values, data.lines(decision.table)
        for line in np.flatnonzero(where.any(axis=1)).tolist():
            names = names_of(data, decision.table, lines[line])
            exists, own = where[line].tolist(), (values[line] + 0.0).tolist()
            for period, time in periods:
                if exists[period]:
                    found[Place(table, names, column, time)] = float(f"{own[period]:.{DIGITS}g}")
    return found


def commitment_worths(model: Model, point: Point) -> dict[str, list[list[float]]]:
    """The shadow prices that are not 0, in the form that an outcome keeps."""
    found = {}
    for decision, lines, _ in committed_in(model.data):
        duals = model.constraints[COMMITTED[decision]].spread(point.duals)
        cells = np.argwhere((duals != 0) & (lines >= 0)[:, None]).tolist()
        found[decision.name] = [
            [int(lines[at]), when, float(duals[at, when])] for at, when in cells
        ]
    return found


def worths_of(data: Snapshot, kept: dict[str, list[list[float]]], decision: Family) -> Floats:
    """By line of the decision's table, and period. NaN where a commitment has none."""
    worths = np.full(data.arrays(decision.table).shape, np.nan)
    for line, period, worth in kept.get(decision.name, ()):
        worths[int(line), int(period)] = worth
    return worths
