"""A roll in words, for the command line and the app's preview alike."""

from __future__ import annotations  # so that the studies are imported only when used

from collections import defaultdict
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

import millplan
from millplan import TABLES, format_number
from millplan_tui.text import plural

MOST_LISTED = 200
MOST_NAMED = 4
MOST_ERRORS = 3


def headline(rolled: millplan.Rolled) -> str:
    adds = f", and adds {_span(rolled.added)}" if rolled.added else ""
    case = "" if rolled.data.case == "base" else f", as the case {rolled.data.case} was solved"
    return f"Drops {_span(rolled.dropped)}{case}{adds}. The new plan is {_span(rolled.data.times)}."


def _span(times: Sequence[str]) -> str:
    return times[0] if len(times) == 1 else f"{times[0]} to {times[-1]}"


def sections(rolled: millplan.Rolled, has_actuals: bool) -> dict[str, list[str]]:
    """Each heading that has anything under it, and its lines. What matters most comes first."""
    errors = [each.message for each in rolled.errors[:MOST_ERRORS]]
    found = {
        "Must be mended before it can be solved": errors + _more(rolled.errors, MOST_ERRORS),
        "Needs a look": [str(e) if e.row else e.message for e in rolled.warnings[:MOST_LISTED]]
        + _more(rolled.warnings, MOST_LISTED),
        "Plan against actual": _actuals(rolled) if has_actuals else [],
        "Carried": _carried(rolled) + _promises(rolled),
        "Notes": rolled.notes,
    }
    return {heading: lines for heading, lines in found.items() if lines}


def _more(items: Sequence[object], shown: int) -> list[str]:
    return [f"... and {len(items) - shown:,} more."] if len(items) > shown else []


def _carried(rolled: millplan.Rolled) -> list[str]:
    """A line for each field. Unit costs go without saying."""
    data, named = rolled.data, defaultdict[str, list[str]](list)
    for place, value in rolled.carried.items():
        field = data.field(place)
        if not field.for_costing:
            amount = format_number(value) if isinstance(value, float) else value
            words = (data.title(place), amount, data.unit(place), place.time and f"in {place.time}")
            of_rule = f"{TABLES[place.table].noun} " if place.table == "rules" else ""
            named[f"{of_rule}{field.label}".capitalize()].append(" ".join(filter(None, words)))
    return [
        f"{label}: {', '.join(each[:MOST_NAMED])}"
        + (f", and {len(each) - MOST_NAMED:,} more" if len(each) > MOST_NAMED else "")
        for label, each in named.items()
    ]


def _promises(rolled: millplan.Rolled) -> list[str]:
    lines, frozen = [], set(rolled.frozen)
    others = [place.time for place in rolled.commitments if place.time not in frozen]
    if frozen:
        count = plural(len(rolled.commitments) - len(others), "decision")
        lines.append(f"Frozen: {_span(rolled.frozen)}, with {count} committed as planned")
    if others:
        times = sorted({time or "" for time in others}, key=rolled.data.times.index)
        lines.append(f"Commitments: {plural(len(others), 'decision')} in {_span(times)}")
    if rolled.accepted:
        lines.append("Accepted plan: the one that is rolled")
    return lines


def _actuals(rolled: millplan.Rolled) -> list[str]:
    rows, others, data = [], [], rolled.data
    for each in rolled.actuals[:MOST_LISTED]:
        plan, actual, place = each.before, each.after, each.place
        if not (
            place.field and place.key and isinstance(plan, float) and isinstance(actual, float)
        ):
            others.append(each.text)
            continue
        what = f"{data.title(place)}, {data.field(place).label}"
        change = "" if float("inf") in (plan, actual) else format_number(actual - plan)
        sign = "+" if change and actual > plan else ""
        when = f" in {place.time}" if place.time else ""
        rows.append((what + when, format_number(plan), format_number(actual), sign + change))
    if not rolled.actuals:
        return ["The actuals are all as planned."]
    return _aligned(rows) + others + _more(rolled.actuals, MOST_LISTED)


def _aligned(rows: list[tuple[str, str, str, str]]) -> list[str]:
    grid = [("", "plan", "actual", "difference"), *rows] if rows else []
    widths = [max(map(cell_len, column)) for column in zip(*grid, strict=True)]
    return [
        "  ".join((set_cell_size(what, widths[0]), *map(str.rjust, numbers, widths[1:]))).rstrip()
        for what, *numbers in grid
    ]
