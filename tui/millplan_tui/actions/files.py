"""Opening, making, importing and exporting plans from inside the app."""

import contextlib
import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal

import millplan
from millplan import Imported, Plan, PlanError
from millplan_tui.actions import solving
from millplan_tui.actions.importing import Answers, Import, ask_mode
from millplan_tui.actions.session import Session, Shell
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.export_prompt import ExportPrompt
from millplan_tui.dialogs.path_prompt import PathPrompt
from millplan_tui.dialogs.picker import Choice, Picker, StartPicker
from millplan_tui.state.bookmarks import Bookmark, save_bookmark
from millplan_tui.state.jobs import Job
from millplan_tui.state.plan_state import PlanState
from millplan_tui.state.recent import recent_plans, remember_plan
from millplan_tui.termination import example_path


def start(ui: Shell, switching: bool = False) -> None:
    """Offers recent plans, the examples and a new plan. `switching` is for when one is open."""
    home = os.path.expanduser("~")
    recent = [
        Choice(path.name, partial(open_path, ui, path), str(path.parent).replace(home, "~", 1))
        for path in recent_plans()
    ]
    examples = [
        Choice(f"Example: {name}", partial(open_example, ui, name), "a scratch copy")
        for name in millplan.examples()
    ]
    own = [
        Choice("New plan", partial(new, ui), "begin with nothing"),
        Choice(
            "Open or import a file",
            partial(_ask_source, ui),
            "a plan, a workbook or a folder of CSV",
        ),
    ]
    choices = recent + examples + own
    if switching:
        ui.ask(Picker("Open a plan", choices))
    else:
        choices.append(Choice("Quit", ui.exit))
        ui.ask(StartPicker("Recent plans, examples, or a new plan", choices))


def adopt(ui: Shell, plan: Plan, keep_case: bool = False) -> None:
    """Shows a plan where it was left. With `keep_case`, in the case that it is in now."""
    ui.open_plan(PlanState(plan)).resume(keep_case)
    if plan.path:
        remember_plan(plan.path)


def adopt_new(ui: Shell, path: Path, plan: Plan) -> None:
    """An earlier file of that name may have left a bookmark, which does not apply."""
    ui.open_plan(PlanState(plan))
    remember_plan(path)


def open_path(ui: Shell, path: Path) -> None:
    if millplan.is_scenario(path):
        offer_import(ui, path)
    else:
        adopt(ui, millplan.open(path))


def open_example(ui: Shell, name: str) -> None:
    with contextlib.ExitStack() as folder:
        plan = millplan.new(folder.enter_context(example_path()), example=name)
        state = PlanState(plan, scratch=True, cleanup=folder.pop_all().close)
    solving.solve(ui.open_plan(state))


def _ask_source(ui: Shell) -> None:
    ui.ask(
        PathPrompt(
            "Open or import",
            partial(open_path, ui),
            note="A plan file, a workbook or a folder of CSV files.",
        )
    )


def new(ui: Shell) -> None:
    def submit(path: Path) -> None:
        _refuse_existing(path)
        adopt_new(ui, path, millplan.new(path))

    ui.ask(PathPrompt("New plan", submit, "my.plan", "The file to keep it in."))


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise PlanError(f"{path} exists already. Choose another name.")


def offer_import(ui: Shell, source: Path, mappings: Answers | None = None, **reading: Any) -> None:
    """`mappings` and `reading` are as for `millplan.import_data`."""

    def done(path: Path, imported: Imported) -> None:
        adopt_new(ui, path, millplan.open(path))
        ui.status.say(f"Imported {source} into {path}. Press s to solve it.")
        if imported.warnings:
            ui.read("Imported, with warnings", "\n".join(map(str, imported.warnings)))

    def submit(path: Path) -> None:
        _refuse_existing(path)
        ui.status.say("Importing…")
        call = partial(millplan.import_data, source, path, **reading)
        Import(ui, call, partial(done, path), mappings or {}).run()

    note = "The app works on a plan file, and leaves the scenario as it is. Import it into:"
    ui.ask(
        PathPrompt(
            f"Import {source.resolve().name}?", submit, f"{source.resolve().stem}.plan", note
        )
    )


