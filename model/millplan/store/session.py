"""One user's hold on a plan file: the current data, their case, and their own edits to undo."""

import contextlib
import shlex
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from millplan.checks.size import refuse_oversize
from millplan.data.case_tree import BASE, CaseTree, EntryKey
from millplan.data.snapshot import Snapshot
from millplan.edits.case_tree_draft import CaseTreeDraft, name_clash
from millplan.edits.differences import differences
from millplan.edits.draft import Draft
from millplan.edits.undo import refuse_to_bury, take_back, take_back_amendments
from millplan.schema.problems import ConflictError, DataError
from millplan.store import history, undo_steps
from millplan.store.planfile import PlanFile
from millplan.store.undo_steps import Step


class _Held(NamedTuple):
    """A step on this session's own undo or redo stack."""

    step: Step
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
        self._done: list[_Held] = []
        self._undone: list[_Held] = []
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
                        self._done.append(_Held(self._written, self._reads))
                        self._undone.clear()
            finally:
                self._revising = self._written = None

    def commit(
        self, revision: CaseTreeDraft, description: str | None = None, case: int = BASE
    ) -> Step | None:
        """`case` is the one whose changes the history is to tell."""
        step, details = _step_of(revision, case)
        if not step.changes and not step.amendments:
            return None
        where = "" if step.case == BASE else f" (case {revision.case_tree.name(step.case)})"
        description = (description or _headline(details)) + where
        with self.file.writing():
            entry = self._write(revision, step, description, details)
            self._written = step = step._replace(id=entry, description=description)
            if self.file.path:  # a plan in memory has no later process, and a new one starts there
                undo_steps.forget_undone(self.file, history.user())
                undo_steps.save(self.file, step, entry, undone=False)
        return step

    def _write(
        self, revision: CaseTreeDraft, step: Step, description: str, details: list[str]
    ) -> int:
        """Returns the id of the history's entry."""
        self.file.write(step.changes, step.amendments, revision.next_id)
        return history.record(self.file, description, details[: history.MOST_DETAILS])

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
        return self._reverse_own(self._done, self._undone, undo=True)

    def redo(self) -> str | None:
        return self._reverse_own(self._undone, self._done, undo=False)

    def _reverse_own(self, source: list[_Held], target: list[_Held], undo: bool) -> str | None:
        with self.file.lock:
            if not source:
                return None
            step, reads = source[-1]
            try:
                with self.revising(undoable=False) as revision:
                    newer = (key for key, read in self._by_others.items() if read > reads)
                    back = self._reverse(revision, step, newer, undo)
            except ConflictError:
                source.pop()  # or it would block every earlier step
                raise
            source.pop()
            target.append(_Held(back, self._reads))
            return step.description

    def reverse_saved(self, undo: bool, user: str | None) -> history.HistoryEntry | None:
        """Undoes the last edit that the file keeps, or redoes the last that was undone.

        With `user` it is that user's last. Without, it must be the present user's own.
        """
        with self.revising(undoable=False) as revision, self.file.writing():
            saved = undo_steps.listed(self.file)
            open_to = [each for each in saved if each.undone != undo and user in (None, each.who)]
            if not open_to:
                return None
            chosen = open_to[0]
            step = undo_steps.load(self.file, chosen.id)
            if chosen.who != (user or history.user()):
                raise ConflictError(_not_yours(step, chosen.who, undo))
            newer = (
                amendment.key
                for each in saved[: saved.index(chosen)]
                if each.who != chosen.who
                for amendment in undo_steps.load(self.file, each.id).amendments
            )
            self._reverse(revision, step, newer, undo)
            return history.entries(self.file, 1)[0]

    def _reverse(
        self, revision: CaseTreeDraft, step: Step, newer: Iterable[EntryKey], undo: bool
    ) -> Step:
        """Commits the step's opposite. `newer` are the cases' entries that others changed since."""
        did, done = ("Undid", "undone") if undo else ("Redid", "redone")
        try:
            draft = revision.draft(BASE)
            take_back(draft, step.changes)
            revision.keep(BASE, draft)
            take_back_amendments(revision, step.amendments)
            refuse_to_bury(revision, newer)
            back, details = _step_of(revision, step.case)
        except (ConflictError, DataError) as error:
            raise ConflictError(f'"{step.description}" was not {done}. {error}') from None
        self._written = back = back._replace(id=step.id, description=step.description)
        with self.file.writing():
            entry = self._write(revision, back, f"{did}: {step.description}", details)
            if self.file.path:
                undo_steps.save(self.file, back, entry, undone=undo)
        return back


def _step_of(revision: CaseTreeDraft, case: int) -> tuple[Step, list[str]]:
    """The revision as a step with no id or description yet, and its first changes in words."""
    before, after = revision.start, revision.case_tree
    changes, amendments = before.base.changes_to(after.base), before.amendments_to(after)
    if (changes or amendments) and (clash := name_clash(after)):
        raise DataError(clash)
    case = case if before.has(case) and after.has(case) else BASE
    old, new = before.data(case), after.data(case)
    refuse_oversize(new)
    found = differences(changes if case == BASE else old.changes_to(new), old, new)
    details = [each.text for each in islice(found, history.MOST_DETAILS + 1)]
    return Step(0, "", case, changes, amendments), details


def _not_yours(step: Step, who: str, undo: bool) -> str:
    last, do = ("edit", "undo") if undo else ("undo", "redo")
    return (
        f'The last {last} was made by {who}: "{step.description}". To {do} it all the same, add '
        f"--user {shlex.quote(who)}. For your own last, add --user {shlex.quote(history.user())}."
    )


def _headline(details: list[str]) -> str:
    if len(details) <= 1:
        return "".join(details) or "Rearranged rows"
    more = "many" if len(details) > history.MOST_DETAILS else len(details) - 1
    return f"{details[0]}, and {more} more"
