"""Blends: inputs that mix in any proportion, to meet their product's composition."""

from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Builder, Source
from millplan.lp.facilities import blended, total_rows
from millplan.schema import families as f
from millplan.schema.tables import ACTIVITIES, ACTIVITY_INPUTS, ACTIVITY_OUTPUTS, COMPOSITIONS


class Specs(NamedTuple):
    """A line for each constituent of each output of a blend, and a part for each input to that."""

    keys: Floats  # activity, output, constituent
    activity: Indices
    analysis: Indices  # the output's line of compositions
    applies: Mask
    low: Floats
    high: Floats
    part_spec: Indices
    part_input: Indices  # the line of activity_inputs
    part_applies: Mask
    part_known: Mask  # whether the input has a composition for the constituent
    part_low: Floats
    part_high: Floats


def specifications(data: Snapshot) -> Specs:
    inputs, outputs, analyses = (
        data.arrays(each) for each in (ACTIVITY_INPUTS, ACTIVITY_OUTPUTS, COMPOSITIONS)
    )
    mixes, makes = blended(data, ACTIVITY_INPUTS), blended(data, ACTIVITY_OUTPUTS)
    of_material: dict[int, list[int]] = {}
    for line, (material, _) in enumerate(analyses.lines):
        of_material.setdefault(material, []).append(line)
    of_activity: dict[int, list[int]] = {}
    for line in np.flatnonzero(mixes.any(axis=1)).tolist():
        of_activity.setdefault(inputs.lines[line][0], []).append(line)

    pairs = [
        (line, own)
        for line in np.flatnonzero(makes.any(axis=1)).tolist()
        for own in of_material.get(outputs.lines[line][1], ())
    ]
    output, analysis = np.array(pairs, np.intp).reshape(-1, 2).T
    parts = [
        (spec, line)
        for spec, (made, _) in enumerate(pairs)
        for line in of_activity.get(outputs.lines[made][0], ())
    ]
    part_spec, part_input = np.array(parts, np.intp).reshape(-1, 2).T
    theirs = analyses.find(inputs.keys[part_input, 1], analyses.keys[analysis[part_spec], 1])
    applies = makes[output] & analyses.exists[analysis]
    known = analyses.exists[theirs] & (theirs >= 0)[:, None]
    return Specs(
        np.column_stack((outputs.keys[output], analyses.keys[analysis, 1])),
        data.line_numbers(ACTIVITY_OUTPUTS, "activity")[output],
        analysis,
        applies,
        analyses["min"][analysis],
        analyses["max"][analysis],
        part_spec,
        part_input,
        applies[part_spec] & mixes[part_input],
        known,
        np.where(known, analyses["min"][theirs], 0.0),
        np.where(known, analyses["max"][theirs], np.inf),
    )


def add_blends(lp: Builder, data: Snapshot) -> None:
    activities, inputs = data.arrays(ACTIVITIES), data.arrays(ACTIVITY_INPUTS)
    if (
        not activities.uses("blend")
        or not (blends := activities.exists & (activities["blend"] > 0)).any()
    ):
        return
    mixes, activity = blended(data, ACTIVITY_INPUTS), data.line_numbers(ACTIVITY_INPUTS, "activity")

    # Σ mix = act, and each mix counts towards the facility's input
    mix = lp.variables(f.MIXED, mixes)
    lp.enter(total_rows(lp, data, f.INPUT_TOTAL, ACTIVITY_INPUTS), mix, +1)
    rows = lp.constraints(f.MIX_TOTAL, blends)
    lp.enter(rows[activity], mix, +1)
    lp.enter(rows, lp[f.LEVEL], -1)

    # min_share·act ≤ mix ≤ max_share·act
    for family, name, limited, bounds in (
        (f.LEAST_SHARE, "min_share", inputs["min_share"] > 0, (0.0, np.inf)),
        (f.MOST_SHARE, "max_share", inputs["max_share"] < 1, (-np.inf, 0.0)),
    ):
        rows = lp.constraints(family, mixes & limited, *bounds)
        lp.enter(rows, mix, +1)
        lp.enter(rows, lp[f.LEVEL][activity], -inputs[name], Source(ACTIVITY_INPUTS, name))

    # Σ mix·min ≥ the output's min·act, and Σ mix·max ≤ its max·act
    specs = specifications(data)
    for family, limited, bounds, wanted, contents in (
        (f.LEAST_CONTENT, specs.low > 0, (0.0, np.inf), specs.low, specs.part_low),
        (f.MOST_CONTENT, np.isfinite(specs.high), (-np.inf, 0.0), specs.high, specs.part_high),
    ):
        rows = lp.constraints(family, specs.applies & limited, *bounds, keys=specs.keys)
        lp.enter(rows[specs.part_spec], mix[specs.part_input], contents)
        source = Source(COMPOSITIONS, family.fields[0][1].name, specs.analysis)
        lp.enter(rows, lp[f.LEVEL][specs.activity], -wanted, source)
