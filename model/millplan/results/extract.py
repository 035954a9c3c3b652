"""From the solver's numbered values to result tables and the statement."""

import numpy as np

from millplan.arrays import Floats, sums
from millplan.data.snapshot import Snapshot
from millplan.lp import families as f
from millplan.lp.builder import Model
from millplan.lp.families import Family
from millplan.lp.objectives import capacity_shares
from millplan.results.outcome import ResultSheet
from millplan.schema.results import RESULT_TABLES, TERMS
from millplan.solver.program import Point
from millplan.solver.verify import FEASIBLE


def statement(model: Model, point: Point) -> Floats:
    """Each of the six terms in each period, in that period's money."""
    terms = np.zeros((len(TERMS), len(model.data.times)))
    for term, block, price in model.charges:
        terms[TERMS.index(term)] += (price * block.spread(point.x)).sum(axis=0)
    return terms


def measures(data: Snapshot, terms: Floats, sheets: dict[str, ResultSheet]) -> dict[str, float]:
    """The value of each objective, whichever was optimised."""
    revenue, *costs = (terms * data.weights()).sum(axis=1).tolist()
    return {
        "profit": revenue - sum(costs),
        "cost": sum(costs),
        "revenue": revenue,
        "production": float(sheets["materials"].columns["sold"].sum()),
        "utilization": float((sheets["facilities"].columns["used"] * capacity_shares(data)).sum()),
    }


def result_sheets(model: Model, point: Point) -> dict[str, ResultSheet]:
    margins = _with_flows_priced(model, point)

    def amount(family: Family) -> Floats:
        return model.variables[family].spread(point.x)

    def margin(family: Family) -> Floats:
        return model.variables[family].spread(margins, absent=np.nan)

    def total(family: Family) -> Floats:
        return model.constraints[family].spread(point.row_totals)

    def dual(family: Family) -> Floats:
        return model.constraints[family].spread(point.duals)

    level = amount(f.LEVEL)
    if batches := model.variables.get(f.BATCHES):  # exactly so many, without the solver's noise
        sizes = model.data.sheet(f.LEVEL.table)["batch"][batches.where]
        level[batches.where] = [float(f"{each:.15g}") for each in point.x[batches.span] * sizes]
    if runs := model.variables.get(f.RUNS):
        level[runs.where & (amount(f.RUNS) == 0)] = 0.0
    used = total(f.CAPACITY) + amount(f.VENDORED)
    limits = model.data.sheet(f.VENDORED.table)
    extra, needed = amount(f.VENDORED), used - limits["cap_max"]
    if (free := limits["vendor_cost"] == 0).any():  # the solver may take more than is used
        extra[free] = np.minimum(extra, np.where(needed < FEASIBLE * used, 0.0, needed))[free]
    columns = {
        "materials": (
            *(amount(f.BOUGHT), amount(f.SOLD), amount(f.INVENTORY), dual(f.BALANCE)),
            *(margin(f.BOUGHT), margin(f.SOLD), margin(f.INVENTORY)),
        ),
        "conversions": (amount(f.CONVERTED), margin(f.CONVERTED)),
        "facilities": (
            np.where(used < FEASIBLE * amount(f.VENDORED), 0.0, used),
            extra,
            dual(f.CAPACITY) + dual(f.LEAST_USE),
        ),
        "facility_inputs": (amount(f.TAKEN_IN), margin(f.TAKEN_IN)),
        "facility_outputs": (amount(f.PUT_OUT), margin(f.PUT_OUT)),
        "activities": (level, margin(f.LEVEL)),
        "storage_areas": (total(f.STORAGE_CAPACITY), dual(f.STORAGE_CAPACITY)),
        "storage_materials": (amount(f.STORED),),
    }
    sheets = {}
    for name, values in columns.items():
        table = RESULT_TABLES[name]
        source = model.data.sheet(table.source)
        sheets[name] = ResultSheet(
            source.keys, source.exists, dict(zip(table.by_name, values, strict=True))
        )
    return sheets


def _with_flows_priced(model: Model, point: Point) -> Floats:
    """Reduced costs, with an idle activity's loss shown on the activity.

    Where a facility makes none of a material, the solver may book the loss on that output's
    minimum of 0 and show the activity as breaking even. Moving it over is an equally valid
    answer, and the one that says why the activity does not run.
    """
    program, margins = model.program, point.reduced_costs
    shift = np.zeros(program.height)
    for flow, total in ((f.TAKEN_IN, f.INPUT_TOTAL), (f.PUT_OUT, f.OUTPUT_TOTAL)):
        span = model.variables[flow].span
        shift[model.constraints[total].span] = np.where(
            program.lower[span] == 0, margins[span].clip(max=0), 0
        )
    entries = np.flatnonzero((shift != 0)[program.rows] & (program.values > 0))
    moved = program.values[entries] * shift[program.rows[entries]]
    return margins + sums(program.columns[entries], moved, program.width)
