"""Keeping the meaning of data whose only rows were in the dropped periods.

Each step mends the draft, and says what it did.
"""

from collections.abc import Iterable, Iterator

from millplan.checks.allocation import allocation_is_known
from millplan.checks.blends import blends_are_complete
from millplan.checks.choices import tiers_are_complete
from millplan.checks.projects import projects_can_start
from millplan.checks.rules import rules_have_terms
from millplan.common.wording import listed
from millplan.data.links import activities_of, activities_with_no_period, references, rows_referring
from millplan.data.naming import title_of
from millplan.data.rows import EVERY, RowKey
from millplan.data.snapshot import Snapshot
from millplan.edits.cells import set_cells
from millplan.edits.draft import Draft
from millplan.edits.records import delete_records
from millplan.lp.changeovers import ALLOWED
from millplan.lp.rule_terms import rule_terms
from millplan.schema import families as f
from millplan.schema import tables as t
from millplan.schema.fields import Table


def mend_leftovers(draft: Draft) -> list[str]:
    steps = (
        *(_idle_set_ups, _activities, _changeovers, _conversions, _storage),
        *(_tiers, _blends, _projects, _rules, _allocation),
    )
    return [note for step in steps for note in step(draft)]


def _titles(data: Snapshot, table: Table, lines: Iterable[RowKey]) -> str:
    return listed([title_of(data, table, line) for line in sorted(lines)])


def _idle_set_ups(draft: Draft) -> Iterator[str]:
    """An activity that can no longer run may still be what a facility has to change from."""
    data, changing = draft.data, set(draft.start.facility_ids(t.CHANGEOVERS).tolist())
    idle = activities_with_no_period(data)
    named = {(key[0], each) for _, key, _, each in references(data) if key[0] in changing}
    for facility, activity in sorted(each for each in named if each[1] in idle):
        for table, key, part in rows_referring(data, t.ACTIVITY_NAMES, {activity}):
            if part == (1 if table.pairs else 0):  # its recipe, and the changes to it
                draft.put(table, key, None)
        draft.update(t.ACTIVITIES, (activity, EVERY), {f.LEVEL.high: 0.0})
        for other in {*activities_of(data, facility)} - {activity}:
            draft.update(t.CHANGEOVERS, (other, activity, EVERY), {ALLOWED: 0.0})
        yield (
            f"{_titles(data, t.ACTIVITIES, [(activity,)])} could run only in the dropped periods. "
            f"It stays, with a {f.LEVEL.high} of 0, since its facility is still set up for it."
        )


def _changeovers(draft: Draft) -> Iterator[str]:
    """A facility has a set-up only as long as it has a row, if only for a change that is free."""
    data = draft.data
    before, after = ({*each.facility_ids(t.CHANGEOVERS).tolist()} for each in (draft.start, data))
    for facility in sorted(map(int, before - after)):
        if len(pair := activities_of(data, facility)[:2]) == 2:
            draft.put(t.CHANGEOVERS, (*pair, EVERY), t.CHANGEOVERS.blank)
        what = _titles(data, t.FACILITIES, [(facility,)])
        yield f"{what} had changeovers only in the dropped periods, so its changes are now free."


def _activities(draft: Draft) -> Iterator[str]:
    if idle := activities_with_no_period(draft.data):
        delete_records(draft, t.ACTIVITY_NAMES, idle)
        what = _titles(draft.start, t.ACTIVITIES, ((each,) for each in idle))
        yield f"{what} could run only in the dropped periods, and is left out."


def _conversions(draft: Draft) -> Iterator[str]:
    if gone := {*draft.start.lines(t.CONVERSIONS)} - {*draft.data.lines(t.CONVERSIONS)}:
        for terms in rule_terms(draft.data, f.CONVERTED):
            for key in [key for key in draft.data.rows[terms.table] if key[1:-1] in gone]:
                draft.put(terms.table, key, None)
        what = _titles(draft.start, t.CONVERSIONS, gone)
        yield f"The conversion {what} existed only in the dropped periods, and is left out."


def _storage(draft: Draft) -> Iterator[str]:
    """A material that any area lists can be held only where it is listed."""
    before, after = (
        {key[1:2] for key in e.rows[f.STORED.table]} for e in (draft.start, draft.data)
    )
    table, high, times = f.INVENTORY.table, f.INVENTORY.high, draft.data.times
    for line in before - after:
        set_cells(draft, table, (*line, EVERY), {high: 0.0})
        for time in times:
            set_cells(draft, table, (*line, time), {high: None})
    if what := _titles(draft.start, table, before - after):
        yield f"Only the dropped periods had a storage area for {what}, so its {high} is now 0."


def _tiers(draft: Draft) -> Iterator[str]:
    idle = [
        each
        for each in tiers_are_complete(draft.data)
        if each.key and each.key[-1] == EVERY and each.field == each.table.key_columns[1]
    ]
    for each in idle:
        assert each.key is not None
        draft.put(each.table, each.key, None)
        what = _titles(draft.start, each.table, [each.key])
        yield f"The tier for {what} counted only in the dropped periods, and is left out."


def _blends(draft: Draft) -> Iterator[str]:
    """An input has shares where its activity is a blend, and an amount where it is none."""
    table = t.ACTIVITY_INPUTS
    for each in list(blends_are_complete(draft.data)):
        if (
            each.table is table
            and each.key
            and each.key[-1] == EVERY
            and each.field in table.by_name
        ):
            set_cells(draft, table, each.key, {each.field: None})
            what = _titles(draft.start, table, [each.key])
            yield f"The {each.field} of {what} counted only in the dropped periods, and is cleared."


def _projects(draft: Draft) -> Iterator[str]:
    """A case's own project may have had its last chance to start."""
    for each in list(projects_can_start(draft.data)):
        if each.key and each.unfinished:
            draft.update(t.PROJECTS, each.key, {f.START_COUNT.low: None})
            what = _titles(draft.start, t.PROJECTS, [each.key])
            yield f"{what} could start only in the dropped periods, so its min_starts is cleared."


def _rules(draft: Draft) -> Iterator[str]:
    """A rule with no terms left still has its value, and any penalty for it."""
    spent, were_spent = (
        {each.key for each in rules_have_terms(data) if each.key}
        for data in (draft.data, draft.start)
    )
    rules, table = draft.data.records[t.RULES.name], t.RULE_TERMS[0]
    material = draft.data.records[t.MATERIALS.name].ordered[0]
    for key in spent - were_spent:
        draft.update(
            t.RULES, key, {t.RULE_START.name: rules.cell(key[0], t.RULE_START.name) or 0.0}
        )
        draft.update(table, (*key, material, EVERY), {table.fields[0].name: 0.0})
    if what := _titles(draft.start, t.RULES, spent - were_spent):
        yield (
            f"The rule {what} had terms only in the dropped periods. It is kept with a weight of "
            "0, so its limits and penalties stand. Give it terms, or delete it."
        )


def _allocation(draft: Draft) -> Iterator[str]:
    if any(allocation_is_known(draft.data)):
        draft.update(t.SETTINGS, (), {"allocation": "quantity"})
        yield (
            f"Only the dropped periods had compositions for {draft.start.setting('allocation')}, "
            "so allocation is now by quantity."
        )
