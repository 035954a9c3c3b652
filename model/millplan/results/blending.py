"""Each blend's recipe, and its analysis against the specification."""

import numpy as np

from millplan.common.arrays import Floats
from millplan.lp.blends import specifications
from millplan.lp.builder import Model
from millplan.results.outcome import ResultArrays
from millplan.schema import families as f
from millplan.schema.tables import ACTIVITY_INPUTS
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
    duals = sum(
        model.constraints[each].spread(point.duals) for each in (f.LEAST_CONTENT, f.MOST_CONTENT)
    )
    columns = {
        "low": analysis(specs.part_low),
        "high": analysis(specs.part_high),
        "marginal_value": duals * level[specs.activity],
    }
    return {
        "blend_inputs": ResultArrays(mixed.keys, mixed.where, {"quantity": mix, "share": share}),
        "blend_specs": ResultArrays(specs.keys, specs.applies, columns),
    }
