"""Writing a handover into one case's data."""

import math
from collections import defaultdict
from collections.abc import Iterable

from millplan.data.links import refers_to_nothing
from millplan.data.overrides import link_exists
from millplan.data.rows import EVERY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.edits.cells import set_cells
from millplan.edits.differences import value_in_force
from millplan.edits.draft import Draft
from millplan.schema.families import RULE
from millplan.schema.fields import Shape, Table
from millplan.schema.tables import ACTIVITY_NAMES, RULES
from millplan.solver.verify import FEASIBLE
from millplan.studies.closing_state import exact
from millplan.studies.rolling.handover import Addition, Handover, rule_openings
from millplan.studies.rolling.horizon import Horizon


def carry(draft: Draft, handover: Handover, horizon: Horizon) -> None:
    """The draft has its new periods already. There is one past, so every case opens alike."""
    for (table, field), values in handover.openings.items():
        for key, value in values.items():
            # A case may lack the record, or the activity that a facility was left set up for.
            is_lost = table.by_name[field].is_reference and not draft.get(ACTIVITY_NAMES, (value,))
            if draft.get(table, key) is not None and table is not RULES:
                draft.update(table, key, {field: None if is_lost else value})
    _open_rules(draft, handover)
    groups: dict[tuple[Table, RowKey, str], list[Addition]] = defaultdict(list)
    for each in handover.additions:
        groups[each.table, each.line, each.field].append(each)
    data = draft.data
    for (table, line, field), additions in groups.items():
        if not table.timed and line in data.rows[table]:
            draft.update(table, line, {field: _plus(data, table, line, field, additions)})
        elif table.timed and not refers_to_nothing(data, table, (*line, EVERY)):
            _add_by_period(draft, data, horizon, additions)


def _open_rules(draft: Draft, handover: Handover) -> None:
    """A rule of the case's own adds up what the solved plan did."""
    (field,), theirs = RULE.carried_to, handover.data.records[RULES.name]
    own = draft.start.records[RULES.name]
    for key, initial in rule_openings(draft.start, handover.outcome, handover.by):
        is_shared = key in theirs.rows and theirs.cell(key[0], "span") == own.cell(key[0], "span")
        value = handover.openings[RULES, field][key] if is_shared else initial
        draft.update(RULES, key, {field: value})


def _add_by_period(
    draft: Draft, data: Snapshot, horizon: Horizon, additions: list[Addition]
) -> None:
    """What lasts goes into the every-period row, so that periods added later have it too."""
    table, line, field = additions[0][:3]
    timeline = horizon.timeline
    usual = value_in_force(data, table, (*line, EVERY), field)
    if lasting := [
        each for each in additions if is_settled(each, horizon) and each.end == math.inf
    ]:
        usual = _plus(data, table, (*line, EVERY), field, lasting)
        set_cells(draft, table, (*line, EVERY), {field: usual})
    for number in range(horizon.by, len(timeline)):
        key = (*line, timeline[number])
        own = [each for each in additions if each.first <= number < each.end]
        if not (own or lasting) or refers_to_nothing(data, table, key):
            continue
        if table.shape is not Shape.LINKS or link_exists(data, table, key):
            value = _plus(data, table, key, field, own)
            set_cells(draft, table, key, {field: None if value == usual else value})


def is_settled(addition: Addition, horizon: Horizon) -> bool:
    """Whether the new plan can hold all of it. If not, some falls after its last period."""
    count = len(horizon.timeline)
    return addition.end <= count or (addition.end == math.inf and addition.first <= count)


def _plus(
    data: Snapshot, table: Table, key: RowKey, field: str, additions: Iterable[Addition]
) -> float:
    """The value in force and the additions. What is left of a limit is never a hair above 0."""
    amount = math.fsum(each.amount for each in additions)
    total = float(value_in_force(data, table, key, field) or 0.0) + amount
    return exact(total) if total > FEASIBLE * abs(amount) else 0.0
