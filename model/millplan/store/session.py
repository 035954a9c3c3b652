"""One user's hold on a plan file: the current data, their case, and their own edits to undo."""

import contextlib
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from millplan.checks.size import refuse_oversize
from millplan.data.case_tree import BASE, Amendment, CaseTree, EntryKey
from millplan.data.rows import Change
from millplan.data.snapshot import Snapshot
from millplan.edits.case_tree_draft import CaseTreeDraft, name_clash
from millplan.edits.differences import differences
from millplan.edits.draft import Draft
from millplan.edits.undo import refuse_to_bury, take_back, take_back_amendments
from millplan.schema.problems import ConflictError, DataError
from millplan.store import history
from millplan.store.planfile import PlanFile


class Step(NamedTuple):
    """One committed edit, as the undo and redo stacks hold it."""

    description: str
    changes: list[Change]  # to base
    amendments: list[Amendment]  # to the other cases
    reads: int  # how often the file had been read by then


class Session:
    """One user's connection to a plan: its cached data, the case in use, and undo and redo."""

    def __init__(self, file: PlanFile) -> None:
        self.file = file
        self.case = BASE
        self.closed = False
        self._tree = CaseTree()
        self._version: int | None = None
        self._reads = 0
        self._by_others: dict[EntryKey, int] = {}  # the read that brought each entry's last change
        self._done: list[Step] = []
        self._undone: list[Step] = []
        self._revising: CaseTreeDraft | None = None
        self._written: Step | None = None
        try:
            self.case_tree()
        except BaseException:
            file.close()
            raise

    def close(self) -> None:
        with self.file.lock:
            self.closed = True
            self.file.close()

    def case_tree(self) -> CaseTree:
        """All cases, read again if someone else has written to the file."""
        with self.file.lock:
            if self.closed:
                return self._tree
            with self.file.reading():
                version = self.file.others_version()
                if version != self._version:
                    fresh = self.file.read()
                    refuse_oversize(fresh.base)
                    if self._version is None:
                        self._tree = fresh
                    else:
                        changes = self._tree.base.changes_to(fresh.base)
                        amendments = self._tree.amendments_to(fresh)
                        self._reads += 1
                        self._by_others |= {each.key: self._reads for each in amendments}
                        if changes or amendments:
                            self._tree = self._tree.after(changes, amendments)
                    self._version = version
            return self._tree

    def current(self, case: int | None = None) -> Snapshot:
        """The data of a case, by default the one in use."""
        with self.file.lock:
            tree, case = self.case_tree(), self.case if case is None else case
            if not tree.has(case):
                raise ConflictError("This case has been deleted or promoted. Switch to another.")
            return tree.data(case)

    @contextlib.contextmanager
    def revising(self, undoable: bool = True) -> Iterator[CaseTreeDraft]:
        """A draft of the newest data, with other writers kept waiting. Call `commit` to keep it."""
        with self.file.lock:
            if self._revising is not None:
                raise RuntimeError("An edit is under way: make the change through that edit.")
            try:
                with self.file.reserved():
                    self._revising = revision = CaseTreeDraft(self.case_tree(), self.file.next_id())
                    yield revision
                if self._written:  # only now is it on the disk
                    lineage = self._tree.lineage(self.case) if self._tree.has(self.case) else []
                    self._tree = revision.case_tree
                    self.case = next(filter(self._tree.has, lineage), self.case)
                    if undoable:
                        self._done.append(self._written)
                        self._undone.clear()
            finally:
                self._revising = self._written = None

    def commit(
        self, revision: CaseTreeDraft, description: str | None = None, case: int = BASE
    ) -> Step | None:
        """`case` is the one whose changes the history is to tell."""
        before, after = revision.start, revision.case_tree
        changes, amendments = before.base.changes_to(after.base), before.amendments_to(after)
        if not changes and not amendments:
            return None
        if clash := name_clash(after):
            raise DataError(clash)
        case = case if before.has(case) and after.has(case) else BASE
        old, new = before.data(case), after.data(case)
        refuse_oversize(new)
        found = differences(changes if case == BASE else old.changes_to(new), old, new)
        details = [each.text for each in islice(found, history.MOST_DETAILS + 1)]
        where = "" if case == BASE else f" (case {after.name(case)})"
        step = Step((description or _headline(details)) + where, changes, amendments, self._reads)
        with self.file.writing():
            self.file.write(changes, amendments, revision.next_id)
            history.record(self.file, step.description, details[: history.MOST_DETAILS])
        self._written = step
        return step

    @contextlib.contextmanager
    def drafting(self, undoable: bool = True) -> Iterator[Draft]:
        """A draft of the case in use. Call `write` to keep it."""
        with self.revising(undoable) as revision:
            self.current()
            yield revision.draft(self.case)

    def write(self, draft: Draft, description: str | None = None) -> None:
        assert self._revising is not None
        self._revising.keep(self.case, draft)
        self.commit(self._revising, description, self.case)

    def undo(self) -> str | None:
        return self._reverse(self._done, self._undone, "Undid", "undone")

    def redo(self) -> str | None:
        return self._reverse(self._undone, self._done, "Redid", "redone")

    def _reverse(self, source: list[Step], target: list[Step], did: str, done: str) -> str | None:
        with self.file.lock:
            if not source:
                return None
            step = source[-1]
            try:
                with self.revising(undoable=False) as revision:
                    draft = revision.draft(BASE)
                    take_back(draft, step.changes)
                    revision.keep(BASE, draft)
                    take_back_amendments(revision, step.amendments)
                    newer = (key for key, read in self._by_others.items() if read > step.reads)
                    refuse_to_bury(revision, newer)
                    back = self.commit(revision, f"{did}: {step.description}")
            except (ConflictError, DataError) as error:
                source.pop()  # or it would block every earlier step
                raise ConflictError(f'"{step.description}" was not {done}. {error}') from None
            source.pop()
            if back:
                target.append(back._replace(description=step.description))
            return step.description


def _headline(details: list[str]) -> str:
    if len(details) <= 1:
        return "".join(details) or "Rearranged rows"
    more = "many" if len(details) > history.MOST_DETAILS else len(details) - 1
    return f"{details[0]}, and {more} more"
