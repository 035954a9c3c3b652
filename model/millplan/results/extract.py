"""From the solver's numbered values to result tables and the statement."""

import numpy as np

from millplan.common.arrays import Floats, Mask, sums
from millplan.data.snapshot import Snapshot
from millplan.data.view import has_family
from millplan.lp.backlog import shortages
from millplan.lp.builder import Model
from millplan.lp.facilities import tidy_capacities
from millplan.lp.lots import tidy_lots
from millplan.lp.objectives import capacity_shares
from millplan.lp.projects import added_capacity
from millplan.lp.rules import tidy_rules
from millplan.lp.sequences import tidy_sequences
from millplan.results.outcome import ResultArrays, values_of
from millplan.schema import families as f
from millplan.schema.fields import Field, Table
from millplan.schema.results import ADDED_CAPACITY, POSITION, RESULT_TABLES
from millplan.solver.program import Point


def statement(model: Model, point: Point) -> dict[str, Floats]:
    """Each term that the plan can incur, by period, in that period's money."""
    incurred = {block.family.term for block, _ in model.charges if block.count}
    terms = (each for each in f.TERMS if each in incurred or not each.optional)
    lines = {each.name: np.zeros(len(model.data.times)) for each in terms}
    for block, price in model.charges:
        if block.count and block.family.term:
            lines[block.family.term.name] += (price * block.spread(point.x)).sum(axis=0)
    return lines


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
    data, values, worths = model.data, {}, {}
    for family, block in blocks.items():
        is_variable = family in model.variables
        if family.result:
            values[family] = block.spread(point.x if is_variable else point.row_totals)
        if family.worth and is_variable:
            worths[family] = block.spread(margins, np.nan)
        elif family.worth:
            worths[family] = block.spread(point.duals)
    for minimum in (f.LEAST_USE, f.LEAST_SALE, f.CLOSING):  # rows for their quantities' minimums
        if minimum in blocks and minimum.part_of:
            worths[minimum.part_of] += blocks[minimum].spread(point.duals)
    derived = _tidy(model, point, values)

    tables = {}
    for table in RESULT_TABLES.values():
        is_derived = not all(each.of for each in table.fields)  # as a blend's are, elsewhere
        if is_derived or not has_family(data, f.FAMILIES[table.fields[0].of[0]]):
            continue
        source, columns = data.arrays(table.source), {}
        has_extras = any(has_family(data, f.FAMILIES[each.of[0]]) for each in table.extras)
        for each in (*table.fields, *(table.extras if has_extras else ())):
            found = (values if each.is_quantity else worths).get(f.FAMILIES[each.of[0]])
            if found is None:
                found = np.full(source.shape, 0.0 if each.is_quantity else np.nan)
            columns[each.name] = derived.get(each, found)
        tables[table.name] = ResultArrays(source.keys, _exists(data, table.source, values), columns)
    return tables


def _exists(data: Snapshot, table: Table, values: dict[f.Family, Floats]) -> Mask:
    """Where a result table has values. A set-up can outlast its activity."""
    if table is f.SET_UP.table and f.SET_UP in values:
        return data.applies(table) | (values[f.SET_UP] > 0)
    return data.applies(table)


def _tidy(model: Model, point: Point, values: dict[f.Family, Floats]) -> dict[Field, Floats]:
    """Turns what the solver has into what the plan does. Gives the columns that are no family's."""
    data = model.data
    tidy_lots(model, point.x, values)
    added = added_capacity(data, values.get(f.ACTIVE, np.zeros((0, len(data.times)))))
    tidy_capacities(data, values[f.CAPACITY], values[f.VENDORED], added)
    if f.SHORT in values:
        values[f.SHORT] = shortages(data, values[f.SOLD], values[f.SHORT])
    if f.RULE in values:
        sizes = model.constraints[f.RULE].spread(model.program.totals(point.x)[1])
        tidy_rules(data, sizes, values[f.RULE], values[f.UNDER], values[f.OVER])
    derived: dict[Field, Floats] = {ADDED_CAPACITY: added}
    if f.CHANGE in values:
        plan = values[f.LEVEL], values[f.CHANGE], values[f.SET_UP]
        derived[POSITION] = tidy_sequences(data, *plan)
    return derived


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
