"""Importing a scenario, or another plan, into a plan."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from millplan.checks.diagnose import data_warnings
from millplan.data.case_tree import BASE, CaseTree
from millplan.data.snapshot import Snapshot
from millplan.edits.case_tree_draft import CaseTreeDraft, name_clash
from millplan.edits.differences import Difference, differences
from millplan.edits.draft import Draft
from millplan.exchange.case_export import case_listings
from millplan.exchange.read_options import ReadOptions
from millplan.schema.problems import DataError, Place, Problem, errors_in
from millplan.store import mappings
from millplan.store.session import Session

if TYPE_CHECKING:
    from millplan.exchange.case_tables import Line


@dataclass(frozen=True)
class Imported:
    """What an import changed, its warnings, and the backup that it made first, if any."""

    differences: list[Difference]
    warnings: list[Problem]
    backup: Path | None = None


def _case_tables(tree: CaseTree) -> dict[str, list["Line"]]:
    """The cases as if they had been exported and read again."""
    tables: dict[str, list[Line]] = {}
    for name, columns, rows, _ in case_listings(tree):
        pairs = (zip(columns, row, strict=True) for row in rows)
        tables[name] = [(0, {key: cell for key, cell in row if cell is not None}) for row in pairs]
    return tables


def read_into(
    revision: CaseTreeDraft, case: int, source: Path | CaseTree, replace: bool, options: ReadOptions
) -> list[Problem]:
    """Returns the warnings. The source's own cases come along if it goes into base."""
    # Here, so that opening a plan file does not load the readers of spreadsheets.
    from millplan.exchange.case_import import CaseMerger
    from millplan.exchange.copying import merge_plan
    from millplan.exchange.sources import Source

    draft = revision.draft(case)
    # A replacement is read on its own, with the ids of the names that stay, and then compared.
    target = draft
    if replace:
        target = Draft(Snapshot(), draft.next_id)
        target.known_ids = draft.known_ids
        target.reuse_ids(draft.start)
    cases = CaseMerger(revision, replace)
    if isinstance(source, CaseTree):
        merge_plan(target, source.base)
        tables, warnings = _case_tables(source), list[Problem]()
    else:
        files = Source(source, options)
        tables = cases.read(files)
        warnings = files.merge_into(target, replace)
    if target is not draft:
        draft.become(target)
    revision.keep(case, draft)
    if case == BASE:
        cases.merge(tables)
    elif any(tables.values()):
        message = "Its own cases were skipped, since it went into a case."
        warnings.append(Problem(message, severity="warning"))
    warnings = cases.problems + warnings + (_losses(revision, case) if replace else [])
    if errors_in(warnings):
        raise DataError(warnings)
    if clash := name_clash(revision.case_tree):
        raise DataError(clash)
    return warnings


def _losses(revision: CaseTreeDraft, replaced: int) -> list[Problem]:
    """A case keeps a change or an outlay only while its record and period exist."""
    before, after, found = revision.start, revision.case_tree, []
    for case in (before.parents.keys() & after.parents.keys()) - {replaced}:
        lost = len(before.live_overrides(case).keys() - after.live_overrides(case).keys())
        lost += len(before.outlays(case).keys() - after.outlays(case).keys())
        if lost:
            message = (
                f"The case {after.name(case)} loses {lost:,} of its changes and outlays, which "
                "the new data has no place for or does not list."
            )
            found.append(Problem(message, "cases", severity="warning"))
    return sorted(found, key=str)


def import_into(
    session: Session,
    source: Path | CaseTree,
    name: str,
    replace: bool,
    dry_run: bool,
    options: ReadOptions,
) -> Imported:
    backup, found = None, None
    session.current()
    options = dataclasses.replace(options, remembered=mappings.remembered(session.file))
    if dry_run:
        revision = CaseTreeDraft(session.case_tree(), session.file.next_id())
        warnings = read_into(revision, session.case, source, replace, options)
    else:
        with session.revising() as revision:
            warnings = read_into(revision, session.case, source, replace, options)
            if replace and session.file.path and (found := _differences(revision, session.case)):
                backup = session.file.keep_backup("before-import")
            session.commit(revision, f"Imported {name}", session.case)
            mappings.remember(session.file, options.mappings)
    if found is None:
        found = _differences(revision, session.case)
    warnings += data_warnings(revision.case_tree.data(session.case))
    return Imported(found, warnings, backup)


def _differences(revision: CaseTreeDraft, case: int) -> list[Difference]:
    before, after = revision.start, revision.case_tree
    old, new = before.data(case), after.data(case)
    found = list(differences(old.changes_to(new), old, new))
    were, are = (
        [line for lines in _case_tables(tree).values() for _, line in lines]
        for tree in (before, after)
    )
    for name in map(after.name, after.cases[1:]) if case == BASE and were != are else ():
        was, now = ([line for line in lines if line["case"] == name] for lines in (were, are))
        if was != now:
            text = f"{'Changed' if was else 'Added'} case {name}"
            found.append(Difference("changed" if was else "added", Place("cases", (name,)), text))
    return found
