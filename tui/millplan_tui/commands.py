"""The one table of commands. Bindings, footer, help, palette and the keys page come from it.

Every command has a plain key or none, so that tmux and any terminal can deliver it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from textual.binding import Binding

from millplan_tui.actions import (
    adding,
    cases,
    committing,
    comparing,
    editing,
    files,
    hedging,
    navigation,
    objectives,
    questions,
    records,
    refining,
    reporting,
    rolling,
    saving,
    solving,
    steadying,
    sweeping,
    view,
)
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.introduction import INTRODUCTION
from millplan_tui.pages.commitments import has_commitments
from millplan_tui.screens.catalogue import OUTLINES
from millplan_tui.state.jobs import NOTICEABLE
from millplan_tui.state.outline import Outline
from millplan_tui.styles import BAD
from millplan_tui.vocabulary import glossary

Test = Callable[[Session], object]


@dataclass(frozen=True)
class Command:
    name: str
    keys: tuple[str, ...]
    help: str
    run: Callable[[Session], object]
    applies: Test = lambda _: True
    footer: Test | bool = False  # when the footer shows it
    listed: bool = True  # in the palette
    label: Callable[[Session], str] | None = None  # in the footer, in place of its name
    in_use: Test = lambda _: True  # if not, help and the palette leave it out until M


def _has_record(session: Session) -> object:
    return records.record_at_cursor(session)


def _in_grid(session: Session) -> bool:
    return not session.position.on_list


def _on_names(session: Session) -> bool:
    return bool(session.grid.page.adds) and not editing.can_edit(session)


def _adds_rows(session: Session) -> object:
    return session.grid.page.adds or session.grid.page.adds_at


def _busy(session: Session) -> object:
    return session.ui.jobs.running and session.ui.jobs.running.elapsed > NOTICEABLE


def _steps(session: Session) -> bool:
    return session.position.grid.page.steps


def _has_cases(session: Session) -> bool:
    return session.has_cases


def _screen(screen: Outline) -> Command:
    return Command(
        screen.name,
        (screen.key,),
        f"{screen.name}: {screen.about}",
        lambda session: session.nav.show(screen.name),
        lambda session: not editing.digits_type(session),
    )


def _typing(first: str) -> Command:
    """A key that opens the cell under the cursor, with that character in it."""
    run = partial(editing.begin_number, first=first)
    applies = editing.digits_type if first in "123456789" else editing.takes_number
    return Command(f"type {first}", (first,), "", run, applies, listed=False)


def _cursor(
    name: str, key: str, run: Callable[..., object], *arguments: int, **options: bool
) -> Command:
    return Command(
        name, (key,), "", lambda session: run(session, *arguments, **options), listed=False
    )


_ARROWS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}

# fmt: off
GROUPS: dict[str, list[Command]] = {
    "Cases": [
        Command("case", ("k",), "Switch to another what-if case, or make one", cases.choose),
        Command("add case", ("a",), "", cases.add, cases.on_cases, footer=True, listed=False),
        Command("rename case", ("r",), "", cases.rename, cases.on_cases, listed=False),
        Command("delete case", ("d",), "", cases.delete, cases.on_cases, footer=True,
                listed=False),
        Command("mark", ("space",), "In the list of cases: mark one for Compare",
                cases.mark, cases.on_cases, footer=_has_cases, in_use=_has_cases),
        Command("compare with plan", ("(",), "What has changed since an older plan file",
                comparing.choose_older),
        Command("revert", ("z",), "Give the cell its parent case's value again",
                cases.revert, cases.in_a_case, in_use=_has_cases),
        Command("promote", ("P",), "Make the case's data its parent's",
                cases.promote, cases.in_a_case, in_use=_has_cases),
        Command("outlays", ("O",), "What the case costs, for Appraise",
                cases.set_outlays, cases.in_a_case, in_use=_has_cases),
        Command("futures", ("#",), "On a number: make a low, a likely and a high case of it",
                hedging.add_futures, editing.takes_number),
        Command("hedge", ("Q",), "What to do now, when any of several cases may come",
                hedging.choose),
        Command("commit hedge", ("=",), "On the Hedge tab: make its decisions commitments",
                hedging.commit, hedging.on_hedge, in_use=_has_cases),
        Command("sweep", ("W",), "On a number, or several: solve at many values of it",
                sweeping.sweep, editing.takes_number),
        Command("export sweep", ("X",), "On the Sweep tab: write it as CSV",
                sweeping.export_sweep, sweeping.showing_sweep,
                in_use=lambda session: session.answers.sweep),
        Command("refine", ("N",), "On Times: split the period into a new plan",
                refining.refine, records.on_periods),
    ],
    "Editing": [
        Command("edit", ("enter", "f2"), "Type over the cell or selection: 563, +5%",
                editing.enter, editing.can_edit,
                footer=lambda session: not editing.digits_type(session)),
        Command("clear", ("delete", "backspace"), "Clear the cell, so that it inherits",
                editing.clear, editing.can_edit),
        Command("switch", ("space",), "Flip yes and no, or a link in this period",
                editing.toggle, editing.can_edit),
        Command("select", ("v",), "Select a block (or hold Shift)", editing.select, _in_grid),
        Command("fill right", ("R", "ctrl+r"), "Copy the value to the periods on its right",
                editing.fill_right, editing.can_edit),
        Command("copy", ("y",), "Copy cells, also to your own computer", editing.copy),
        Command("paste", ("p",), "Paste copied cells (or use the terminal's paste)",
                editing.paste, editing.can_edit),
        Command("undo", ("u", "ctrl+z"), "Undo your last edit",
                saving.undo, footer=editing.can_edit),
        Command("redo", ("U", "ctrl+y"), "Redo it", saving.redo),
    ],
    "Records": [
        Command("add", ("a",), "Add one more of what the cursor is in", adding.add,
                adding.what_adds, footer=_adds_rows, label=adding.add_label),
        Command("rename", ("r",), "Rename it; every link is kept",
                records.rename, _has_record, _on_names),
        Command("duplicate", ("c",), "Make a copy of it", records.duplicate, _has_record),
        Command("delete", ("d",), "Delete it, after seeing what goes with it",
                records.delete, _has_record, _on_names),
        Command("insert", ("i",), "Insert periods before this one", adding.insert_periods,
                records.on_periods, footer=True),
        Command("move earlier", ("{",), "Move this period up",
                partial(records.move_period, step=-1), records.on_periods),
        Command("move later", ("}",), "Move this period down",
                partial(records.move_period, step=1), records.on_periods),
    ],
    "Solving": [
        Command("solve", ("s",), "Find the best plan", solving.solve, footer=True),
        Command("regenerate", ("S",), "Generate the LP afresh, and solve it from nothing",
                partial(solving.solve, regenerate=True)),
        Command("stop", ("x", "ctrl+c"), "Stop the solve or search that is running", solving.stop,
                footer=_busy),
        Command("mode", ("m",), "Data, Optimal (the plan), or Update (both, live)",
                view.next_mode,
                footer=lambda session: session.position.screen.name != "Plan"),
        Command("objective", ("T",), "Choose what to optimise", objectives.choose),
        Command("accept", ("Y",), "Accept this plan, so that later solves stay near it",
                steadying.accept),
        Command("steady", ("%",), "Give up some profit for a plan that changes less",
                steadying.choose_share, in_use=lambda session: session.plan.steady.accepted),
        Command("closing stock", ("&",), "End with the opening stock, where the plan runs it down",
                steadying.keep_closing_stock),
        Command("problems", ("!",), "What is wrong, and why there is no plan",
                navigation.show_problems),
        Command("commit", ("=",), "On the plan: hold this decision, or the selection, as planned",
                committing.commit, committing.can_commit),
        Command("release", ("delete", "backspace"), "On the plan: release what is committed here",
                committing.release, committing.can_release, footer=True, in_use=has_commitments),
        Command("commit periods", ("V",), "Commit everything up to a period, or release all",
                committing.choose_periods),
        Command("why", ("w",), "Why this result is what it is", questions.why,
                questions.place_asked,
                footer=lambda session: session.position.grid.page.has_results),
        Command("range", ("e",), "Explore how profit depends on this number", questions.explore,
                questions.number_asked, footer=editing.can_edit),
    ],
    "Moving": [
        *map(_screen, OUTLINES),
        Command("next screen", ("]",), "The next screen, also from a number",
                lambda session: session.nav.step_screen(1)),
        Command("previous screen", ("[",), "The previous screen",
                lambda session: session.nav.step_screen(-1)),
        *map(_typing, "0123456789+-.="),
        Command("open", ("enter",), "Open the record, or go where the row leads", editing.enter,
                lambda session: not editing.can_edit(session),
                footer=lambda session: session.grid.cell.action or session.grid.cell.link),
        Command("next tab", ("tab",), "The screen's next tab",
                lambda session: session.nav.step_tab(1), footer=True),
        Command("previous tab", ("shift+tab",), "Its previous tab",
                lambda session: session.nav.step_tab(-1)),
        Command("next period", (">",), "The next period",
                partial(navigation.step_period, step=1), footer=_steps),
        Command("previous period", ("<",), "The previous period",
                partial(navigation.step_period, step=-1)),
        Command("go to period", ("t",), "Choose a period", view.choose_period),
        Command("next record", ("J",), "The next record, staying in this cell",
                partial(navigation.step_record, step=1),
                lambda session: session.position.screen.records),
        Command("previous record", ("K",), "The previous record",
                partial(navigation.step_record, step=-1),
                lambda session: session.position.screen.records),
        Command("first row", ("^", "ctrl+home"), "The first row",
                partial(navigation.to_last_row, direction=-1)),
        Command("last row", ("G", "ctrl+end"), "The last row",
                partial(navigation.to_last_row, direction=1)),
        Command("jump", ("j",), "Jump from a name to its record", navigation.jump,
                footer=lambda session: session.grid.cell.link),
        Command("back", ("b",), "Come back from a jump",
                navigation.back, footer=lambda session: session.nav.trail),
        Command("out", ("escape",),
                "Drop the selection or filter, or go to the list; then digits go to screens",
                navigation.escape, listed=False),
        *(_cursor(way, way, navigation.move, *step) for way, step in _ARROWS.items()),
        *(_cursor(f"select {way}", f"shift+{way}", navigation.move, *step, select=True) for way,
                step in _ARROWS.items()),
        _cursor("page up", "pageup", navigation.page, -1),
        _cursor("page down", "pagedown", navigation.page, 1),
        _cursor("home", "home", navigation.to_end, -1),
        _cursor("end", "end", navigation.to_end, 1),
    ],
    "Looking": [
        Command("chart", ("g",), "A large chart of this row, or a small one again",
                view.resize_chart, footer=_in_grid),
        Command("lines or bars", ("l",), "Switch the chart between lines and bars",
                view.switch_chart_kind),
        Command("find", ("/",), "Find a row by name", view.find, footer=True),
        Command("find next", ("n",), "Find the next one", view.find_next),
        Command("filter", ("f",), "Show only some rows", view.narrow),
        Command("sort", ("o",), "Order the rows by this column", view.sort),
        Command("field", ("*",), "This field for all records and periods", view.across_records),
        Command("opening stock", ("@",), "The opening stock of all materials",
                view.show_opening_stock),
        Command("fold list", ("|",), "Fold the list away for more periods, or bring it back",
                view.fold_list, lambda session: session.position.screen.records),
        Command("more fields", ("M",), "Show shelf life, orders, set-ups, conversions and the rest",
                view.switch_all_fields),
        Command("zero rows", ("h",), "Show the plan's rows that are all zero, or hide them",
                view.switch_idle_rows, lambda session: session.grid.page.idle.rows),
        Command("more figures", ("space",), "On Plan: show a record's other figures, or fewer",
                view.switch_all_figures, lambda session: session.grid.page.folds),
        Command("money", ("$",), "Show nominal or discounted money",
                view.switch_money, in_use=lambda session: session.data.settings["interest_rate"]),
    ],
    "Files": [
        Command("open a plan", ("ctrl+o",), "A recent plan, an example, or a new one",
                lambda session: files.start(session.ui, switching=True)),
        Command("import", ("I",), "Update or replace data from a workbook or CSV",
                files.import_into),
        Command("export data", ("E",), "Write the data as a workbook, CSV or an LP file",
                files.export_data),
        Command("export results", ("X",), "Write the results as a workbook or CSV",
                files.export_results),
        Command("report", ("L",), "Write a report to print or pass on: HTML, workbook, text",
                reporting.write_report),
        Command("roll", (")",), "Roll forward: a new plan that starts a period later",
                rolling.roll),
        Command("save as", ("ctrl+s",), "Copy the plan, and go on in the copy", files.save_as),
        Command("more", (":", "ctrl+p"), "Search all commands",
                lambda session: palette(session), footer=True, listed=False),
        Command("help", ("?", "f1"), "This list", lambda session: show_help(session), footer=True),
        Command("quit", ("q", "ctrl+q"), "Quit. Everything is saved already",
                lambda session: session.ui.exit(), footer=True),
    ],
}
# fmt: on
COMMANDS = [command for group in GROUPS.values() for command in group]
"""Where several have one key, the first that applies runs."""
BY_ID = {command.name: command for command in COMMANDS}
HELP_ORDER = ("Solving", "Editing", "Moving", "Looking", "Records", "Cases", "Files")

_KEY_NAMES = {"escape": "esc", "delete": "del"}
_FOOTER_FIRST = (
    "stop",
    "edit",
    "open",
    "next period",
    "solve",
    "mode",
    "add",
    "add case",
    "release",
    "why",
    "next tab",
    "back",
)


def key_name(key: str) -> str:
    return _KEY_NAMES.get(key, key)


def bindings() -> Iterator[Binding]:
    """Textual runs the first binding of a key that applies. The last says that none does."""
    for action in ("command", "refuse"):
        for each in COMMANDS:
            if action == "command" or each.help:
                yield Binding(",".join(each.keys), f"{action}({each.name!r})", show=False)
    yield Binding("ctrl+q", "quit", show=False, priority=True)  # also from a dialog


def command_for(session: Session, key: str) -> Command | None:
    return next((each for each in COMMANDS if key in each.keys and each.applies(session)), None)


def footer_keys(session: Session) -> list[tuple[str, str]]:
    shown = [
        each
        for each in COMMANDS
        if each.footer
        and command_for(session, each.keys[0]) is each
        and (each.footer is True or each.footer(session))
    ]
    rank = {name: rank for rank, name in enumerate(_FOOTER_FIRST)}
    shown.sort(key=lambda each: rank.get(each.name, len(rank)))
    digits = (
        [("0-9", "type"), ("[ ]", "screens")]
        if editing.digits_type(session)
        else [("1-9 [ ]", "screens")]
    )
    labels = (
        each.label(session) if each.label else each.name.removesuffix(" tab") for each in shown
    )
    keys = (key_name(each.keys[0]) for each in shown)
    return [*digits, *zip(keys, labels, strict=True)]


def palette(session: Session) -> None:
    """It lists what applies here and is in use. Typing finds the rest too."""
    listed = [each for title in HELP_ORDER for each in GROUPS[title] if each.listed]

    def applies(command: Command) -> bool:
        return command.keys[0].isdigit() or command_for(session, command.keys[0]) is command

    def choice(command: Command) -> Choice:
        label = f"{command.name:<16} {command.help.removeprefix(f'{command.name}: ')}"
        if applies(command):
            return Choice(label, partial(command.run, session), key_name(command.keys[0]))
        said = f'"{command.name}" does not apply here. {command.help}.'
        return Choice(label, partial(session.say, said, BAD), "not here")

    shown = [each for each in listed if applies(each) and _is_in_sight(session, each)]

    def others(text: str) -> list[Choice]:
        rest = (choice(each) for each in listed if each not in shown)
        return [each for each in rest if each.has_words(text)]

    session.ui.ask(Picker("Commands", list(map(choice, shown)), others))


def _is_in_sight(session: Session, command: Command) -> bool:
    return session.options.all_fields or bool(command.in_use(session))


def show_help(session: Session) -> None:
    lines = [INTRODUCTION]
    for title in HELP_ORDER:
        group = [each for each in GROUPS[title] if each.help and _is_in_sight(session, each)]
        lines += ["", f"# {title}"]
        lines += [f"{key_name(each.keys[0]):<10}{each.help}" for each in group]
    lines += ["", "# Names in files and commands"]
    lines += [f"{label:<18} {name}" for label, name in glossary(session.has_use_for)]
    if not session.options.all_fields:
        lines += ["", "After M, this also lists the keys and names that this plan has no use for."]
    session.ui.read("Help", "\n".join(lines))
