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
from millplan.schema.fields import Measure, Role, Shape, Table, Value
from millplan.schema.problems import DataError
from millplan.store.planfile import PlanFile
from millplan.store.session import Session
from millplan.studies.splitting import orders, projects, rules, stock
from millplan.studies.splitting.split import SHORTENED, Split

STEPS = (
    stock.open_stock,
    stock.close_stock,
    stock.work_off_backlog,
    orders.keep_orders_for_later,
    orders.note_lots_that_do_not_fit,
    projects.keep_projects,
    rules.divide_rules,
)
"""What ties the new plan to the solved one, once every number has been divided by its measure."""


def refine(
    plan: Plan,
    time: str,
    destination: str | os.PathLike[str],
    *,
    into: int,
    force: bool = False,
    **control: Unpack[ControlOptions],
) -> list[str]:
    """Writes a new plan. It opens with the solved plan's stock, and closes with at least that.

    It returns a note on each thing that could not be divided, and what was done with it.
    """
    if not 1 <= into <= limits.PERIODS:
        raise DataError(f"A period can be split into 1 to {limits.PERIODS:,} parts.")
    path = Path(destination)
    refuse_to_overwrite(path, force)
    if plan.path and path.exists() and path.samefile(plan.path):
        raise DataError(f"{path} is the plan itself. Choose another name for the new one.")
    result = plan._current_result(control_from(control))
    if result.objective is None:
        raise DataError(f"There is no plan to refine: it is {result.status}. Solve it to see why.")
    for table, field in (each for each in delays_in(result._data) if each[0] is tables.ACTIVITIES):
        raise DataError(
            f"A period cannot stand alone where {table.name} have a {field.name}: what they make "
            f"arrives in other periods. Refine a case in which {field.name} is 0."
        )
    name = result.table(tables.MATERIALS.name, time)[0]["time"]
    session = Session(PlanFile.in_memory(plan.path))
    split = _refined(result, result.times.index(name), into, plan._session.file.next_id())
    with session.drafting(undoable=False) as draft:
        draft.become(split.draft)
        session.write(draft, f"Refined {name} into {into} periods")
    with Plan(session) as refined:
        refined.backup(path, force=force)
    return split.notes


def _refined(result: Result, period: int, into: int, next_id: int) -> Split:
    data, name = result._data, result.times[period]
    kept = [tables.SETTINGS, *(each for each in tables.RECORDS.values() if each != tables.TIMES)]
    draft = Draft(Snapshot({table: data.rows[table] for table in kept}), next_id)
    parts = [draft.create(tables.TIMES, f"{name[:190]} #{number + 1}") for number in range(into)]
    split = Split(result, period, draft, parts)
    for table in kept:
        _shorten_records(split, table)
    _copy_period(data, draft, period, into)
    delete_records(draft, tables.ACTIVITY_NAMES, activities_with_no_period(draft.data))
    title = f"{data.setting('name') or 'Plan'}"[:100] + f", {name[:80]}"
    settings: dict[str, Value] = {"name": title}
    if any(allocation_is_known(draft.data)):  # nothing has the constituent in this period
        settings["allocation"] = "quantity"
    draft.update(tables.SETTINGS, (), settings)
    for step in STEPS:
        step(split)
    return split


def _shorten_records(split: Split, table: Table) -> None:
    for field in (each for each in table.fields if each.measure in SHORTENED):
        for key, row in split.data.rows[table].items():
            if value := row[table.cells[field.name]]:
                shortened = SHORTENED[field.measure](value, split.into)
                split.draft.update(table, key, {field.name: shortened})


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