def import_into(session: Session) -> None:
    def choose(source: Path) -> None:
        if not source.exists():
            raise PlanError(f"There is no file or folder {source}. Tab completes a name.")
        ask_mode(session, source)

    note = "A workbook, a CSV file or a folder of them."
    ask_source = partial(session.ui.ask, PathPrompt("Import into this plan", choose, note=note))
    if session.options.refused_import is None:
        ask_source()
        return
    source, again = session.options.refused_import

    def go_on(action: Callable[[], object]) -> None:
        session.options.refused_import = None
        action()

    choices = [
        Choice(f"Try {source.name} again", partial(go_on, again), "with the same answers"),
        Choice("Start afresh", partial(go_on, ask_source), "with any file"),
    ]
    session.ui.ask(Picker("Import into this plan", choices))


def ask_destination(
    ui: Shell,
    title: str,
    suggested: str,
    note: str,
    write: Callable[..., object],
    then: Callable[[Path], object] | None = None,
) -> None:
    ui.ask(PathPrompt(title, partial(_write, ui, write, then), suggested, note))


def ask_export(
    ui: Shell,
    content: Literal["data", "results", "sweep"],
    suggested: str,
    note: str,
    export: Callable[..., object],
) -> None:
    def submit(path: Path, decimal: str) -> None:
        Plan.export_format(path, content)  # refuses while the name can still be mended
        _write(ui, partial(export, decimal=decimal), None, path)

    ui.ask(ExportPrompt(f"Export the {content}", submit, suggested, note))


def _write(
    ui: Shell, write: Callable[..., object], then: Callable[[Path], object] | None, path: Path
) -> None:
    def done(_: Any) -> None:
        if then:
            then(path)
        ui.status.say(f"Wrote {path.name}, in {path.absolute().parent}.")

    def run(force: bool) -> None:
        ui.jobs.submit(Job("Writing", lambda **_: write(path, force=force), done))

    if path.exists():
        ui.ask(Confirm("Overwrite?", f"{path} exists already.", "overwrite it", partial(run, True)))
    else:
        run(False)


def _stem(session: Session) -> str:
    return session.plan.path.stem if session.plan.path else "plan"


def stem_with_case(session: Session) -> str:
    case = re.sub(r"\W+", "-", session.data.case)[:40]
    return _stem(session) if session.data.case == "base" else f"{_stem(session)}-{case}"


def export_data(session: Session) -> None:
    note = "A workbook (.xlsx), a folder for CSV files, or the LP itself (.lp, .mps)."
    if session.data.case != "base":
        note += (
            f" It will hold the data of {session.data.case} alone. Export from base for all cases."
        )
    ask_export(session.ui, "data", f"{stem_with_case(session)}.xlsx", note, session.plan.export)


def export_results(session: Session) -> None:
    if session.result is None or not session.state.has_plan or session.stale:
        raise PlanError("There are no current results to export. Press s to solve first.")
    note = "A workbook (.xlsx), or a folder for CSV files."
    ask_export(
        session.ui,
        "results",
        f"{stem_with_case(session)}-results.xlsx",
        note,
        session.result.export,
    )


def save_as(session: Session) -> None:
    def go_on(path: Path) -> None:
        save_bookmark(path, Bookmark(session.data.case, session.nav.spot))
        adopt(session.ui, millplan.open(path, case=session.data.case), keep_case=True)

    note = "Edits are saved as you make them. This copies the plan, and goes on in the copy."
    ask_destination(
        session.ui,
        "Save as",
        f"{_stem(session)}-copy.plan",
        note,
        session.plan.backup,
        go_on,
    )
