"""From the solver's numbered values to result tables and the statement."""

import numpy as np

from millplan.common.arrays import Floats, sums
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Model
from millplan.lp.facilities import tidy_capacities
from millplan.lp.objectives import capacity_shares
from millplan.lp.runs import tidy_levels
from millplan.results.outcome import ResultArrays, values_of
from millplan.schema import families as f
from millplan.schema.results import RESULT_TABLES
from millplan.solver.program import Point


def statement(model: Model, point: Point) -> Floats:
    """Each term in each period, in that period's money."""
    terms = np.zeros((len(f.TERMS), len(model.data.times)))
    for block, price in model.charges:
        terms[f.TERMS.index(block.family.term)] += (price * block.spread(point.x)).sum(axis=0)
    return terms


def measures(data: Snapshot, terms: Floats, tables: dict[str, ResultArrays]) -> dict[str, float]:
    """The value of each objective, whichever was optimised."""
    revenue, *costs = (terms * data.weights()).sum(axis=1).tolist()
    return {
        "profit": revenue - sum(costs),
        "cost": sum(costs),
        "revenue": revenue,
        "production": float(values_of(tables, f.SOLD).sum()),
        "utilization": float((values_of(tables, f.CAPACITY) * capacity_shares(data)).sum()),
    }


def result_arrays(model: Model, point: Point) -> dict[str, ResultArrays]:
    """The result tables, from each family's values and its reduced costs or shadow prices."""
    margins, blocks = _with_flows_priced(model, point), model.variables | model.constraints
    values, worths = {}, {}
    for family, block in blocks.items():
        is_variable = family in model.variables
        if family.result:
            values[family] = block.spread(point.x if is_variable else point.row_totals)
        if family.worth and is_variable:
            worths[family] = block.spread(margins, np.nan)
        elif family.worth:
            worths[family] = block.spread(point.duals)
    worths[f.CAPACITY] += blocks[f.LEAST_USE].spread(point.duals)
    tidy_levels(model, point.x, values[f.LEVEL])
    tidy_capacities(model.data, values[f.CAPACITY], values[f.VENDORED])

    tables = {}
    for table in (each for each in RESULT_TABLES.values() if not each.advanced):
        source = model.data.arrays(table.source)
        columns = {
            each.name: (values if each.is_quantity else worths)[f.FAMILIES[each.of[0]]]
            for each in table.fields
        }
        tables[table.name] = ResultArrays(source.keys, source.exists, columns)
    return tables


def _with_flows_priced(model: Model, point: Point) -> Floats:
    """Reduced costs, with an idle activity's loss shown on the activity.

    Where a facility makes none of a material, the solver may put the loss on that output's
    minimum of 0 and show the activity as breaking even. Moving it over is an equally valid
    answer, and the one that says why the activity does not run.
    """
    program, margins = model.program, point.reduced_costs
    shift = np.zeros(program.height)
    for flow, total in ((f.TAKEN_IN, f.INPUT_TOTAL), (f.PUT_OUT, f.OUTPUT_TOTAL)):
        span = model.variables[flow].span
        losses = np.where(program.lower[span] == 0, margins[span].clip(max=0), 0)
        shift[model.constraints[total].span] = losses
    entries = np.flatnonzero((shift != 0)[program.rows] & (program.values > 0))
    moved = program.values[entries] * shift[program.rows[entries]]
    return margins + sums(program.columns[entries], moved, program.width)
