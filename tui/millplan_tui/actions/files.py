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
from millplan_tui.background import Task
from millplan_tui.desk import Desk
from millplan_tui.recent import recent_plans, remember_plan
from millplan_tui.termination import example_path
from millplan_tui.widgets.dialogs import Choice, Confirm, Picker
from millplan_tui.widgets.path_prompt import PathPrompt

MOST_LISTED = 200


def start(desk: Desk) -> None:
    """The start screen."""
    home = os.path.expanduser("~")
    recent = [
        Choice(path.name, partial(open_path, desk, path), str(path.parent).replace(home, "~", 1))
        for path in recent_plans()
    ]
    examples = [
        Choice(f"Example: {name}", partial(open_example, desk, name), "a scratch copy")
        for name in millplan.examples()
    ]
    own = [
        Choice("New plan", partial(new, desk), "begin with nothing"),
        Choice(
            "Open or import a file",
            partial(_ask_source, desk),
            "a plan, a workbook or a folder of CSV",
        ),
        *[Choice("Quit", desk.host.exit)] * (not desk.is_open),
    ]
    desk.dialog = Picker(
        "Open a plan" if desk.is_open else "Recent plans, examples, or a new plan",
        recent + examples + own,
    )
    desk.dialog.quits = not desk.is_open


def adopt(desk: Desk, plan: Plan) -> None:
    desk.open(plan)
    if plan.path:
        remember_plan(plan.path)


def open_path(desk: Desk, path: Path) -> None:
    if millplan.is_scenario(path):
        offer_import(desk, path)
    else:
        adopt(desk, millplan.open(path))


def open_example(desk: Desk, name: str) -> None:
    with contextlib.ExitStack() as folder:
        plan = millplan.new(folder.enter_context(example_path()), example=name)
        desk.open(plan, scratch=True, cleanup=folder.pop_all().close)
    solving.solve(desk)


def _ask_source(desk: Desk) -> None:
    desk.dialog = PathPrompt(
        "Open or import",
        partial(open_path, desk),
        note="A plan file, a workbook or a folder of CSV files.",
    )


def new(desk: Desk) -> None:
    def submit(path: Path) -> None:
        _refuse_existing(path)
        adopt(desk, millplan.new(path))

    desk.dialog = PathPrompt("New plan", submit, "my.plan", "The file to keep it in.")


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise PlanError(f"{path} exists already. Choose another name.")


def offer_import(desk: Desk, source: Path) -> None:
    def done(path: Path, imported: Imported) -> None:
        adopt(desk, millplan.open(path))
        desk.say(f"Imported {source} into {path}. Press s to solve it.")
        if imported.warnings:
            desk.read("Imported, with warnings", "\n".join(map(str, imported.warnings)))

    def submit(path: Path) -> None:
        _refuse_existing(path)
        desk.say("Importing…")
        desk.background.submit(
            Task("Importing", lambda **_: millplan.import_data(source, path), partial(done, path))
        )

    note = "The app works on a plan file, and leaves the scenario as it is. Import it into:"
    desk.dialog = PathPrompt(
        f"Import {source.resolve().name}?", submit, f"{source.resolve().stem}.plan", note
    )


def import_into(desk: Desk) -> None:
    def choose(source: Path) -> None:
        if not source.exists():
            raise PlanError(f"There is no file or folder {source}. Tab completes a name.")
        desk.dialog = Picker(
            f"Import {source.name}",
            [
                Choice(
                    "Update",
                    partial(_preview, desk, source, "update"),
                    "merge its rows; blanks change nothing",
                ),
                Choice(
                    "Replace",
                    partial(_preview, desk, source, "replace"),
                    "all the data, after a backup",
                ),
            ],
        )

    desk.dialog = PathPrompt(
        "Import into this plan", choose, note="A workbook, a CSV file or a folder of them."
    )


def _preview(desk: Desk, source: Path, mode: Literal["update", "replace"]) -> None:
    plan = desk.plan

    def run(dry_run: bool, then: Callable[[Imported], object]) -> None:
        desk.background.submit(
            Task(
                "Importing",
                lambda **_: millplan.import_data(source, plan, mode=mode, dry_run=dry_run),
                then,
            )
        )

    def ask(trial: Imported) -> None:
        lines = [f"Warning: {each}" for each in trial.warnings] + list(
            map(str, trial.differences[:MOST_LISTED])
        )
        if trial.differences:
            desk.offer(
                Confirm(
                    f"Changes: {len(trial.differences):,}",
                    "\n".join(lines),
                    "import",
                    partial(run, False, done),
                )
            )
        else:
            desk.read("Nothing to import", "\n".join([*lines, "It would change nothing."]))

    def done(imported: Imported) -> None:
        desk.refresh()
        backup = f" The plan as it was is in {imported.backup}." if imported.backup else ""
        count = len(imported.differences)
        desk.say(f"Imported {source.name}. Changes: {count:,}. u undoes it.{backup}")
        solving.keep_up(desk)

    run(True, ask)


def ask_destination(
    desk: Desk,
    title: str,
    suggested: str,
    note: str,
    write: Callable[..., object],
    then: Callable[[Path], object] | None = None,
) -> None:
    def run(path: Path, force: bool) -> None:
        def done(_: Any) -> None:
            if then:
                then(path)
            desk.say(f"Wrote {path}.")

        desk.background.submit(Task("Writing", lambda **_: write(path, force=force), done))

    def submit(path: Path) -> None:
        if path.exists():
            desk.dialog = Confirm(
                "Overwrite?", f"{path} exists already.", "overwrite it", partial(run, path, True)
            )
        else:
            run(path, False)

    desk.dialog = PathPrompt(title, submit, suggested, note)


def _stem(desk: Desk) -> str:
    return desk.plan.path.stem if desk.plan.path else "plan"


def _stem_with_case(desk: Desk) -> str:
    case = re.sub(r"\W+", "-", desk.data.case)[:40]
    return _stem(desk) + f"-{case}" * (desk.data.case != "base")


def export_data(desk: Desk) -> None:
    note = "A workbook (.xlsx), a folder for CSV files, or the LP itself (.lp, .mps)."
    if desk.data.case != "base":
        note += f" It will hold the data of {desk.data.case} alone. Export from base for all cases."
    ask_destination(
        desk, "Export the data", f"{_stem_with_case(desk)}.xlsx", note, desk.plan.export
    )


def export_results(desk: Desk) -> None:
    if desk.result is None or not desk.has_plan or desk.stale:
        raise PlanError("There are no current results to export. Press s to solve first.")
    note = "A workbook (.xlsx), or a folder for CSV files."
    ask_destination(
        desk,
        "Export the results",
        f"{_stem_with_case(desk)}-results.xlsx",
        note,
        desk.result.export,
    )


def save_as(desk: Desk) -> None:
    note = "Edits are saved as you make them. This copies the plan, and goes on in the copy."
    ask_destination(
        desk,
        "Save as",
        f"{_stem(desk)}-copy.plan",
        note,
        desk.plan.backup,
        partial(open_path, desk),
    )
