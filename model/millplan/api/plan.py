"""An open plan: edit it, solve it, read it."""

import contextlib
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal, Self, Unpack
from weakref import WeakValueDictionary

from millplan.api import questions
from millplan.api.cases import Cases
from millplan.api.commitments import Commitments
from millplan.api.control_options import ControlOptions, control_from
from millplan.api.plan_solver import PlanSolver
from millplan.api.steady import Steady
from millplan.checks.diagnose import as_problems, data_warnings, faults, new_faults
from millplan.data.case_tree import BASE, CaseTree
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.edits.edit import Edit
from millplan.edits.undo import refuse_if_overtaken
from millplan.exchange.case_export import case_listings
from millplan.exchange.csv_writing import DecimalMark
from millplan.exchange.destinations import Content, Format, export_format
from millplan.explain.sensitivity.ranges import Range
from millplan.files.writing import refuse_to_overwrite
from millplan.results.explanation import Explanation
from millplan.results.listing import LinearProgram
from millplan.results.result import Result
from millplan.schema.problems import DataError, FileError, Place, Problem, StoppedError
from millplan.solver.control import SolveControl
from millplan.store import history, mappings
from millplan.store.history import HistoryEntry
from millplan.store.session import Session


class Plan:
    """An open plan, from `millplan.open` or `new`. One thread may solve while another edits."""

    def __init__(
        self, session: Session, warnings: Sequence[Problem] = (), source: Path | None = None
    ) -> None:
        self._session = session
        self._source = session.file.path or source  # the plan file, folder or workbook
        self._warnings = list(warnings)
        self._solving = PlanSolver(session, self._problems)
        self._view: Data | None = None  # holds the one in use
        self._views = WeakValueDictionary[int, Data]()  # each case's, while anyone holds it
        self.cases = Cases(session)
        self.commitments = Commitments(session, self._solving)
        self.steady = Steady(session, self._solving)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._solving.close()
        self._session.close()

    @property
    def path(self) -> Path | None:
        """The plan file. None for a scenario, which is held in memory."""
        return self._session.file.path

    @property
    def read_only(self) -> bool:
        return self._session.file.read_only

    @property
    def data(self) -> Data:
        """The data as it is now. It is the same object for as long as nothing changes."""
        with self._session.file.lock:
            data, tree = self._session.current(), self._session.case_tree()
            lineage = tree.lineage(self._session.case)[:-1]
            cases = [(tree.name(each), tree.live_overrides(each)) for each in lineage]
            view = self._views.get(self._session.case)
            if not (view and view._data is data and view._cases == cases):
                view = Data(data, cases)
            self._view = self._views[self._session.case] = view
            return view

    @property
    def case(self) -> str:
        """The case that is read, edited and solved. Assign a name to switch."""
        return self.data.case

    @case.setter
    def case(self, name: str) -> None:
        with self._session.file.lock:
            self._session.case = self._session.case_tree().named(name)

    @property
    def result(self) -> Result | None:
        """The last solve's result, by whoever solved. Mind its `stale`."""
        return self._solving.stored_result()

    def set(self, table: str, /, **columns: object) -> None:
        """Changes or adds one row: `set("material_times", material="Coil", buy_price=563)`."""
        with self.edit() as edit:
            edit.set(table, **columns)

    @contextlib.contextmanager
    def edit(
        self, description: str | None = None, *, unfinished: bool = False, seen: Data | None = None
    ) -> Iterator[Edit]:
        """Changes that are checked, saved and undone as one. Other writers wait meanwhile.

        It raises DataError if they break a rule. With `unfinished` it lets through what a later
        edit can complete, such as a limit before its price. A rule may always come before its
        terms, and a project before its cost. With `seen`, it raises ConflictError rather than
        write any value to a cell that has changed since that view of the data.
        """
        with self._session.drafting() as draft:
            edit = Edit(draft)
            yield edit
            if edit._discarded:
                return
            if seen is not None and seen._data is not draft.start:
                refuse_if_overtaken(draft, seen._data)
            broken = new_faults(draft.start, draft.data)
            if refused := [fault for fault in broken if fault.refuses_edit(unfinished)]:
                raise DataError(as_problems(draft.data, refused, {}))
            self._session.write(draft, description or edit._headline)

    def undo(self) -> str | None:
        """Takes back this Plan's own last edit, and describes it. None if there is none."""
        return self._session.undo()

    def redo(self) -> str | None:
        return self._session.redo()

    def undo_saved(self, *, user: str | None = None) -> HistoryEntry | None:
        """Takes back the plan file's last edit, whichever process made it. None if none is kept.

        It raises ConflictError if that edit is another user's. With `user` it takes back that
        user's last edit, unless a later change is in the way. It returns its entry in the history.
        """
        return self._session.reverse_saved(True, user)

    def redo_saved(self, *, user: str | None = None) -> HistoryEntry | None:
        """Makes again the edit that was last undone, by the rules of `undo_saved`."""
        return self._session.reverse_saved(False, user)

    @property
    def mappings(self) -> dict[str, str | None]:
        """The column and sheet names that imports were told of: what each stands for, or None."""
        return mappings.remembered(self._session.file)

    def forget_mappings(self, names: Iterable[str]) -> None:
        """The next import that meets one of these names asks about it again."""
        mappings.forget(self._session.file, names)

    def history(self, most: int | None = None) -> list[HistoryEntry]:
        """Everyone's edits, newest first."""
        return history.entries(self._session.file, most)

    def check(self) -> list[Problem]:
        return self._problems(self._session.current())

    def _problems(self, data: Snapshot) -> list[Problem]:
        return [*self._warnings, *as_problems(data, faults(data)), *data_warnings(data)]

    def solve(
        self,
        *,
        settings: Mapping[str, object] | None = None,
        time_limit: float | None = None,
        solver: Literal["auto", "cbc"] = "auto",
        regenerate: bool = False,
        explain: bool = True,
        progress: Callable[[str], None] | None = None,
        cancel: threading.Event | None = None,
    ) -> Result:
        """Solves the data as it is now, and stores the result.

        `settings` hold for this run alone, and its result is then not stored. `regenerate` starts
        from nothing. `explain` looks for the cause where there is no plan. `progress` is told
        each phase, and setting `cancel` stops the solve.
        """
        if solver not in ("auto", "cbc"):
            raise ValueError(f'solver must be "auto" or "cbc", not {solver!r}')
        control = SolveControl(time_limit, cancel or threading.Event(), progress, solver == "cbc")
        result = self._solving.solve(dict(settings or {}), regenerate, control)
        if explain:
            result.explanation = questions.explanation(self._solving, result, control)
        return result

    def explain(self, **control: Unpack[ControlOptions]) -> Explanation | None:
        """Why the data is infeasible or unbounded. None if it is neither."""
        timer = control_from(control)
        return questions.explanation(self._solving, self._current_result(timer), timer)

    def why(self, place: Place, **control: Unpack[ControlOptions]) -> str:
        """A sentence or two on a result, or on the result that a price or limit bears on."""
        timer = control_from(control)
        return questions.why(self._solving, self._current_result(timer), self._known(place), timer)

    def range(self, place: Place, **control: Unpack[ControlOptions]) -> Range:
        """The objective as a function of one number of the data."""
        data = self._session.current()
        return questions.range_of(self._solving, data, self._known(place), control_from(control))

    def lp(self, **control: Unpack[ControlOptions]) -> LinearProgram:
        """The variables and constraints, with their values if the results are current."""
        data = self._session.current()
        return questions.listing(self._solving, data, self.result, control_from(control))

    def _known(self, place: Place) -> Place:
        keys = place.to_json()["keys"] | ({"time": place.time} if place.time else {})
        return self.data.place(place.table, place.field or "", **keys)

    def _current_result(self, control: SolveControl) -> Result:
        result = self.result
        if result is None or result.stale:
            result = self._solving.solve({}, False, control)
        if result.status == "stopped" and result.objective is None:
            raise StoppedError(f"There is no answer. {result.reason}")
        if result.status == "invalid":
            raise DataError(result.problems)
        return result

    def export(
        self,
        destination: str | os.PathLike[str],
        *,
        force: bool = False,
        minimise: bool = False,
        decimal: DecimalMark = ".",
    ) -> None:
        """Writes, by the name: a folder of CSV files, an .xlsx workbook, or an .lp or .mps file.

        From base the tables hold all cases. From another case they hold its data alone.
        An .lp or .mps file maximises. With `minimise` it minimises the negated objective, for
        readers that ignore OBJSENSE. With `decimal=","`, CSV has decimal commas and semicolons.
        """
        from millplan.exchange.export import export_data  # slow to load, and seldom needed

        with self._session.file.lock:
            data = self._session.current()
            tree = self._session.case_tree() if self._session.case == BASE else CaseTree()
            cases = case_listings(tree)
        export_data(data, Path(destination), force, cases, minimise, decimal)

    @staticmethod
    def export_format(destination: str | os.PathLike[str], content: Content = "data") -> Format:
        """The format in which the "data", "results" or a "sweep" would be written under this name.

        It raises FileError for a name that the export would refuse, so ask before long work.
        """
        return export_format(Path(destination), content)

    def backup(self, destination: str | os.PathLike[str], *, force: bool = False) -> None:
        """Writes a consistent copy with the plan's permissions, even while others edit."""
        path = Path(destination)
        refuse_to_overwrite(path, force)
        if self.path and path.exists() and path.samefile(self.path):
            raise FileError(f"{path} is the plan itself. Choose another name for the copy.")
        self._session.file.copy_to(path)
