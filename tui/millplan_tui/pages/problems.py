"""The diagnostics, what needs a look in the plan, and why there is no plan."""

from millplan import Explanation, PlanError, PlanLine, Repair
from millplan_tui.pages.prose import Sentence, prose_page
from millplan_tui.state.intents import ApplyRepair, SearchOn
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Heading, Page
from millplan_tui.state.view import View
from millplan_tui.vocabulary import in_screen_words

MOST = 500
MOST_LIMITS = 40
SEARCH = "Looking for the cause"
Paragraphs = list[Sentence | Heading]


def problems_page(view: View, _: Key) -> Page:
    result, about = view.result if not view.stale else None, (view.data, view.result)
    checked = view.answers.get(
        "Checking", lambda **_: result.problems if result else view.plan.check(), about
    )
    problems = checked.problems if isinstance(checked, PlanError) else checked
    paragraphs: Paragraphs = []
    if view.result and not view.stale and view.result.objective is None:
        found = view.answers.get(SEARCH, view.plan.explain, about)
        if isinstance(found, Explanation):
            paragraphs += _explained(found, view.result.status)
        else:
            text = str(found) if isinstance(found, PlanError) else f"{SEARCH}…"
            return prose_page(view, [], f"The plan is {view.result.status}. {text}")
    for severity, style in (("error", "bold red"), ("warning", "bold yellow")):
        listed = [each for each in problems or () if each.severity == severity]
        if listed:
            paragraphs.append(Heading(f"{severity}s: {len(listed):,}", style))
            paragraphs += [Sentence(each.message, each.place) for each in listed[:MOST]]
    verdict = "Checking…" if problems is None else "Nothing is wrong with the data."
    if problems is not None and (concerns := _concerns(view)):
        paragraphs = [*(paragraphs or [Sentence(verdict)]), Heading("in the plan"), *concerns]
    return prose_page(view, paragraphs, verdict)


def _concerns(view: View) -> list[Sentence]:
    table = view.tables.named("concerns")
    lines = [] if isinstance(table, str) else table.lines
    return [_concern(line) for line in lines if line.key == ("plan",)]


def _concern(line: PlanLine) -> Sentence:
    text, cure = str(line.value("message")), line.cure
    if cure is None:
        return Sentence(text, line.record)
    return Sentence(with_cure_key(text), line.record, "", cure_hint(cure), ApplyRepair(cure))


def with_cure_key(concern: str) -> str:
    """Its last sentence names the cure, and here the key does."""
    return f"{concern.rpartition('. ')[0]}. & keeps it."


def cure_hint(cure: Repair) -> str:
    return f"Enter or &: {in_screen_words(cure.text)} u undoes it."


def _explained(found: Explanation, status: str) -> Paragraphs:
    first = (
        found.conflicts[0].limits[0] if found.conflicts else found.route[0] if found.route else None
    )
    paragraphs: Paragraphs = [
        Heading(status, "bold red"),
        Sentence(found.headline, first and first.place, "bold"),
    ]
    paragraphs += [Sentence(each.text, each.limits[0].place) for each in found.conflicts]
    paragraphs += [Sentence(step.text, step.place) for step in found.route]
    if found.repairs:
        paragraphs.append(Heading("any one of these mends it: Enter applies it", "bold green"))
    hint = "Enter applies this repair, and u undoes it. j goes to its first cell."
    for repair in found.repairs:
        paragraphs.append(
            Sentence(
                repair.text,
                next(iter(repair.changes)),
                "",
                hint,
                ApplyRepair(repair),
            )
        )
    if found.missing:
        paragraphs += [
            Heading("fill in one of these", "bold green"),
            *(Sentence(each.text, each.place) for each in found.missing),
        ]
    paragraphs += [
        Sentence(each) if isinstance(each, str) else Sentence(each.text, each.place)
        for each in found.notes
    ]
    if not found.complete:
        paragraphs.append(
            Sentence(
                "Search on, with no time limit.",
                None,
                "bold",
                "Enter starts it, and x stops it.",
                SearchOn(SEARCH),
            )
        )
    for number, conflict in enumerate(found.conflicts, 1):
        which = f"conflict {number}" if len(found.conflicts) > 1 else "the conflict"
        count = len(conflict.limits)
        shown = f", the first {MOST_LIMITS} of {count:,}" if count > MOST_LIMITS else ""
        paragraphs.append(Heading(f"the limits in {which}{shown}"))
        paragraphs += [Sentence(each.text, each.place) for each in conflict.limits[:MOST_LIMITS]]
    return paragraphs
