"""Which periods a roll drops and adds, and the rows that go and come with them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from millplan.common.wording import quoted
from millplan.data.links import rows_referring
from millplan.data.naming import time_names
from millplan.data.rows import EVERY, NAME, POSITION, Row, RowKey
from millplan.data.snapshot import Snapshot
from millplan.edits.cells import set_cells
from millplan.edits.draft import Draft
from millplan.edits.edit import Edit
from millplan.edits.records import delete_records
from millplan.schema import limits
from millplan.schema.families import FAMILIES, RULE
from millplan.schema.fields import Table, Value
from millplan.schema.next_periods import following
from millplan.schema.period_names import continuing_count, period_names
from millplan.schema.problems import DataError, PlanError, Problem
from millplan.schema.tables import COMMITMENTS, RULES, TIMED, TIMES

CARRIED = {name for family in FAMILIES.values() for name in family.carried_to}
"""The fields that hold what happened before the plan."""
RECURRING = [table for table in TIMED if table not in COMMITMENTS]
"""The tables whose values a new period may copy, or lack. A commitment is made only once."""


@dataclass(frozen=True)
class Horizon:
    """The periods of the old plan and then the new ones, by id. The first `by` are dropped."""

    old: list[int]
    added: dict[int, Row]
    by: int
    like: int | None

    @property
    def timeline(self) -> list[int]:
        return [*self.old, *self.added]

    @property
    def dropped(self) -> list[int]:
        return self.old[: self.by]

    @property
    def added_names(self) -> list[str]:
        return [row[NAME] for row in self.added.values()]

    @property
    def models(self) -> dict[int, int]:
        """For each new period, the old one whose rows it copies."""
        if not self.like:
            return {}
        return {time: self.old[n % self.like - self.like] for n, time in enumerate(self.added)}


def plan_horizon(
    data: Snapshot, by: int, add: int | str | Sequence[str] | None, like: int | None, next_id: int
) -> Horizon:
    """Raises DataError, with the argument at fault as the problem's field."""
    count = len(data.times)
    for name, value, verb in (("by", by, "dropped"), ("like", like, "gone back")):
        if value is not None and not (isinstance(value, int) and 1 <= value <= count):
            message = f"From 1 to {count:,} of this plan's periods can be {verb}, not {value}."
            raise DataError([Problem(message, field=name)])
    draft = Draft(Snapshot({TIMES: data.rows[TIMES]}), next_id)
    try:
        names = _new_names(time_names(data), by, by if add is None else add)
        draft.names(TIMES)  # new periods come after the dropped ones too
        delete_records(draft, TIMES, set(data.times[:by]))
        Edit(draft).add_times(names)
        if not draft.data.times:
            raise DataError("That would leave no period. Drop fewer, or add some.")
    except PlanError as error:
        raise DataError([Problem(str(error), field="add")]) from None
    rows = draft.data.rows[TIMES]
    added = {time: rows[time,] for time in draft.data.times if time >= next_id}
    return Horizon(list(data.times), added, by, like)


def _new_names(names: list[str], by: int, add: int | str | Sequence[str]) -> Sequence[str]:
    if isinstance(add, str):
        text = add.strip()
        is_count = re.fullmatch("-?[0-9]{1,3}", text)  # 2031 is a year
        add = int(text) if is_count else continuing_count(text, names) or period_names(text)
    if not isinstance(add, int):
        return add
    if not 0 <= add <= limits.PERIODS:
        raise DataError(
            f"From 0 to {limits.PERIODS:,} periods can be added, not {quoted(str(add))}."
        )
    return following(names, add, taken=names[by:])


def shift_periods(draft: Draft, horizon: Horizon) -> None:
    """Drops and adds the periods in any case's data."""
    data, models = draft.data, horizon.models
    copied: dict[int, list[tuple[Table, RowKey]]] = {time: [] for time in models.values()}
    for table, key, _ in rows_referring(data, TIMES, copied) if copied else ():
        if table in RECURRING:
            copied[key[-1]].append((table, key))
    delete_records(draft, TIMES, set(horizon.dropped))
    for time, row in horizon.added.items():
        own = draft.find(TIMES, row[NAME])
        draft.put(TIMES, (time,), row)
        if own is not None:  # a case that looks further ahead has this period already
            _merge_period(draft, data, own, time)
        elif time in models:
            for table, key in copied[models[time]]:
                set_cells(draft, table, (*key[:-1], time), _repeatable(data, table, key))
    _put_own_periods_last(draft, data, horizon)


def _merge_period(draft: Draft, data: Snapshot, own: int, time: int) -> None:
    for table, key, _ in rows_referring(data, TIMES, {own}):
        draft.put(table, (*key[:-1], time), data.rows[table][key])
        draft.put(table, key, None)
    draft.put(TIMES, (own,), None)


def _put_own_periods_last(draft: Draft, data: Snapshot, horizon: Horizon) -> None:
    """Those that a case has after the plan's last stay after the new ones."""
    end = min((row[POSITION] for row in horizon.added.values()), default=None)
    for key, row in data.rows[TIMES].items() if end else ():
        if row[POSITION] >= end and draft.get(TIMES, key):
            draft.update(TIMES, key, {"position": row[POSITION] + len(horizon.added)})


def _repeatable(data: Snapshot, table: Table, key: RowKey) -> dict[str, Value]:
    """A row's cells, without those that were true only once, such as an order on its way."""
    cells = dict(zip(table.cells, data.rows[table][key], strict=True))
    once = CARRIED | ({RULE.low, RULE.high} if limits_a_total(data, table, key) else set())
    return {name: value for name, value in cells.items() if name not in once}


def limits_a_total(data: Snapshot, table: Table, key: RowKey) -> bool:
    """Whether the row is a cumulative rule's for one period. Its total never begins again."""
    if table is not RULE.table or key[-1] == EVERY:
        return False
    return bool(data.records[RULES.name].cell(key[0], "span") == "cumulative")
