"""The program with one quantity forced up, or a material supplied free, to see its worth."""

from dataclasses import replace

from millplan.data.naming import line_of, time_id
from millplan.explain.why.subjects import subject_of
from millplan.lp.builder import Block, Model
from millplan.schema import families as f
from millplan.schema.problems import Place
from millplan.solver.program import Program


def _number(model: Model, block: Block, place: Place) -> int:
    data, table = model.data, block.family.table
    line = data.arrays(table).line_of[line_of(data, table, place.key) or ()]
    number = int(block.index[line, data.times.index(time_id(data, place.time) or 0)])
    assert number >= 0, place
    return number


def with_free_supply(model: Model, material: Place, amount: float) -> Program:
    """So much of the material arrives free. A negative amount goes missing."""
    program, row = model.program, _number(model, model.constraints[f.BALANCE], material)
    lower, upper = program.row_lower.copy(), program.row_upper.copy()
    lower[row] += amount
    upper[row] += amount
    return replace(program, row_lower=lower, row_upper=upper)


def with_at_least(model: Model, quantity: Place, amount: float) -> Program:
    block = model.variables[subject_of(quantity)[0]]
    lower = model.program.lower.copy()
    lower[_number(model, block, quantity)] = amount
    return replace(model.program, lower=lower)
