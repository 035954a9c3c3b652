"""What-if cases, and the studies that go with them."""

from dataclasses import replace
from functools import partial
from typing import Any

import millplan
from millplan_tui import studies
from millplan_tui.charts import Chart
from millplan_tui.older_plan import changes_report
from millplan_tui.pages.hedge import hedge_page
from millplan_tui.pages.prose import Sentence, prose_page
from millplan_tui.pages.reports import report_page, study_page
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.intents import SwitchCase
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import CASE, Cell, Column, Heading, Page, notice
from millplan_tui.state.view import View
from millplan_tui.text import money
from millplan_tui.vocabulary import in_screen_words

MOST_CHANGES = 500


def _cases(view: View, _: Key) -> Page:
    cases = {each.name: each for each in view.state.cases}
    depth: dict[str | None, int] = {None: -1}
    for case in cases.values():
        depth[case.name] = depth[case.parent] + 1

    def cell(name: str, column: int) -> Cell:
        case, in_use = cases[name], name == view.data.case
        outlays = sum(each.amount for each in case.outlays)
        state = ["in use"] if in_use else []
        if name in view.options.compared:
            state.append("compared")
        text = (
            "  " * depth[name] + name,
            ", ".join(state),
            f"{case.changes:,}" if case.parent else "",
            money(outlays) if outlays else "",
        )[column]
        hint = (
            "Enter switches to it, a adds a case on top of it, and Space marks it for Compare. O "
            "sets its outlays; P promotes it."
        )
        return Cell(text, "bold" if in_use else "", hint=hint, action=SwitchCase(name))

    columns = [
        Column("case", names=True, widest=30),
        Column("", names=True),
        Column("changed rows"),
        Column("outlays"),
    ]
    return Page(
        columns, list(cases), cell, record=lambda name: CASE._replace(key=(name,)), adds=CASE
    )


def _changes(view: View, _: Key) -> Page:
    case = view.data.case
    if case == "base":
        return notice(
            "base is the plan's own data. Switch to another case with k, and this lists how it "
            "differs."
        )
    found = view.plan.cases.differences(case)
    hint = "Enter goes to it. z reverts it to the parent's."
    lines: list[Sentence | Heading] = [
        Sentence(each.text, each.place, hint=hint) for each in found[:MOST_CHANGES]
    ]
    if len(found) > MOST_CHANGES:
        lines.append(Heading(f"and {len(found) - MOST_CHANGES:,} more"))
    return prose_page(
        view, lines, f"{case} is the same as its parent. Edits that you make now go into it."
    )


def _pair(view: View) -> list[str]:
    """The cases that are marked; or the one in use and its parent; or else all of them."""
    names = [each.name for each in view.state.cases]
    marked = [name for name in names if name in view.options.compared]
    parent = next(each.parent for each in view.state.cases if each.name == view.data.case)
    if len(marked) > 1:
        return marked
    return [parent, view.data.case] if parent else names


def _compare(view: View, _: Key) -> Page:
    names = _pair(view)
    if len(names) < 2:
        return notice("There is only base. Add a case on the first tab, or with k.")
    work = partial(millplan.compare, view.plan, names)
    return study_page(
        view,
        "Comparing",
        work,
        lambda found: studies.comparison_report(found, view.money.kind),
        (names, view.state.last_edit),
    )


def _since(view: View, _: Key) -> Page:
    if view.options.older is None:
        return notice("Press ( to compare this plan with an older one, such as last month's.")
    path, case = view.options.older

    def work(**control: Any) -> millplan.PlanComparison:
        with millplan.open(path, case=case, read_only=True) as old:
            return millplan.compare_plans(old, view.plan, **control)

    def report(found: millplan.PlanComparison) -> studies.Report:
        return changes_report(found, view.money.kind, MOST_CHANGES, "a workbook report has all")

    written = path.exists() and path.stat().st_mtime_ns
    page = study_page(view, "Comparing the plans", work, report, (path, case, written))
    page.note = "L writes a report with this"
    return page


def _appraise(view: View, _: Key) -> Page:
    names = _pair(view)
    if len(names) != 2:
        return notice(
            "Switch to the case to appraise with k, or mark two on the first tab. O sets a "
            "case's outlays."
        )
    work = partial(millplan.appraise, view.plan, names[1], names[0])
    return study_page(
        view, "Appraising", work, studies.appraisal_report, (names, view.state.last_edit)
    )


def _sweep(view: View, _: Key) -> Page:
    if view.answers.sweep is None:
        return notice("To sweep a number, or a selection of them, go to its cell and press W.")
    data, found = view.answers.sweep
    stale = data is not view.data
    page = report_page(view, studies.sweep_report(found), stale)
    if data.case != view.data.case:
        page.note = f"STALE here: it is of {data.case}"

    def chart(_: object, column: int) -> Chart | None:
        drawn = studies.sweep_report(found, column - 3 if column > 2 else None).chart
        if drawn is None:
            return None
        title = in_screen_words(drawn.title)
        return replace(drawn, title=f"STALE {title}" if stale else title)

    page.chart, page.note = chart, page.note or f"{in_screen_words(found.label)}: X writes CSV"
    return page


def _tornado(view: View, _: Key) -> Page:
    return study_page(
        view, "Moving each by 10%", partial(millplan.tornado, view.plan), studies.tornado_report, ()
    )


def _objectives(view: View, _: Key) -> Page:
    work = partial(millplan.under_each_objective, view.plan)
    return study_page(view, "Solving for each objective", work, studies.objectives_report, ())


class CasesScreen(TabbedScreen):
    """The cases, and studies that solve several times."""

    OUTLINE = Outline(
        "Cases",
        "what-ifs, and what matters most",
        [
            Tab("Cases", _cases),
            Tab("Changes", _changes, offered=lambda view: view.has_cases),
            Tab("Compare", _compare, offered=lambda view: view.has_cases),
            Tab("Since", _since, offered=lambda view: view.options.older is not None),
            Tab("Appraise", _appraise, offered=lambda view: view.has_cases),
            Tab("Sweep", _sweep, offered=lambda view: view.answers.sweep is not None),
            Tab("Tornado", _tornado),
            Tab("Objectives", _objectives),
            Tab("Hedge", hedge_page, offered=lambda view: view.has_cases),
        ],
    )
