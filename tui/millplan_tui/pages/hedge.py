"""The Hedge tab: what each future brings, and what to do now."""

from __future__ import annotations  # so that the studies are imported only when used

from functools import partial

import millplan
from millplan import PlanError
from millplan_tui.hedge_summary import decisions_report, outcomes_report
from millplan_tui.pages.prose import Sentence, prose_page
from millplan_tui.pages.reports import report_page
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Page, notice
from millplan_tui.state.view import View
from millplan_tui.vocabulary import in_screen_words

MOST_DECISIONS = 2000


def current_hedge(view: View) -> millplan.Hedge | PlanError | None:
    """For the plan as it is now. None until it has been asked for and worked out."""
    if (asked := view.options.hedge) is None:
        return None
    weights, about = dict(asked.weights), (asked, view.state.last_edit)
    work = partial(millplan.hedge, view.plan, weights, until=asked.until, worst=asked.worst)
    found: millplan.Hedge | PlanError | None = view.answers.get("Hedging", work, about)
    return found


def hedge_page(view: View, _: Key) -> Page:
    if view.options.hedge is None:
        return notice(
            "A hedge finds what to do now when any of several cases may come. Press Q to say how "
            "likely each is. On a price or a demand, # makes a low, a likely and a high case."
        )
    found = current_hedge(view)
    if found is None:
        return notice("Hedging…")
    if isinstance(found, PlanError):
        return notice(f"{in_screen_words(str(found))} Press Q to change the hedge.")
    if found.objective is None:
        lines = [Sentence(each.strip()) for each in found.summary]
        return prose_page(view, [*lines, Sentence("Press Q to hedge again.")], "")
    outcomes = outcomes_report(found)
    decisions = decisions_report(found, MOST_DECISIONS, "a workbook report has them all")
    page = report_page(view, outcomes._replace(lines=[*outcomes.lines, *decisions.lines]))
    page.columns = [page.columns[0]._replace(widest=view.options.width - 52), *page.columns[1:]]
    page.preface = in_screen_words(" ".join(found.summary))
    page.note = "g charts it, = commits it, L reports it, Q changes it"
    return page
