"""Printing a study, and the status that its solves come to."""

from __future__ import annotations

import math
import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from millplan_tui.cli.output import (
    say,
    say_chart,
    say_wrapped,
    table_lines,
    wrapped,
)

if TYPE_CHECKING:
    from millplan_tui.studies import Report

NARROWEST_LABELS = 16


def say_report(report: Report) -> None:
    from millplan_tui.terminal import locale_is_utf8, to_ascii

    wide = len(report.columns)
    rows = [
        [*each.cells, *[""] * wide][:wide] for each in report.lines if not isinstance(each, str)
    ]
    room = _room_for_labels(report.columns, rows)
    fitting = [[label if len(label) <= room else "", *cells] for label, *cells in rows]
    table = iter(table_lines(report.columns, fitting))
    lines = [next(table)] if rows else []
    for each in report.lines:
        if isinstance(each, str):
            lines += ["", *wrapped(f"{each[:1].upper()}{each[1:]}")]
        else:
            lines += [*(label for label in each.cells[:1] if len(label) > room), next(table)]
    bars = any("│" in line for line in lines) and not locale_is_utf8()
    say(*(map(to_ascii, lines) if bars else lines))
    for note in report.notes:
        say_wrapped(note)
    if report.chart:
        say("")
        say_chart(report.chart)


def _room_for_labels(columns: Sequence[str], rows: list[list[str]]) -> float:
    """A longer label gets a line of its own, if the table then fits the terminal."""
    figures = table_lines(["", *columns[1:]], [["", *cells] for _, *cells in rows])
    room = shutil.get_terminal_size().columns - max(map(len, figures))
    return room if sys.stdout.isatty() and room >= NARROWEST_LABELS else math.inf


def worst(statuses: Iterable[str]) -> str:
    return next((each for each in statuses if each != "optimal"), "optimal")
