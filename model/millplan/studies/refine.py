"""One period as a plan of several shorter ones."""

import os
from itertools import compress
from pathlib import Path
from typing import Unpack

from millplan.api.control_options import ControlOptions, control_from
from millplan.api.plan import Plan
from millplan.checks.allocation import allocation_is_known
from millplan.data.links import activities_with_no_period
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.data.view import delays_in
from millplan.edits.differences import value_in_force
from millplan.edits.draft import Draft
from millplan.edits.records import delete_records
from millplan.files.writing import refuse_to_overwrite
from millplan.lp.facilities import blended
from millplan.lp.tiers import all_tiers
from millplan.results.result import Result
from millplan.schema import limits, tables
from millplan.schema.families import LEAST_SHARE, MOST_SHARE
from millplan.schema.fields import Role, Shape, Table, Value
from millplan.schema.problems import DataError
from millplan.store.planfile import PlanFile
from millplan.store.session import Session
from millplan.studies.splitting import changeovers, commitments, orders, projects, rules, stock
from millplan.studies.splitting.split import SHORTENED, Split

STEPS = (
    stock.open_stock,
    stock.close_stock,
    stock.work_off_backlog,
    orders.keep_orders_for_later,
    orders.note_lots_that_do_not_fit,
    projects.keep_projects,
    rules.divide_rules,
    changeovers.keep_set_ups,
    commitments.divide_commitments,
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
    changeovers.keep_carried_activities(split)
    delete_records(draft, tables.ACTIVITY_NAMES, activities_with_no_period(draft.data))
    _drop_what_other_periods_use(draft)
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


def _drop_what_other_periods_use(draft: Draft) -> None:
    """Tiers of a trade that is closed in this one; shares or amounts, by whether it is a blend."""
    data = draft.data
    for tiers in all_tiers(data):
        table = tiers.families.beyond.table
        for line in compress(data.lines(table), tiers.mine & ~tiers.applies[:, 0]):
            draft.put(table, (*line, EVERY), None)
    inputs = tables.ACTIVITY_INPUTS
    shares = [each.field(Role.COEFFICIENT) for each in (LEAST_SHARE, MOST_SHARE)]
    for line, is_mixed in zip(data.lines(inputs), blended(data, inputs)[:, 0], strict=True):
        unused = ["amount"] if is_mixed else shares
        draft.update(inputs, (*line, EVERY), dict.fromkeys(unused))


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
