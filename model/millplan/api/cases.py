"""`plan.cases`: listing, making, renaming, promoting and reverting what-if cases."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from millplan.checks.diagnose import as_problems, new_faults
from millplan.data.case_tree import BASE
from millplan.data.links import refers_to_nothing
from millplan.data.naming import line_of, time_id
from millplan.data.overrides import Override
from millplan.data.rows import EVERY
from millplan.edits.differences import Difference, differences
from millplan.schema.fields import Shape, Table
from millplan.schema.lookup import table_named
from millplan.schema.problems import DataError, Place
from millplan.schema.tables import RECORDS
from millplan.store.accepted import load_accepted, save_accepted
from millplan.store.session import Session


class Outlay(NamedTuple):
    """An investment that a case pays once. With no time it is paid now, and is not discounted."""

    amount: float
    time: str | None = None


@dataclass(frozen=True)
class Case:
    """A what-if case, as `Cases.all` lists it."""

    name: str
    parent: str | None
    changes: int  # rows that it overrides
    outlays: tuple[Outlay, ...]


class Cases:
    """`plan.cases`. Each change is saved at once, and `plan.undo` takes it back."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def all(self) -> list[Case]:
        """base first, and each case after its parent."""
        with self._session.file.lock:
            tree, found = self._session.case_tree(), []
            for case in tree.cases:
                parent = None if case == BASE else tree.name(tree.parents[case])
                outlays = tuple(Outlay(*each) for each in tree.named_outlays(case))
                found.append(Case(tree.name(case), parent, len(tree.live_overrides(case)), outlays))
            return found

    def differences(self, name: str, against: str | None = None) -> list[Difference]:
        """From `against`, by default the case's parent, to the case."""
        with self._session.file.lock:
            tree = self._session.case_tree()
            case = tree.named(name)
            old = tree.parent_data(case) if against is None else tree.data(tree.named(against))
            new = tree.data(case)
            # What went with a removed record is no difference of its own.
            own = (
                each
                for each in old.changes_to(new)
                if not (each.table.timed and refers_to_nothing(new, each.table, each.key))
            )
            return list(differences(own, old, new))

    def new(self, name: str, parent: str = "base") -> None:
        with self._session.revising() as revision:
            case = revision.new_case(name, revision.case_tree.named(parent))
            self._session.commit(revision, f"Added case {revision.case_tree.name(case)}")

    def rename(self, name: str, new_name: str) -> None:
        with self._session.revising() as revision:
            revision.rename_case(revision.case_tree.named(name), new_name)
            self._session.commit(revision, f"Renamed case {name} to {new_name}")

    def delete(self, name: str) -> None:
        with self._session.revising() as revision:
            revision.delete_case(revision.case_tree.named(name))
            self._session.commit(revision, f"Deleted case {name}")

    def promote(self, name: str) -> None:
        """Makes the case's data and accepted plan its parent's. The case is then gone."""
        with self._session.revising() as revision:
            case = revision.case_tree.named(name)
            parent = revision.case_tree.parents.get(case, BASE)
            old, new = revision.case_tree.data(parent), revision.case_tree.data(case)
            # A parent's later edit can contradict an override, and no edit may bring that in.
            if broken := [each for each in new_faults(old, new) if not each.unfinished]:
                raise DataError(as_problems(new, broken, {}))
            revision.promote(case)
            self._session.commit(revision, f"Promoted case {name}", parent)
            if accepted := load_accepted(self._session.file, case):
                save_accepted(self._session.file, parent, accepted)

    def set_outlays(self, name: str, outlays: Iterable[tuple[float | str, str | None]]) -> None:
        """Replaces the case's outlays with these amounts, each with its period or None."""
        with self._session.revising() as revision:
            case = revision.case_tree.named(name)
            revision.set_outlays(case, outlays)
            description = f"Set the outlays of case {revision.case_tree.name(case)}"
            self._session.commit(revision, description)

    def revert(self, places: Iterable[Place]) -> None:
        """Drops what the case in use overrides at these cells, rows or records."""
        session = self._session
        with session.revising() as revision:
            tree, case = revision.case_tree, session.case
            own, theirs = session.current(), tree.parent_data(case)
            for place in places:
                table = table_named(place.table)
                data = own if line_of(own, table, place.key) is not None else theirs
                line, time = line_of(data, table, place.key), time_id(data, place.time)
                if line is None or time is None:
                    continue
                key = (*line, time) if table.timed else line
                rows = [("row", case, table, key)]
                if place.field is None and place.time is None and table.timed:
                    rows = [("row", case, table, (*line, each)) for each in (EVERY, *data.times)]
                    if table.defines and len(line) == 1:
                        rows.append(("row", case, RECORDS[table.defines], line))
                for entry in rows:
                    if (override := revision.case_tree.entries.get(entry)) is not None:
                        revision.amend({entry: _reverted(override, table, place.field)})
            if not session.commit(revision, None, case):
                raise DataError(f"{tree.name(case)} overrides nothing there.")


def _reverted(override: Override, table: Table, field: str | None) -> Override | None:
    """What is left of an override without one cell, or with no field, without the whole row."""
    cells = {name: value for name, value in override.cells.items() if name != field}
    adds_or_removes = override.kind != "changed" and table.shape is not Shape.PERIODS
    stays = field is not None and (cells or adds_or_removes)
    return override._replace(cells=cells) if stays else None
