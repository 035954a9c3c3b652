"""Uncommitted changes to any of a plan's cases."""

from collections.abc import Iterable
from typing import Any

from millplan.common.wording import listed, quoted
from millplan.data.case_tree import BASE, Amendment, CaseTree, EntryKey
from millplan.data.naming import time_id, time_names
from millplan.data.rows import EVERY, lookup_key
from millplan.edits.draft import Draft
from millplan.edits.overriding import overrides_for
from millplan.schema.names import fold, no_such
from millplan.schema.numbers import BadValue
from millplan.schema.problems import DataError
from millplan.schema.tables import CONSTITUENTS, OUTLAY, RECORDS
from millplan.schema.values import is_blank, read_text, read_value

MOST_CASES = 1_000


class CaseTreeDraft:
    """An edit in progress to a plan's cases: from the tree `start` to `case_tree`."""

    def __init__(self, start: CaseTree, next_id: int) -> None:
        self.start = self.case_tree = start
        self.next_id = next_id

    def draft(self, case: int) -> Draft:
        """A draft on one case's data. `keep` takes it into the tree of cases."""
        draft = Draft(self.case_tree.data(case), self.next_id)
        # A constituent is only a word, so one that another case has used already is the same one.
        draft.known_ids[CONSTITUENTS] = {
            (fold(override.cells["name"]), None): key[3][0]
            for key, override in self.case_tree.entries.items()
            if key[0] == "row" and key[2] is CONSTITUENTS and override.kind == "added"
        }
        return draft

    def keep(self, case: int, draft: Draft) -> None:
        self.next_id = max(self.next_id, draft.next_id)
        changes = draft.changes()
        if not changes:
            return
        tree = self.case_tree
        if case == BASE:
            self.case_tree = tree.after(changes, base=draft.data)
        else:
            parent, live = tree.parent_data(case), tree.live_overrides(case)
            found = overrides_for(changes, parent, draft.data, tree.overrides(case), live)
            self.amend({("row", case, table, key): override for table, key, override in found})
            self.case_tree.expect(case, draft.data)

    def amend(self, entries: dict[EntryKey, Any]) -> None:
        amendments = [Amendment(key, None, value) for key, value in entries.items()]
        self.case_tree = self.case_tree.after([], amendments)

    def new_case(self, name: str, parent: int) -> int:
        if len(self.case_tree.parents) >= MOST_CASES:
            raise DataError(f"A plan can have {MOST_CASES:,} cases at most. Delete some.")
        case, self.next_id = self.next_id, self.next_id + 1
        self.amend({("case", case): (self._free_name(name, case), parent)})
        return case

    def rename_case(self, case: int, name: str) -> None:
        _refuse_base(case, "renamed")
        self.amend({("case", case): (self._free_name(name, case), self.case_tree.parents[case])})

    def delete_case(self, case: int) -> None:
        _refuse_base(case, "deleted")
        tree = self.case_tree
        if children := [tree.name(each) for each in tree.children(case)]:
            raise DataError(
                f"{tree.name(case)} is the parent of {listed(children)}. Delete those first."
            )
        self.amend(dict.fromkeys(key for key in tree.entries if key[1] == case))

    def set_outlays(self, case: int, outlays: Iterable[tuple[float | str, str | None]]) -> None:
        if case == BASE:
            raise DataError("base has no outlays. Make a case for the investment.")
        data, totals = self.case_tree.data(case), dict[int, float]()
        for raw, when in outlays:
            time = time_id(data, when)
            if time is None:
                raise DataError(no_such("period", when or "", time_names(data)))
            try:
                if is_blank(raw):
                    raise BadValue("needs an amount.")
                totals[time] = totals.get(time, 0.0) + float(read_value(OUTLAY, raw) or 0.0)
            except BadValue as fault:
                raise DataError(f"The outlay {fault}") from None
        times = (EVERY, *data.times)
        self.amend({("outlay", case, time): totals.get(time) or None for time in times})

    def promote(self, case: int) -> None:
        """The parent takes the case's data and children, and unless it is base, its outlays."""
        _refuse_base(case, "promoted")
        tree, parent = self.case_tree, self.case_tree.parents[case]
        draft = self.draft(parent)
        draft.become(Draft(tree.data(case)))
        self.keep(parent, draft)
        self.amend({("case", each): (tree.name(each), parent) for each in tree.children(case)})
        if parent != BASE:
            theirs = tree.outlays(parent)
            own = tree.outlays(case)
            totals = {time: theirs.get(time, 0.0) + amount for time, amount in own.items()}
            self.amend({("outlay", parent, time): total for time, total in totals.items()})
        self.delete_case(case)

    def _free_name(self, raw: str, case: int) -> str:
        try:
            name = "" if is_blank(raw) else read_text(raw)
        except BadValue as fault:
            raise DataError(str(fault)) from None
        if not name:
            raise DataError("The case needs a name.")
        if self.case_tree.find(name) not in (None, case):
            raise DataError(f"The case {quoted(name)} exists already. Choose another name.")
        return name


def _refuse_base(case: int, done: str) -> None:
    if case == BASE:
        raise DataError(f"base is the plan's own data, and cannot be {done}. Name another case.")


def name_clash(tree: CaseTree) -> str | None:
    """A parent's new name may be one that a case of it has given to something else."""
    if len({fold(tree.name(case)) for case in tree.cases}) < len(tree.cases):
        return "Two cases would have one name. Rename one first."
    for case in tree.parents:
        named = {table for (table, _), each in tree.overrides(case).items() if "name" in each.cells}
        for table in named & set(RECORDS.values()):
            records = tree.data(case).records[table.name]
            for key, row in records.rows.items():
                if records.by_name[lookup_key(table, row)] != key[0]:
                    return (
                        f"The case {tree.name(case)} has a {table.noun} "
                        f"{quoted(records.name(key[0]))} of its own. "
                        "Rename it there, or promote the case, first."
                    )
    return None
