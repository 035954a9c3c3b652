"""One period as a plan of several shorter ones."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Unpack

import numpy as np

from millplan.api.control_options import ControlOptions, control_from
from millplan.api.plan import Plan
from millplan.checks.allocation import allocation_is_known
from millplan.common.arrays import Floats
from millplan.data.links import activities_with_no_period
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.data.view import delays_in
from millplan.edits.differences import value_in_force
from millplan.edits.draft import Draft
from millplan.edits.records import delete_records
from millplan.files.writing import refuse_to_overwrite
from millplan.lp.flows import outflow
from millplan.results.costing.plan_costs import cost_plan
from millplan.results.outcome import values_of
from millplan.results.result import Result
from millplan.schema import limits, tables
from millplan.schema.families import INVENTORY
from millplan.schema.fields import Measure, Role, Shape, Value
from millplan.schema.problems import DataError
from millplan.store.planfile import PlanFile
from millplan.store.session import Session

SHORTENED: dict[Measure, Callable[[float, int], float]] = {
    Measure.FLOW: lambda value, parts: value / parts,
    Measure.RENT: lambda value, parts: value / parts,
    Measure.GROWTH: lambda value, parts: (1 + value) ** (1 / parts) - 1,
    Measure.DECAY: lambda value, parts: 1 - (1 - value) ** (1 / parts),
}
"""A number for each of so many parts of its period. Any other measure stays as it is."""


def refine(
    plan: Plan,
    time: str,
    destination: str | os.PathLike[str],
    *,
    into: int,
    force: bool = False,
    **control: Unpack[ControlOptions],
) -> None:
    """Writes a new plan. It opens with the solved plan's stock, and closes with at least that."""
    if not 1 <= into <= limits.PERIODS:
        raise DataError(f"A period can be split into 1 to {limits.PERIODS:,} parts.")
    path = Path(destination)
    refuse_to_overwrite(path, force)
    if plan.path and path.exists() and path.samefile(plan.path):
        raise DataError(f"{path} is the plan itself. Choose another name for the new one.")
    result = plan._current_result(control_from(control))
    if result.objective is None:
        raise DataError(f"There is no plan to refine: it is {result.status}. Solve it to see why.")
    for table, field in delays_in(result._data):
        raise DataError(
            f"A period cannot stand alone where {table.name} have a {field.name}: what they make "
            f"arrives in other periods. Refine a case in which {field.name} is 0."
        )
    name = result.table(tables.MATERIALS.name, time)[0]["time"]
    session = Session(PlanFile.in_memory(plan.path))
    with session.drafting(undoable=False) as draft:
        draft.become(_refined(result, result.times.index(name), into, plan._session.file.next_id()))
        session.write(draft, f"Refined {name} into {into} periods")
    with Plan(session) as refined:
        refined.backup(path, force=force)


def _refined(result: Result, period: int, into: int, next_id: int) -> Draft:
    data, name = result._data, result.times[period]
    kept = [tables.SETTINGS, *(each for each in tables.RECORDS.values() if each != tables.TIMES)]
    draft = Draft(Snapshot({table: data.rows[table] for table in kept}), next_id)
    parts = [draft.create(tables.TIMES, f"{name[:190]} #{number + 1}") for number in range(into)]
    _copy_period(data, draft, period, into)
    title = f"{data.setting('name') or 'Plan'}"[:100] + f", {name[:80]}"
    settings: dict[str, Value] = {"name": title}
    for field in (each for each in tables.SETTINGS.fields if each.measure in SHORTENED):
        settings[field.name] = SHORTENED[field.measure](data.setting(field.name), into) or None
    if any(allocation_is_known(draft.data)):  # nothing has the constituent in this period
        settings["allocation"] = "quantity"
    draft.update(tables.SETTINGS, (), settings)
    if period:
        _carry_stock(result, draft, period)

    market, stock = data.arrays(INVENTORY.table), _closing_stock(result)
    housed = {line[1] for line in draft.data.lines(tables.STORAGE_MATERIALS)}
    homeless = {line[1] for line in data.lines(tables.STORAGE_MATERIALS)} - housed
    for line, (material,) in enumerate(market.lines):
        if material in homeless:  # listed in other periods only, so it cannot be held in this one
            draft.update(INVENTORY.table, (material, EVERY), {INVENTORY.high: 0.0})
        elif (closing := float(stock[line, period])) > market[INVENTORY.low][line, period]:
            draft.update(INVENTORY.table, (material, parts[-1]), {INVENTORY.low: closing})
    delete_records(draft, tables.ACTIVITY_NAMES, activities_with_no_period(draft.data))
    return draft


def _closing_stock(result: Result) -> Floats:
    """A solver's value may lie a hair outside its limits, which data may not."""
    most = result._data.arrays(INVENTORY.table)[INVENTORY.high]
    return values_of(result._outcome.tables, INVENTORY).clip(0, most)


def _carry_stock(result: Result, draft: Draft, period: int) -> None:
    """Opens the draft with what the period before leaves, at what that has cost."""
    data = result._data
    carried = -_closing_stock(result) * outflow(data, INVENTORY, "material", lag=1)
    costs = np.nan_to_num(cost_plan(data, result._outcome).unit_cost) * (carried > 0)
    fields = {INVENTORY.field(Role.OPENING): carried, tables.OPENING_COST.name: costs}
    for line, key in enumerate(data.lines(INVENTORY.table)):
        opening = {name: float(grid[line, period - 1]) or None for name, grid in fields.items()}
        draft.update(tables.MATERIALS, key, dict(opening))


def _copy_period(data: Snapshot, draft: Draft, period: int, into: int) -> None:
    for table in tables.TIMED:
        lines = data.arrays(table).lines
        for line, applies in zip(lines, data.applies(table)[:, period], strict=True):
            values = {}
            for name, field in table.by_name.items():
                value = value_in_force(data, table, (*line, data.times[period]), name)
                if isinstance(value, float) and value != field.default:
                    shortened = SHORTENED.get(field.measure)
                    values[name] = shortened(value, into) if shortened else value
            if applies and (values or table.shape is Shape.LINKS):
                own = (*line[:-1], line[-1] / into) if table.keys[-1] is tables.ABOVE else line
                draft.update(table, (*own, EVERY), dict(values))
