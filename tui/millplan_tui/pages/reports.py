"""A study's report as a page."""

import re
from collections.abc import Callable
from typing import Any

from millplan import PlanError
from millplan_tui import studies
from millplan_tui.state.page import Cell, Column, Heading, Note, Page, notice
from millplan_tui.state.view import View
from millplan_tui.text import wrap
from millplan_tui.vocabulary import in_screen_words


def report_page(view: View, report: studies.Report, stale: bool = False) -> Page:
    items = [
        Heading(each) if isinstance(each, str) else row for row, each in enumerate(report.lines)
    ]
    # Notes stand under a last heading if there is one, and else where they cannot be missed.
    below = bool(items) and isinstance(items[-1], Heading)
    texts = [
        line
        for note in report.notes
        for line in wrap(in_screen_words(note), view.options.width - 4)
    ]
    notes = [Note(text, number, "" if below else "yellow") for number, text in enumerate(texts)]

    def cell(row: int, column: int) -> Cell:
        line = report.lines[row]
        assert isinstance(line, studies.Line)
        text = in_screen_words(line.cells[column]) if column < len(line.cells) else ""
        figure = text.replace(",", "").removesuffix("%")
        number = (
            float(figure) if column and re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?", figure) else None
        )
        return Cell(text, "dim italic strike" if stale and column else "", number, link=line.link)

    return Page(
        [Column(title, names=not index, widest=26) for index, title in enumerate(report.columns)],
        [*items, *notes] if below else [*notes, *items],
        cell,
        chart=lambda *_: report.chart,
        note="STALE: the data has changed since" if stale else "",
    )


def study_page(
    view: View,
    name: str,
    work: Callable[..., Any],
    report: Callable[[Any], studies.Report],
    about: object,
) -> Page:
    found = view.answers.get(name, work, (view.data, about))
    if found is None or isinstance(found, PlanError):
        return notice(in_screen_words(str(found)) if found else f"{name}…")
    return report_page(view, report(found))
