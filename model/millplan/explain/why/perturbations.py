"""The program with one quantity forced up or down, or with a material supplied free."""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Indices
from millplan.data.naming import line_of, time_id
from millplan.data.snapshot import Snapshot
from millplan.explain.why.subjects import subject_of
from millplan.lp.builder import Model
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.problems import Place
from millplan.solver.program import Program


def line_at(data: Snapshot, family: Family, place: Place) -> int:
    return data.arrays(family.table).line_of[line_of(data, family.table, place.key) or ()]


def period_at(data: Snapshot, place: Place) -> int:
    return data.times.index(time_id(data, place.time) or 0)


def members_at(model: Model, family: Family, place: Place) -> Indices:
    """The number of the family's variable or row there, or with no time of each period's."""
    block = model.variables.get(family) or model.constraints.get(family)
    if block is None:
        return np.zeros(0, np.intp)
    own = block.index[line_at(model.data, family, place)]
    own = own[[period_at(model.data, place)]] if place.time else own
    members: Indices = own[own >= 0]
    return members


def with_free_supply(model: Model, material: Place, amount: float) -> Program:
    """So much of the material arrives free. A negative amount goes missing."""
    program, row = model.program, members_at(model, f.BALANCE, material)
    lower, upper = program.row_lower.copy(), program.row_upper.copy()
    lower[row] += amount
    upper[row] += amount
    return replace(program, row_lower=lower, row_upper=upper)


def forced(model: Model, quantity: Place, way: int, amount: float) -> Program:
    """With at least so much of it, or with `way` -1 at most. With no time, that is its total.

    It is a row of its own, so that it stands beside the user's limits and is none of them.
    """
    program, members = model.program, members_at(model, subject_of(quantity)[0], quantity)
    low, high = (amount, np.inf) if way > 0 else (-np.inf, amount)
    larger = program.with_rows(np.array([low]), np.array([high]))
    return larger.with_entries(np.array([program.height]), members, 1.0)
