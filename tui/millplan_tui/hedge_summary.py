"""A hedge as tables and a chart, for the app and the command line alike."""

from __future__ import annotations  # so that the studies are imported only when used

import millplan
from millplan import format_number
from millplan_tui.charts import Chart, Series
from millplan_tui.studies import Line, Report
from millplan_tui.text import signed


def outcomes_report(found: millplan.Hedge) -> Report:
    """What each future brings with the hedge, without it, and with a perfect forecast."""

    def figures(*values: float | None, fails: bool = False) -> list[str]:
        hedged, unhedged, known = ("-" if each is None else found.format(each) for each in values)
        change = (
            "" if values[0] is None or values[1] is None else found.format(values[0] - values[1])
        )
        change = (change if change[0] == "-" else f"+{change}") if change.strip("-0.%") else ""
        return [hedged, "no plan" if fails else unhedged, change, known]

    lines: list[Line | str] = [
        Line(
            [
                f"{each.case} ({format_number(100 * each.probability, 3)}%)",
                *figures(each.objective, each.unhedged, each.foresight, fails=each.fails),
            ]
        )
        for each in found.cases
    ]
    fails = any(each.fails for each in found.cases)
    overall = figures(found.objective, found.unhedged, found.foresight, fails=fails)
    lines.append(Line(["at worst" if found.worst else "on average", *overall]))
    names = ["hedged", f"{found.cases[0].case} plan", "if foreseen"]
    values = zip(*((e.objective, e.unhedged, e.foresight) for e in found.cases), strict=True)
    chart = Chart(
        f"{found.objective_name.capitalize()} in each future",
        [each.case for each in found.cases],
        [Series(name, own) for name, own in zip(names, values, strict=True)],
    )
    return Report([found.objective_name, *names[:2], "change", names[2]], lines, chart=chart)


def decisions_report(found: millplan.Hedge, most: int, rest: str) -> Report:
    """What to do now. `rest` says where to find those beyond the first `most` of each kind."""
    base, lines = found.cases[0].case, list[Line | str]()
    changed = [each for each in found.decisions if each.differs]
    kept = [each for each in found.decisions if each.value and not each.differs]
    compared = any(each.unhedged is not None for each in found.decisions)
    for heading, decisions in (
        (f"do this now, unlike the {base} plan", changed),
        (f"do this now, as in the {base} plan" if compared else "do this now", kept),
    ):
        lines += [heading] if decisions else []
        for place, label, unit, value, unhedged, differs in decisions[:most]:
            when = "" if found.until == found.start else f" in {place.time}"
            other = [format_number(unhedged or 0), signed(value - (unhedged or 0))]
            what = f"{label}{when}{f', {unit}' if unit else ''}"
            lines.append(Line([what, format_number(value), *(other if differs else ())]))
        if len(decisions) > most:
            lines.append(f"and {len(decisions) - most:,} more: {rest}")
    lines = lines or [f"buy, sell and run nothing up to {found.until}"]
    return Report([f"up to {found.until}", "hedged", f"{base} plan", "change"], lines)
