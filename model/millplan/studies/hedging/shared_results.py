"""A hedge's plans as result tables, and as the decisions to make now."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.naming import time_names
from millplan.lp.builder import Model
from millplan.lp.sequences import tidy_sequences
from millplan.lp.shared_decisions import SharedDecisions, Values
from millplan.results.blending import blend_arrays
from millplan.results.extract import result_arrays
from millplan.results.outcome import Outcome, ResultArrays, positions_of, values_of
from millplan.schema import families as f
from millplan.schema.results import RESULT_TABLES
from millplan.solver.program import Point


def shared_results(shared: SharedDecisions, plans: Sequence[Floats]) -> tuple[Values, Outcome]:
    """The decisions, and the first case's tables up to the last shared period.

    Results leave out extra capacity and changeovers that are free and needless. What one case can
    do without another may need, so those stay unless all the cases' results agree.
    """
    values, first = shared.values_in(plans), shared.models[0]
    tidied = {each: list[Floats]() for each in shared.families if each.family.decision}
    tables = _tables(first, plans[0])
    for case, model in enumerate(shared.models):
        own = _tables(model, plans[case]) if case else tables
        for each, found in tidied.items():
            has_any = each.family in model.variables
            grid = values_of(own, each.family) if has_any else np.zeros((0, shared.periods))
            found.append(each.from_lines(case, grid))
    for each, found in tidied.items():
        if np.allclose(found, found[0], rtol=1e-9, atol=0):
            values[each.family] = found[0]
        elif each.family is f.CHANGE:
            _restore_changes(first, plans[0], tables)
        elif each.family in first.variables:
            has = each.lines[0] >= 0
            own_lines, decided = each.lines[0][has], values[each.family][has]
            values_of(tables, each.family)[own_lines, : shared.periods] = decided
    times = np.array(first.data.times[: shared.periods], float)
    outcome = Outcome(
        "optimal",
        first.data.fingerprint,
        time_names=time_names(first.data)[: shared.periods],
        times=times,
        tables={name: _first_periods(name, each, shared.periods) for name, each in tables.items()},
    )
    return values, outcome


def _tables(model: Model, x: Floats) -> dict[str, ResultArrays]:
    program = model.program
    point = Point(0.0, x, np.zeros(program.width), program.totals(x)[0], np.zeros(program.height))
    return result_arrays(model, point) | blend_arrays(model, point)


def _restore_changes(model: Model, x: Floats, tables: dict[str, ResultArrays]) -> None:
    made, set_up = values_of(tables, f.CHANGE), values_of(tables, f.SET_UP)
    made[:], set_up[:] = (model.variables[each].spread(x).round() for each in (f.CHANGE, f.SET_UP))
    levels = values_of(tables, f.LEVEL)
    positions_of(tables)[:] = tidy_sequences(model.data, levels, made, set_up, shorten=False)


def _first_periods(name: str, table: ResultArrays, periods: int) -> ResultArrays:
    """Marginal values are blank: those of one case say nothing of a decision made for all."""
    fields = RESULT_TABLES[name].by_name
    columns = {
        column: values[:, :periods] * (1.0 if fields[column].is_quantity else np.nan)
        for column, values in table.columns.items()
    }
    return replace(table, exists=table.exists[:, :periods], columns=columns)
