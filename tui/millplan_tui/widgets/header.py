"""The two lines at the top: which plan, its state, and the screens."""

from textual.strip import Strip

from millplan import format_number
from millplan_tui.outcomes import measured, objective_name, status_words
from millplan_tui.state.navigation import Navigation
from millplan_tui.state.view import View
from millplan_tui.styles import BAD, FAINT, GOOD, WARNING, Part
from millplan_tui.text import fit
from millplan_tui.widgets.lines import Lines
from millplan_tui.widgets.strips import length, spread, strip

_SHORT = {"Facilities": "Facil.", "Activities": "Activ."}
_MODES = {"Data": "reverse bold", "Optimal": "reverse bold green", "Update": "reverse bold cyan"}


class PlanHeader(Lines):
    """Names the plan, case and mode, says if the results are current, and lists the screens."""

    def paint(self, view: View, nav: Navigation, best_plan: str, width: int) -> None:
        self.show([_title(view, best_plan, width), _screens(nav, width)])


def _title(view: View, best_plan: str, width: int) -> Strip:
    plan = view.plan
    name = view.data.settings["name"] or (plan.path.name if plan.path else "Plan")
    case = fit(view.data.case, 18).rstrip()
    notes = [(" · ", ""), (case, "" if case == "base" else "bold magenta")]
    if plan.read_only:
        notes.append((" · read-only", WARNING))
    state = [
        ("  ", ""),
        (f" {view.options.mode.upper()} ", _MODES[view.options.mode]),
        ("  ", ""),
        *([("searching  ", WARNING), (best_plan, "bold")] if best_plan else _state(view)),
        (" ", ""),
    ]
    if view.state.scratch and length([(f" {name} · scratch", ""), *notes, *state]) <= width:
        notes.append((" · scratch", FAINT))
    room = max(8, min(width - length(state) - length(notes), length([(name, "")]) + 1))
    return Strip.join([strip([(f" {name}", "bold")], room), spread(notes, state, width - room)])


def _state(view: View) -> list[Part]:
    result = view.result
    if view.state.has_errors:
        return [
            (" ERRORS ", f"reverse {BAD}"),
            (" STALE" if view.stale else "", WARNING),
            (" ! lists them", ""),
        ]
    if result is None:
        return [("not solved" if view.state.loaded else "…", FAINT)]
    if view.stale:
        was = (
            result.status
            if result.objective is None
            else measured(result.measure, result.objective)
        )
        return [(" STALE ", f"reverse {WARNING}"), (f" was {was}", FAINT)]
    if result.objective is None:
        return [(f" {result.status.upper()} ", f"reverse {BAD}"), (" ! says why", "")]
    name = objective_name(result).replace("discounted", "PV")
    status = (
        (status_words(result), GOOD)
        if result.status == "optimal"
        else (
            f"NOT PROVEN {format_number(100 * result.gap, 2)}%" if result.gap else "NOT PROVEN",
            WARNING,
        )
    )
    parts = [status, (f"  {name} ", ""), (measured(result.measure, result.objective), "bold")]
    before = view.state.previous
    if before and before.objective is not None and objective_name(before) == objective_name(result):
        change = result.objective - before.objective
        text = measured(result.measure, change, 2 if abs(change) < 1000 else 0)
        if text.strip("-0.%"):
            parts.append(
                (
                    f" +{text}" if change > 0 else f" {text}",
                    GOOD if (change > 0) != (result.measure == "cost") else BAD,
                )
            )
    return parts


def _screens(nav: Navigation, width: int) -> Strip:
    names = [screen.name for screen in nav.screens]
    if sum(len(name) + 3 for name in names) > width:
        names = [_SHORT.get(name, name) for name in names]
    parts: list[Part] = []
    for screen, name in zip(nav.screens, names, strict=True):
        current = screen is nav.position.screen
        parts += [("  " if width >= 110 and parts else " ", "")]
        parts += [
            (f"{screen.key} ", "reverse bold" if current else "bold cyan"),
            (name, "reverse bold" if current else ""),
        ]
    return strip(parts, width)
