"""The public face of what-if cases."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from millplan.checks.diagnose import as_problems, new_faults
from millplan.data.case_tree import BASE
from millplan.data.links import refers_to_nothing
from millplan.data.naming import line_of, time_id, time_name
from millplan.data.rows import EVERY
from millplan.edits.differences import Difference, differences
from millplan.schema.fields import Shape
from millplan.schema.lookup import table_named
from millplan.schema.problems import DataError, Place
from millplan.schema.tables import RECORDS
from millplan.store.session import Session


class Outlay(NamedTuple):
    """With no time it is paid now, and is not discounted."""

    amount: float
    time: str | None = None


@dataclass(frozen=True)
class Case:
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
            case_tree = self._session.case_tree()
            return [
                Case(
                    case_tree.name(case),
                    None if case == BASE else case_tree.name(case_tree.parents[case]),
                    len(case_tree.live_overrides(case)),
                    tuple(
                        Outlay(amount, time_name(case_tree.data(case), time))
                        for time, amount in case_tree.outlays(case).items()
                    ),
                )
                for case in case_tree.cases
            ]

    def differences(self, name: str, against: str | None = None) -> list[Difference]:
        """From `against`, by default the case's parent, to the case."""
        with self._session.file.lock:
            case_tree = self._session.case_tree()
            case = case_tree.named(name)
            old = case_tree.data(
                case_tree.parents.get(case, BASE) if against is None else case_tree.named(against)
            )
            new = case_tree.data(case)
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
        """Makes the case's data its parent's. The case is then gone."""
        with self._session.revising() as revision:
            case = revision.case_tree.named(name)
            parent = revision.case_tree.parents.get(case, BASE)
            old, new = revision.case_tree.data(parent), revision.case_tree.data(case)
            # A parent's later edit can contradict an override, and no edit may bring that in.
            if broken := [each for each in new_faults(old, new) if not each.unfinished]:
                raise DataError(as_problems(new, broken, {}))
            revision.promote(case)
            self._session.commit(revision, f"Promoted case {name}", parent)

    def set_outlays(self, name: str, outlays: Iterable[tuple[float | str, str | None]]) -> None:
        """Replaces the case's outlays with these amounts, each with its period or None."""
        with self._session.revising() as revision:
            case = revision.case_tree.named(name)
            revision.set_outlays(case, outlays)
            self._session.commit(
                revision, f"Set the outlays of case {revision.case_tree.name(case)}"
            )

    def revert(self, places: Iterable[Place]) -> None:
        """Drops what the case in use overrides at these cells, rows or records."""
        session = self._session
        with session.revising() as revision:
            case_tree, case = revision.case_tree, session.case
            own, theirs = session.current(), case_tree.data(case_tree.parents.get(case, BASE))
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
                    rows += (
                        [("row", case, RECORDS[table.defines], line)]
                        if table.defines and len(line) == 1
                        else []
                    )
                for entry in rows:
                    if (override := revision.case_tree.entries.get(entry)) is not None:
                        cells = {
                            name: value
                            for name, value in override.cells.items()
                            if name != place.field
                        }
                        stays = place.field is not None and (
                            cells
                            or (override.kind != "changed" and table.shape is not Shape.PERIODS)
                        )
                        revision.amend({entry: override._replace(cells=cells) if stays else None})
            if not session.commit(revision, None, case):
                raise DataError(f"{case_tree.name(case)} overrides nothing there.")
