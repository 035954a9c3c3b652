"""The section of a report that shows a hedge."""

from collections.abc import Sequence

from millplan.common.wording import format_number, printable
from millplan.reports.cells import Cell, cells_of, name_cell
from millplan.reports.charts import Chart
from millplan.reports.grids import Grid
from millplan.reports.sections import Extent, Section
from millplan.studies.hedging.findings import Decision, Hedge


def hedge_section(found: Hedge, case: str, extent: Extent) -> Section:
    """`case` is the one that the rest of the report is about."""
    base = found.cases[0].case
    notes = [*found.summary, f"The report's other parts show the plan for {case} alone."]
    changed = [each for each in found.decisions if each.differs]
    kept = [each for each in found.decisions if each.value and not each.differs]
    grids = [
        _outcomes(found),
        _decisions(f"Do this now, unlike the {base} plan", changed, extent.lines, f"{base} plan"),
        _decisions("Do this now too" if changed else "Do this now", kept, extent.lines),
    ]
    labels = [printable(each.case) for each in found.cases]
    values = [each.objective or 0.0 for each in found.cases]
    charts = [Chart(f"Hedged {found.objective_name} in each future", labels, values)]
    return Section(
        "Hedge",
        list(map(printable, notes)),
        [each for each in grids if each.rows],
        charts if len(labels) > 1 and any(values) else [],
    )


def _outcomes(found: Hedge) -> Grid:
    scale, kind = {"utilization": (100.0, "percent"), "production": (1.0, "quantity")}.get(
        found.measure, (1.0, "money")
    )
    lines = [
        (
            f"{e.case} ({format_number(100 * e.probability, 3)}%)",
            e.objective,
            e.unhedged,
            e.foresight,
        )
        for e in found.cases
    ]
    overall = "At worst" if found.worst else "On average"
    lines.append((overall, found.objective, found.unhedged, found.foresight))
    cells = cells_of([each and scale * each for line in lines for each in line[1:]], kind)
    rows = [[name_cell(line[0]), *cells[3 * at : 3 * at + 3]] for at, line in enumerate(lines)]
    headings = ["future", "hedged", printable(f"{found.cases[0].case} plan"), "if foreseen"]
    return Grid(found.objective_name.capitalize(), headings, rows, totalled=True)


def _decisions(title: str, decisions: Sequence[Decision], most: int, other: str = "") -> Grid:
    rows: list[list[Cell]] = []
    for place, label, unit, value, unhedged, _ in decisions[:most]:
        amounts = [value, unhedged, value - (unhedged or 0.0)] if other else [value]
        names = map(name_cell, (label, place.time or "", unit))
        rows.append([*names, *cells_of(amounts, "quantity")])
    headings = ["what", "when", "unit", "hedged", *([printable(other), "change"] if other else [])]
    notes = [f"These are the first {most:,} of {len(decisions):,} lines."] * (len(decisions) > most)
    return Grid(printable(title), headings, rows, 3, notes)
