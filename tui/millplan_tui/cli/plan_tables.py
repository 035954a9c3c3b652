"""A plan table as lines of text, and as a chart."""

from collections.abc import Iterator, Sequence

from millplan import PlanColumn, PlanLine, PlanTable, format_number
from millplan_tui.charts import MOST_SERIES, Chart, Series
from millplan_tui.cli.output import say, say_chart, table_lines, tell, wrapped
from millplan_tui.cli.show_request import Request
from millplan_tui.text import money


def say_plan_table(table: PlanTable, lines: list[PlanLine], request: Request) -> None:
    shown = [line for line in lines if request.with_idle or request.name or not line.idle]
    if request.form == "chart":
        say_chart(plan_table_chart(table, shown, request.time))
        if len(shown) > MOST_SERIES:
            say(f"These are the first {MOST_SERIES} of {len(shown):,}. Choose one with --name.")
        return
    say(*plan_table_lines(table, shown, request.time))
    if hidden := len(lines) - len(shown):
        tell(f"Rows with nothing to show: {hidden:,}. --all prints them.")


def plan_table_lines(
    table: PlanTable, lines: Sequence[PlanLine], time: str | None
) -> Iterator[str]:
    """With periods across, each record has a row for each column."""
    yield from wrapped(
        f"{table.title}{f' in {time}' if time and table.times else ''}. {table.note}"
    )
    for sentence in filter(None, (line.sentence for line in lines)):
        yield from wrapped(sentence)
    keys = [*table.key_columns, ""]
    if time or not table.times:
        columns = [each for each in table.columns if each.name != "units"]  # each line has them
        rows = [
            (
                *line.key,
                line.units,
                *(_text(each, line.value(each.name, time)) for each in columns),
            )
            for line in lines
        ]
        texts = {len(keys) + at for at, each in enumerate(columns) if each.kind == "text"}
        yield from table_lines((*keys, *(each.label for each in columns)), rows, len(keys), texts)
        return
    numbers = [each for each in table.columns if each.kind != "text"]
    rows = [
        (
            *((*line.key, line.units) if column is numbers[0] else [""] * len(keys)),
            column.label
            + ("" if column.overall in ("", numbers[0].overall) else f" ({column.overall})"),
            *(_text(column, each) for each in (line.value(column.name), *line.values(column.name))),
        )
        for line in lines
        for column in numbers
        if column.overall or not numbers[0].overall or any(line.values(column.name))
    ]
    yield from table_lines((*keys, "", numbers[0].overall, *table.times), rows, len(keys) + 1)
    for column in (each for each in table.columns if each.kind == "text"):
        if remarks := [remark for line in lines for remark in _remarks(table, line, column)]:
            yield from ("", f"{column.label.capitalize()}:", *remarks)


def _remarks(table: PlanTable, line: PlanLine, column: PlanColumn) -> Iterator[str]:
    """Words are too long for a period's cell, so they follow the table."""
    periods: dict[float | str, list[str]] = {}
    for time, words in zip(table.times, line.values(column.name), strict=True):
        if words:
            periods.setdefault(words, []).append(time)
    for words, times in periods.items():
        yield from wrapped(f"  {line.key[0]} in {', '.join(times)}: {words}.")


def _text(column: PlanColumn, value: float | str | None) -> str:
    if not isinstance(value, float):
        return value or ("" if column.kind == "text" else "-")
    if column.kind == "money":
        return money(value, 2)
    return f"{format_number(value, 3)}%" if column.kind == "percent" else format_number(value)


def plan_table_chart(table: PlanTable, lines: Sequence[PlanLine], time: str | None) -> Chart:
    """The main column of the first lines: over time, or side by side."""
    column = next((each for each in table.columns if each.kind != "text"), table.columns[0])
    title, lines = f"{table.title}: {column.label}", lines[:MOST_SERIES]

    def label(line: PlanLine) -> str:
        return " ".join(line.key) + (
            f", {line.units}" if column.kind == "quantity" and line.units else ""
        )

    def number(value: object) -> float | None:
        return value if isinstance(value, float) else None

    if time or not table.times:
        values = [number(line.value(column.name, time)) for line in lines]
        return Chart(title, list(map(label, lines)), [Series(column.label, values)])
    series = [Series(label(line), list(map(number, line.values(column.name)))) for line in lines]
    return Chart(title, table.times, series, bars=len(series) == 1)
