"""What commands print. Results go to standard output, and everything else to standard error."""

from __future__ import annotations

import contextlib
import json
import re
import shutil
import signal
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import click

import millplan

if TYPE_CHECKING:
    from millplan_tui.charts import Chart

EXIT = {
    "optimal": 0,
    "valid": 0,
    "invalid": 1,
    "usage": 2,
    "infeasible": 3,
    "unbounded": 4,
    "stopped": 5,
}
MOST_PROBLEMS = 200


def say(*lines: str) -> None:
    for line in lines:
        click.echo(millplan.printable(line))


def wrapped(paragraph: str) -> list[str]:
    """For a terminal. A pipe gets whole lines, which grep can find a name in."""
    if not sys.stdout.isatty():
        return [paragraph]
    indent = " " * (len(paragraph) - len(paragraph.lstrip()))
    width = min(100, shutil.get_terminal_size().columns - 1)
    return textwrap.wrap(paragraph, width, subsequent_indent=indent * 2) or [""]


def say_wrapped(paragraph: str) -> None:
    say(*wrapped(paragraph))


def tell(*lines: str) -> None:
    for line in lines:
        click.echo(millplan.printable(line), err=True)


def emit(report: dict[str, Any]) -> None:
    plain = "utf" not in (sys.stdout.encoding or "").lower()
    text = json.dumps(report, ensure_ascii=plain, allow_nan=False)
    click.echo(
        re.sub(
            "[\x7f-\x9f\u2028-\u202e\ud800-\udfff]", lambda found: f"\\u{ord(found[0]):04x}", text
        )
    )


def problem_lines(problems: Sequence[millplan.Problem]) -> list[str]:
    shown = sorted(problems, key=lambda each: each.severity)[:MOST_PROBLEMS]
    lines = [f"{each.severity}: {each}" for each in shown]
    if len(problems) > len(shown):
        lines.append(f"... and {len(problems) - len(shown):,} more. --json lists them all.")
    return lines


def in_json(problems: Iterable[millplan.Problem]) -> dict[str, Any]:
    return {"problems": [each.to_json() for each in problems]}


def done(as_json: bool, message: str, **report: Any) -> None:
    """The end of a command that changes something and has no other result."""
    if as_json:
        emit({"status": "done", "problems": [], **report})
    else:
        tell(message)


def table_lines(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    left: int = 1,
    texts: Container[int] = (),
) -> list[str]:
    """The first `left` columns and those in `texts` are words. Numbers are right-aligned."""
    from rich.cells import cell_len

    def text(cell: object) -> str:
        if isinstance(cell, float):
            return millplan.format_number(cell)
        return "-" if cell is None else millplan.printable(str(cell))

    grid = [[text(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*grid, strict=True)]

    def padded(column: int, cell: str) -> str:
        spare = " " * (widths[column] - cell_len(cell))
        return cell + spare if column < left or column in texts else spare + cell

    return ["  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in grid]


def say_csv(
    columns: Sequence[str], rows: Iterable[Sequence[object]], mark: Literal[".", ","]
) -> None:
    click.echo(millplan.format_csv(columns, rows, mark), nl=False)


def say_chart(chart: Chart) -> None:
    from rich.console import Console

    from millplan_tui.charts import draw
    from millplan_tui.terminal import locale_is_utf8, to_ascii

    plain = not locale_is_utf8()
    width = max(40, min(shutil.get_terminal_size().columns, 140))
    console = Console(width=width, highlight=False)
    say(chart.title)
    for line in draw(chart, width, 14, plain):
        if plain:
            line.plain = to_ascii(line.plain)
        line.rstrip()
        console.print(line, soft_wrap=True)


@contextlib.contextmanager
def watched() -> Iterator[dict[str, Any]]:
    """The `progress` and `cancel` arguments of long work: a line on a terminal, and Ctrl+C."""
    cancel, over, phase = threading.Event(), threading.Event(), ["starting"]
    painter = threading.Thread(target=_paint, args=(lambda: phase[0], over), daemon=True)

    def interrupt(*_: object) -> None:
        if cancel.is_set():
            raise KeyboardInterrupt
        cancel.set()

    on_main = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, interrupt) if on_main else None
    painter.start()
    try:
        yield {"progress": lambda text: phase.__setitem__(0, text), "cancel": cancel}
    finally:
        over.set()
        painter.join()
        if on_main:
            signal.signal(signal.SIGINT, usual)


def _paint(phase: Callable[[], str], over: threading.Event) -> None:
    began, painted = time.monotonic(), False
    while sys.stderr.isatty() and not over.wait(0.25):
        line = f"{millplan.printable(phase())}  {time.monotonic() - began:.0f} s  (Ctrl+C stops)"
        click.echo(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K", nl=False, err=True)
        painted = True
    if painted:
        click.echo("\r\x1b[K", nl=False, err=True)
