"""Taking changes back, and never anyone else's with them."""

from collections.abc import Iterable, Sequence

from millplan.data.case_tree import Amendment, CaseTree, EntryKey
from millplan.data.links import broken_link
from millplan.data.naming import subject
from millplan.data.rows import EVERY, NAME, Change, Row
from millplan.data.snapshot import Snapshot
from millplan.edits.case_tree_draft import CaseTreeDraft
from millplan.edits.differences import value_in_force
from millplan.edits.draft import Draft
from millplan.schema.fields import Shape
from millplan.schema.problems import ConflictError, Problem
from millplan.schema.values import format_value


def take_back(draft: Draft, changes: Sequence[Change]) -> None:
    for change in changes:
        now = draft.get(change.table, change.key)
        draft.put(change.table, change.key, _row_without(change, now))
    data = draft.data
    kinds = {change.table.name for change in changes if change.table.shape is Shape.RECORDS}
    if any(len(data.records[kind].by_name) < len(data.records[kind].ids) for kind in kinds):
        raise ConflictError("Someone else has used the name since.")
    # Even putting back one cell adds a row, if someone else has deleted that row.
    adds_rows = any(change.before is None for change in draft.changes())
    refers = any(change.table.references for change in changes)
    if (kinds or adds_rows or refers) and broken_link(data):
        raise ConflictError("Someone else has used or deleted a record that it involves.")


def take_back_amendments(revision: CaseTreeDraft, amendments: Sequence[Amendment]) -> None:
    if any(revision.start.entries.get(each.key) != each.after for each in amendments):
        raise ConflictError("Someone else has changed it since.")
    revision.amend({each.key: each.before for each in amendments})
    tree = revision.case_tree
    if len(tree.cases) <= len(tree.parents) or not all(tree.has(key[1]) for key in tree.entries):
        raise ConflictError("Someone else has used or deleted the case since.")


def refuse_to_bury(revision: CaseTreeDraft, newer: Iterable[EntryKey]) -> None:
    """Refuses an undo that would deactivate overrides or outlays that others have made since."""
    start, tree = revision.start, revision.case_tree
    for key in newer:
        kept = key in start.entries and key in tree.entries
        if kept and _in_force(start, key) and not _in_force(tree, key):
            raise ConflictError(f"The case {tree.name(key[1])} has used it since.")


def _in_force(tree: CaseTree, key: EntryKey) -> bool:
    if key[0] == "row":
        return tree.entries[key].kind != "removed" and key[2:] in tree.live_overrides(key[1])
    return key[0] == "case" or key[2] in tree.outlays(key[1])


def _row_without(change: Change, now: Row | None) -> Row | None:
    if now == change.after:
        return change.before
    table = change.table
    only_numbers = table.shape in (Shape.PERIODS, Shape.SETTINGS)
    whole_rows = now is not None and change.before is not None and change.after is not None
    cells = list(now or table.blank)
    overwritten = any(cells[table.cells[name]] != new for name, _, new in change.cells())
    if overwritten or not (only_numbers or whole_rows):
        raise ConflictError("Someone else has changed it since.")
    for name, old, _ in change.cells():
        cells[table.cells[name]] = old
    return None if only_numbers and tuple(cells) == table.blank else tuple(cells)


def refuse_if_overtaken(draft: Draft, seen: Snapshot) -> None:
    """Raises if the draft writes or deletes a value that is no longer what the user saw.

    Writing the very value that is there now counts: both writers may have added 1 to the old one.
    """
    found, problems = draft.start, []
    for table, key, names in draft.written():
        if table.timed and key[-1] != EVERY and key[-1] not in found.times:
            continue
        for name in names:
            if name == "name" and key in seen.rows[table] and key in found.rows[table]:
                old, new = (each.rows[table][key][NAME] for each in (seen, found))
                if old != new:
                    problems.append(Problem(f"Someone else has renamed {old} to {new}."))
            if name not in table.by_name:
                continue
            then, now = (value_in_force(each, table, key, name) for each in (seen, found))
            if then != now:
                try:
                    what = subject(found, table, key)
                except KeyError:
                    what = "a record"
                was, it_is = (format_value(table.by_name[name], each) for each in (then, now))
                message = f"Someone else has changed {name} of {what} from {was} to {it_is}."
                problems.append(Problem(message))
    if problems:
        raise ConflictError(problems)
