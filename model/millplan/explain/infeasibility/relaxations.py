"""The data, or its program, with some of what restricts it taken away."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from millplan.checks.diagnose import faults
from millplan.data.naming import place_of
from millplan.data.rows import Change
from millplan.data.snapshot import Snapshot
from millplan.data.view import field_at, uses
from millplan.edits.draft import Draft
from millplan.edits.varying import varied
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.big_m import big_m_entries, without_big_m
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.schema.families import CHANGE, FAMILIES, TIERS
from millplan.schema.fields import Field, Measure, Role, Table
from millplan.schema.problems import Place
from millplan.schema.tables import TABLES
from millplan.solver.program import Program

_CONDITIONS = [
    (table, each) for table in TABLES.values() for each in table.fields if each.condition
]
_FIXED_COSTS = [
    (table, field)
    for family in FAMILIES.values()
    for table, field in family.fields
    if family.whole and field.role is Role.PRICE and field.default == 0
]
"""They can bring whole numbers with them. A price that is blank by default also allows a choice."""


def has_plan(data: Snapshot, reoptimiser: Reoptimiser) -> bool:
    if faults(data):  # such as soft capacities that leave a set-up with no bound
        return False
    model = generate(without_prices(data))
    return is_feasible(model, model.program, reoptimiser)


def is_feasible(model: Model, program: Program, reoptimiser: Reoptimiser) -> bool:
    """Whether a variation of the model's program has a plan, with its whole numbers."""
    cold = reoptimiser.cold(model.integers)
    return cold.solve_without_prices(program.without_objective()).point is not None


def without_prices(data: Snapshot) -> Snapshot:
    """The data less its tiers and fixed costs, which rule out no plan."""
    tiers = dict.fromkeys(each.beyond.table for each in TIERS.values())
    gone = [Change(table, *row, None) for table in tiers for row in data.rows[table].items()]
    return _cleared(data.after(gone) if gone else data, _FIXED_COSTS)


def conditions_in(data: Snapshot) -> dict[Place, float]:
    """Each batch size, shelf life and the like, in each period in which it holds."""
    return dict(pair for table, field in _CONDITIONS for pair in _in_force(data, table, field))


def without_conditions(data: Snapshot) -> Snapshot:
    """A count of periods is made longer than the plan, since a blank would end its feature."""
    lasting = [each for each in _CONDITIONS if each[1].measure is Measure.PERIODS]
    places = [place for each in lasting for place, _ in _in_force(data, *each)]
    others = [each for each in _CONDITIONS if each not in lasting]
    return varied(_cleared(data, others), dict.fromkeys(places, len(data.times) + 1))


def without_limits(data: Snapshot, places: Iterable[Place]) -> Snapshot:
    fields = {place: field_at(place)[1] for place in places}
    return varied(
        data, {at: None if own.commits else own.kind.no_limit or 0.0 for at, own in fields.items()}
    )


def lp_relaxation(model: Model) -> Program:
    """Without whole numbers it allows every real plan, and no limit counts through a big-M.

    Set-ups may then jump, so that only limits can make it infeasible.
    """
    if not model.indicators:
        return model.program
    program = without_big_m(model.program, big_m_entries(model))
    jumps = [b.index[b.where] for each, b in model.constraints.items() if each.part_of is CHANGE]
    rows = np.concatenate([*jumps, *(each.rows for each in model.indicators)])
    lower, upper = program.row_lower.copy(), program.row_upper.copy()
    lower[rows], upper[rows] = -math.inf, math.inf
    return replace(program, row_lower=lower, row_upper=upper)


def _cleared(data: Snapshot, fields: Iterable[tuple[Table, Field]]) -> Snapshot:
    draft = Draft(data)
    for table, field in (each for each in fields if uses(data, each[0], each[1].name)):
        for key, row in data.rows[table].items():
            if row[table.cells[field.name]] is not None:
                draft.update(table, key, {field.name: None})
    return draft.data


def _in_force(data: Snapshot, table: Table, field: Field) -> Iterator[tuple[Place, float]]:
    if not uses(data, table, field.name):
        return
    if not table.timed:
        records = data.records[table.name]
        for record, value in zip(records.ids, records.values(field.name), strict=True):
            if value != field.default:
                yield place_of(data, table, (record,), field.name), value
        return
    own = data.arrays(table)
    values = own[field.name]
    differs = own.exists & ~np.isnan(values) & (values != field.default_number)
    for line, period in np.argwhere(differs).tolist():
        key = (*own.lines[line], data.times[period])
        yield place_of(data, table, key, field.name), float(values[line, period])
