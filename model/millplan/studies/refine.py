"""One period as a plan of several shorter ones."""

import os
from pathlib import Path
from typing import Unpack

from millplan.data.links import activities_with_no_period
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.edits.differences import value_in_force
from millplan.edits.draft import Draft
from millplan.edits.records import delete_records
from millplan.files import refuse_to_overwrite
from millplan.plan import Plan
from millplan.problems import DataError
from millplan.results.result import Result
from millplan.schema import limits, tables
from millplan.schema.fields import Shape
from millplan.store.planfile import PlanFile
from millplan.store.session import Session
from millplan.watching import Watching, watch_of

DIVIDED = {
    tables.MATERIAL_TIMES: ("buy_min", "buy_max", "sell_min", "sell_max", "inv_cost"),
    tables.FACILITY_TIMES: ("cap_min", "cap_max", "vendor_max"),
    tables.FACILITY_INPUTS: ("min", "max"),
    tables.FACILITY_OUTPUTS: ("min", "max"),
    tables.ACTIVITIES: ("min", "max"),
}
"""What is so much a period. Tiers' starts are too. Prices, recipes and stock limits stay."""


def refine(
    plan: Plan,
    time: str,
    destination: str | os.PathLike[str],
    *,
    into: int,
    force: bool = False,
    **watch: Unpack[Watching],
) -> None:
    """Writes a new plan. It opens with the solved plan's stock, and closes with at least that."""
    if not 1 <= into <= limits.PERIODS:
        raise DataError(f"A period can be split into 1 to {limits.PERIODS:,} parts.")
    path = Path(destination)
    refuse_to_overwrite(path, force)
    if plan.path and path.exists() and path.samefile(plan.path):
        raise DataError(f"{path} is the plan itself. Choose another name for the new one.")
    result = plan._current_result(watch_of(watch))
    if result.objective is None:
        raise DataError(f"There is no plan to refine: it is {result.status}. Solve it to see why.")
    if result._data.sheet(tables.ACTIVITIES)["lead_time"].any():
        raise DataError(
            "A period cannot stand alone where activities have a lead_time: what they make "
            "arrives in other periods. Refine a case in which lead_time is 0."
        )
    name = result.table("materials", time)[0]["time"]
    session = Session(PlanFile.in_memory(plan.path))
    with session.drafting(undoable=False) as draft:
        draft.become(_refined(result, result.times.index(name), into, plan._session.file.next_id()))
        session.write(draft, f"Refined {name} into {into} periods")
    with Plan(session) as refined:
        refined.backup(path, force=force)


def _refined(result: Result, period: int, into: int, next_id: int) -> Draft:
    data, name = result._data, result.times[period]
    kept = {
        table: data.rows[table]
        for table in (tables.SETTINGS, *tables.RECORDS.values())
        if table is not tables.TIMES
    }
    draft = Draft(Snapshot(kept), next_id)
    parts = [draft.create(tables.TIMES, f"{name[:190]} #{number + 1}") for number in range(into)]
    _copy_period(data, draft, period, into)
    title = f"{data.setting('name') or 'Plan'}"[:100] + f", {name[:80]}"
    rate = (1 + data.setting("interest_rate")) ** (1 / into) - 1
    draft.update(tables.SETTINGS, (), {"name": title, "interest_rate": rate or None})

    market = data.sheet(tables.MATERIAL_TIMES)
    # A solver's value may lie a hair outside its limits, which data may not.
    stock = result._outcome.sheets["materials"].columns["inventory"].clip(0, market["inv_max"])
    housed = {line[1] for line in draft.data.lines(tables.STORAGE_MATERIALS)}
    homeless = {line[1] for line in data.lines(tables.STORAGE_MATERIALS)} - housed
    for line, (material,) in enumerate(market.lines):
        if period:
            draft.update(
                tables.MATERIALS,
                (material,),
                {"initial_inventory": float(stock[line, period - 1]) or None},
            )
        if material in homeless:  # listed in other periods only, so it cannot be held in this one
            draft.update(tables.MATERIAL_TIMES, (material, EVERY), {"inv_max": 0.0})
        elif stock[line, period] > market["inv_min"][line, period]:
            draft.update(
                tables.MATERIAL_TIMES,
                (material, parts[-1]),
                {"inv_min": float(stock[line, period])},
            )
    delete_records(draft, tables.ACTIVITY_NAMES, activities_with_no_period(draft.data))
    return draft


def _copy_period(data: Snapshot, draft: Draft, period: int, into: int) -> None:
    for table in tables.TIMED:
        for line, applies in zip(
            data.sheet(table).lines, data.applies(table)[:, period], strict=True
        ):
            values = {}
            for name, field in table.by_name.items():
                value = value_in_force(data, table, (*line, data.times[period]), name)
                if isinstance(value, float) and value != field.default:
                    values[name] = value / into if name in DIVIDED.get(table, ()) else value
            if applies and (values or table.shape is Shape.LINKS):
                own = (*line[:-1], line[-1] / into) if table.keys[-1] is tables.ABOVE else line
                draft.update(table, (*own, EVERY), dict(values))
