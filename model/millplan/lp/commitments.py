"""Commitments. Each is a row of its own, so that it stands beside the planner's limits."""

import numpy as np

from millplan.common.arrays import Indices
from millplan.data.commitments import committed_in
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import ABSENT, Builder, Model
from millplan.schema.families import COMMITTED


def add_commitments(lp: Builder, data: Snapshot) -> None:
    """decision = its committed value. A decision that does not exist counts as 0."""
    for decision, lines, values in committed_in(data):
        rows = lp.constraints(COMMITTED[decision], ~np.isnan(values), values, values)
        if lp.has(decision):
            lp.enter(rows, np.vstack((lp[decision], np.full(len(data.times), ABSENT)))[lines], +1)


def commitment_rows(model: Model) -> Indices:
    blocks = (model.constraints[each] for each in COMMITTED.values() if each in model.constraints)
    return np.concatenate([np.zeros(0, np.intp), *(each.index[each.where] for each in blocks)])


def rows_without_a_decision(model: Model) -> Indices:
    """The commitments to more than 0 of what the data no longer allows at all."""
    rows, program = commitment_rows(model), model.program
    empty: Indices = rows[~np.isin(rows, program.rows) & (program.row_lower[rows] > 0)]
    return empty
