"""Writes the pages that follow from declarations, and the screenshot. Run it with `make docs`."""

import asyncio
import io
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rich.console import Console
from rich.segment import Segment, Segments
from rich.terminal_theme import TerminalTheme

import millplan
from millplan_tui.app import MillplanApp
from millplan_tui.commands import GROUPS, HELP_ORDER, key_name
from millplan_tui.state.plan_state import PlanState

DOCS = Path(__file__).parent
NOTICE = "<!-- Made by `make docs`. Edit docs/generate.py or the declarations, not this page. -->"
COLOURS = [(40, 44, 52), (224, 108, 117), (152, 195, 121), (229, 192, 123)]
COLOURS += [(97, 175, 239), (198, 120, 221), (86, 182, 194), (220, 223, 228)]


def table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield from (f"| {' | '.join(row)} |" for row in (columns, ["---"] * len(columns), *rows))
    yield ""


def tables_page() -> Iterator[str]:
    yield from ("# Tables", "", NOTICE, "")
    yield (
        "Only `times` and `materials` are required, and only the keys of any table. A blank `time`"
    )
    yield "means every period. [The model](model.md) says how rows are read, and"
    yield from (
        "† marks what stays out of sight until a plan uses it: see [extensions](extensions.md).",
        "",
    )
    for name, spec in millplan.TABLES.items():
        keys = ", ".join(f"`{each}`" for each in (*spec.key_columns, *["time"] * spec.timed))
        yield from (
            f"## {name}{' †' * spec.advanced}",
            "",
            spec.help + f" Keys: {keys}." * bool(keys),
            "",
        )
        rows = [
            (
                f"`{each.name}`{' †' * each.advanced}",
                each.kind.value,
                millplan.format_value(each, each.default),
                each.help,
            )
            for each in spec.fields
        ]
        yield from (
            table(("Column" if keys else "Key", "Takes", "Default", "Meaning"), rows)
            if rows
            else ()
        )
    yield from ("# Result tables", "", "Each has the keys of its data table, and `time`.", "")
    rows = [
        (
            f"`{name}`{' †' * results.advanced}" * (each is results.fields[0]),
            f"`{each.name}`",
            each.help,
        )
        for name, results in millplan.RESULT_TABLES.items()
        for each in results.fields
    ]
    yield from table(("Table", "Column", "Meaning"), rows)


def keys_page() -> Iterator[str]:
    yield from ("# Keys", "", NOTICE, "")
    yield "`?` shows this list in the app, without the keys that your plan has no use for yet."
    yield "`:` finds any command by a word."
    yield "Arrows, Page Up, Page Down, Home and End move."
    yield "[The app](../how-to/app.md) explains the screens."
    yield "On a cell that takes a number, a digit types. Elsewhere, and always after Escape, it"
    yield "goes to its screen. Further digits then go to screens too, until you press another key."
    yield ""
    for title in HELP_ORDER:
        rows = [
            (" ".join(f"`{key_name(key)}`" for key in each.keys), each.help)
            for each in GROUPS[title]
            if each.help
        ]
        yield from (f"## {title}", "")
        yield from table(("Key", "Does"), rows)


PAGES = {"reference/tables.md": tables_page, "reference/keys.md": keys_page}


async def screenshot() -> str:
    """The steel example's Plan screen."""
    with tempfile.TemporaryDirectory() as folder:
        plan = millplan.new(Path(folder) / "steel.plan", example="steel")
        app = MillplanApp(lambda ui: ui.open_plan(PlanState(plan)))
        os.environ["XDG_STATE_HOME"] = folder  # for the bookmark that closing leaves
        async with app.run_test(size=(104, 30)) as pilot:
            await pilot.press("s")
            await app.steps.join()
            while app.jobs.running or app.session.tables.busy:
                await pilot.pause(0.05)
            await pilot.press("down")
            await app.steps.join()
            await pilot.pause()
            lines = app.screen._compositor.render_strips()
    console = Console(record=True, width=104, file=io.StringIO(), color_system="standard")
    console.print(Segments(each for line in lines for each in (*line, Segment.line())))
    theme = TerminalTheme(COLOURS[0], COLOURS[7], COLOURS)
    drawing = console.export_svg(title="millplan demo", theme=theme, unique_id="shot")
    drawing = drawing.replace(
        "Fira Code, monospace", "DejaVu Sans Mono, Menlo, Consolas, monospace"
    )
    drawing = drawing.replace("<svg ", '<svg xml:space="preserve" ', 1)
    return re.sub(r"\s*@font-face \{.*?\}", "", drawing, flags=re.DOTALL)


if __name__ == "__main__":
    for name, page in PAGES.items():
        (DOCS / name).write_text("\n".join(page()), encoding="utf-8")
    (DOCS / "screenshot.svg").write_text(asyncio.run(screenshot()), encoding="utf-8")
