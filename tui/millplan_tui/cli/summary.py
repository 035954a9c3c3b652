"""A result as a page of text."""

from collections.abc import Iterator

from millplan import RESULT_TABLES, Data, Place, Result, format_number
from millplan_tui.cli.output import table_lines, wrapped
from millplan_tui.outcomes import (
    gains,
    how_solved,
    is_in_money,
    measured,
    objective_name,
    status_words,
    verdict,
)
from millplan_tui.text import TERM_LABELS, money

MOST_LINES = 12


def summary_lines(data: Data, result: Result) -> Iterator[str]:
    name = (data.settings["name"] or "The plan") + f", case {data.case}" * (data.case != "base")
    if result.summary is None or result.objective is None:
        yield f"{name}: {result.status}"
        for paragraph in verdict(result).splitlines():
            yield from wrapped(paragraph)
        return
    currency = (data.settings["currency"] or "") * is_in_money(result)
    value = measured(result.measure, result.objective, 2)
    best = f"{objective_name(result)} {value} {currency}".rstrip()
    yield f"{name}: {status_words(result)}, {best}"
    yield how_solved(result)
    if result.steadiness and result.steadiness.text:
        yield result.steadiness.text
    yield from result.caveats
    yield ""
    yield from statement_lines(result)
    tables = [_periods(result), _trade(data, result), _projects(result), _missed_rules(result)]
    for lines in (*tables, bottleneck_lines(data, result, 5)):
        yield from ("", *lines) if lines else ()


def statement_lines(result: Result, time: str | None = None) -> list[str]:
    assert result.summary is not None
    both = result.summary if time is None else result.summary["periods"][result.times.index(time)]
    kinds = ["nominal"] if both["nominal"] == both["discounted"] else ["nominal", "discounted"]
    rows = [
        (TERM_LABELS[term], *(money(both[kind][term], 2) for kind in kinds))
        for term in both["nominal"]
    ]
    return table_lines((time or "All periods", *kinds), rows)


def period_lines(result: Result, kind: str) -> list[str]:
    assert result.summary is not None
    periods = [*result.summary["periods"], {"time": "Total", **result.summary}]
    rows = [
        (each["time"], *(money(amount, 2) for amount in each[kind].values())) for each in periods
    ]
    return table_lines((kind, *result.summary[kind]), rows)


def _periods(result: Result) -> list[str]:
    assert result.summary is not None
    periods = result.summary["periods"]
    rows = [
        (each["time"], *(money(each["nominal"][term], 2) for term in ("revenue", "profit")))
        for each in periods
    ]
    return table_lines(("Period", "revenue", "profit"), rows) if len(rows) <= MOST_LINES else []


def _trade(data: Data, result: Result) -> list[str]:
    """Shortages, waste and the like have a column where the plan has any."""
    columns = {name: result.totals("materials", name) for name in ("sold", "bought")}
    for field in RESULT_TABLES["materials"].extras:
        totals = result.totals("materials", field.name) if field.is_quantity else {}
        if any(totals.values()) and field.adds_up:
            columns[field.label] = totals
        elif any(totals.values()):
            cells = {key: Place("materials", key, field.name) for key in totals if totals[key]}
            columns[f"most {field.label}"] = dict.fromkeys(totals, 0.0) | {
                key: max(result.value(cell._replace(time=time)) or 0.0 for time in result.times)
                for key, cell in cells.items()
            }
    figures = {key: [each[key] for each in columns.values()] for key in columns["sold"]}
    traded = sorted(
        (key for key in figures if any(figures[key])), key=figures.__getitem__, reverse=True
    )
    rows = [
        (key[0], data.unit(Place("materials", key, "sold")), *figures[key])
        for key in traded[:MOST_LINES]
    ]
    lines = table_lines(("Material", "", *columns), rows, left=2) if rows else []
    return lines + _more(len(traded), "materials")


def _projects(result: Result) -> list[str]:
    starts: dict[str, list[str]] = {}
    for row in result.table("projects"):
        times, count = starts.setdefault(row["project"], []), round(row["starts"] or 0)
        if count:
            times.append(row["time"] if count == 1 else f"{row['time']} ({count})")
    started_first = sorted(starts, key=lambda name: not starts[name])
    rows = [(name, ", ".join(starts[name]) or "not started") for name in started_first[:MOST_LINES]]
    lines = table_lines(("Project", "starts in"), rows, left=2) if rows else []
    return lines + _more(len(starts), "project_starts")


def _missed_rules(result: Result) -> list[str]:
    missed = [row for row in result.table("rules") if row["under"] or row["over"]]
    rows = [(row["rule"], row["time"], row["under"], row["over"]) for row in missed[:MOST_LINES]]
    headings = ("Rule missed", "period", "under by", "over by")
    lines = table_lines(headings, rows, left=2) if rows else []
    return lines + _more(len(missed), "rules")


def _more(count: int, view: str) -> list[str]:
    left_out = count - MOST_LINES
    return [f"... and {left_out:,} more: see `millplan show PLAN {view}`"] if left_out > 0 else []


def bottleneck_lines(data: Data, result: Result, most: int, time: str | None = None) -> list[str]:
    rows = [
        (data.title(each.limit), each.limit.field, each.limit.time, format_number(each.worth))
        for each in result.bottlenecks(most, time=time)
    ]
    worth = f"one more unit {gains(result)} at most" + (
        ", in present value" if result.present_value else ""
    )
    return table_lines(("Bottleneck", "limit", "period", worth), rows, left=3) if rows else []
