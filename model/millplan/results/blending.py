"""Each blend's recipe, and its analysis against the specification."""

import numpy as np

from millplan.common.arrays import Floats, Mask
from millplan.lp.blends import specifications
from millplan.lp.builder import Model
from millplan.results.outcome import ResultArrays
from millplan.schema import families as f
from millplan.schema.fields import Table
from millplan.schema.results import RESULT_TABLES
from millplan.schema.tables import ACTIVITY_INPUTS, BLEND_SPECS
from millplan.solver.program import Point


def blend_arrays(model: Model, point: Point) -> dict[str, ResultArrays]:
    if f.MIXED not in model.variables:
        return {}
    mixed, specs = model.variables[f.MIXED], specifications(model.data)
    mix, level = mixed.spread(point.x), model.variables[f.LEVEL].spread(point.x)
    running = np.where(level > 0, level, np.nan)
    share = mix / running[model.data.line_numbers(ACTIVITY_INPUTS, "activity")]

    def analysis(contents: Floats) -> Floats:
        used = specs.part_applies & (mix[specs.part_input] > 0)
        totals = np.zeros(specs.applies.shape)
        np.add.at(totals, specs.part_spec, np.where(used, contents, 0.0) * mix[specs.part_input])
        averages: Floats = np.where(np.isfinite(totals), totals, np.nan) / running[specs.activity]
        return averages

    # A limit on the content, raised by one, moves its row by the whole level.
    least, most = (model.constraints[each] for each in (f.LEAST_CONTENT, f.MOST_CONTENT))
    worth = (0.0 + least.spread(point.duals) + most.spread(point.duals)) * level[specs.activity]
    low, high = analysis(specs.part_low), analysis(specs.part_high)
    recipes = _table(ACTIVITY_INPUTS, mixed.keys, mixed.where, mix, share)
    return recipes | _table(BLEND_SPECS, specs.keys, specs.applies, low, high, worth)


def _table(source: Table, keys: Floats, exists: Mask, *columns: Floats) -> dict[str, ResultArrays]:
    """The result table of a data table, from its columns in the order that they are declared."""
    (table,) = (each for each in RESULT_TABLES.values() if each.source is source)
    return {table.name: ResultArrays(keys, exists, dict(zip(table.by_name, columns, strict=True)))}
