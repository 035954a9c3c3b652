"""Rolling every case of a plan, and saying what each loses with the dropped periods."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from millplan.common.wording import format_number, listed, spans
from millplan.data.case_tree import BASE, CaseTree, EntryKey
from millplan.data.naming import time_name, time_names, title_of
from millplan.data.overrides import Override
from millplan.data.rows import RowKey
from millplan.edits.case_tree_draft import CaseTreeDraft
from millplan.edits.draft import Draft
from millplan.schema.fields import Table
from millplan.studies.rolling.carrying import carry
from millplan.studies.rolling.handover import Handover
from millplan.studies.rolling.horizon import RECURRING, Horizon, shift_periods
from millplan.studies.rolling.leftovers import mend_leftovers


class RolledCases(NamedTuple):
    tree: CaseTree
    mended: list[str]  # what was done about rows that only the dropped periods had
    notes: list[str]


def roll_cases(
    tree: CaseTree, solved: int, handover: Handover, horizon: Horizon, next_id: int
) -> RolledCases:
    """Each case's data is rolled whole, and then told again as changes to its rolled parent."""
    revision = CaseTreeDraft(CaseTree(), next_id)
    mended: dict[str, str] = {}
    notes: list[str] = []
    for case in tree.cases:
        rolled = Draft(tree.data(case), next_id)
        shift_periods(rolled, horizon)
        carry(rolled, handover, horizon)
        for note in mend_leftovers(rolled):
            mended.setdefault(note, note if case == BASE else f"Case {tree.name(case)}: {note}")
        if case == BASE:
            revision.case_tree = CaseTree(rolled.data)
            continue
        revision.amend(dict(_entries_kept(tree, case, handover, horizon)))
        draft = revision.draft(case)
        draft.become(rolled)
        revision.keep(case, draft)
        now = revision.case_tree
        dormant = now.overrides(case).keys() - now.live_overrides(case).keys()
        revision.amend({("row", case, *each): None for each in dormant})
        if lost := _losses(tree, case, solved, handover, horizon):
            parent = tree.name(tree.parents[case])
            same = "" if now.live_overrides(case) else f" Its data is now the same as {parent}'s."
            notes.append(f"The case {tree.name(case)} loses {listed(lost, 4)}.{same}")
        changed = {key[-1] for table, key in tree.live_overrides(case) if table in RECURRING}
        if copied := [n for n, each in enumerate(horizon.models.values()) if each in changed]:
            when = spans(horizon.added_names, copied)
            notes.append(f"The case {tree.name(case)} has its changes copied to the new {when}.")
    return RolledCases(revision.case_tree, list(mended.values()), notes)


def _openings_in(handover: Handover, table: Table, key: RowKey, override: Override) -> list[str]:
    """The cells of a case's change that the past has now settled."""
    if override.kind != "changed":
        return []
    return [name for name in override.cells if key in handover.openings.get((table, name), ())]


def _entries_kept(
    tree: CaseTree, case: int, handover: Handover, horizon: Horizon
) -> Iterator[tuple[EntryKey, Any]]:
    """They are kept as they are, since a change that equals its parent's value is still one."""
    yield ("case", case), tree.entries["case", case]
    for time, amount in tree.outlays(case).items():
        if time not in horizon.dropped:
            yield ("outlay", case, time), amount
    for (table, key), override in tree.live_overrides(case).items():
        settled = _openings_in(handover, table, key, override)
        cells = {name: value for name, value in override.cells.items() if name not in settled}
        if cells or not settled:
            yield ("row", case, table, key), override._replace(cells=cells)


def _losses(
    tree: CaseTree, case: int, solved: int, handover: Handover, horizon: Horizon
) -> list[str]:
    data, dropped = tree.data(case), set(horizon.dropped)
    lost = [
        f"its outlay of {format_number(amount)} in {time_name(data, time)}"
        for time, amount in tree.outlays(case).items()
        if time in dropped
    ]
    periods: dict[str, list[int]] = defaultdict(list)
    dropped -= set(horizon.models.values())
    for (table, key), override in tree.live_overrides(case).items():
        if table in RECURRING and key[-1] in dropped:
            what = title_of(data, table, key)
            cells = listed(list(override.cells)) or table.noun
            periods[f"its {cells} of {what}"].append(horizon.old.index(key[-1]))
        elif settled := _openings_in(handover, table, key, override):
            what = title_of(data, table, key)
            lost += [f"its {listed(settled)} of {what}"] if case != solved else []
    names = time_names(handover.data)
    return lost + [f"{what} in {spans(names, numbers)}" for what, numbers in periods.items()]
