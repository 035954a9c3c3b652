"""Printing a table of the data, with its rows as they were typed."""

from __future__ import annotations

import math
from typing import Any

import click

import millplan
from millplan_tui.cli.output import emit, in_json, say, say_csv, table_lines
from millplan_tui.cli.show_request import Request


def show_data(data: millplan.Data, request: Request, warnings: list[millplan.Problem]) -> None:
    """With a period, the rows for every period are printed too, since they hold in it."""
    if request.form == "chart":
        raise click.UsageError("--chart draws the plan and its results, not the data.")
    table = millplan.TABLES[request.view]
    columns = table.columns if table.keys else ("key", "value")
    keys = [each for each in columns if each not in (*table.by_name, "value")]
    rows = request.named(data.rows(table.name), lambda row: map(row.get, keys))
    rows = [row for row in rows if not request.time or row.get("time") in (None, request.time)]

    def cell(row: dict[str, Any], column: str) -> object:
        value, field = row[column], table.by_name.get(row["key"] if column == "value" else column)
        if value is None and request.form == "text":
            return "every" if column == "time" else ""
        if value is None or field is None:
            return value
        if request.form == "text" or field.kind.name == "FLAG":
            return millplan.format_value(field, value)
        # As text, since null is a blank, which inherits.
        return str(value) if value in (math.inf, -math.inf) else value

    if request.form == "json":
        listed = [{column: cell(row, column) for column in columns} for row in rows]
        emit({"status": "done", **in_json(warnings), "data": {table.name: listed}})
        return
    used = [each for each in columns if each in keys or any(row[each] is not None for row in rows)]
    cells = [[cell(row, column) for column in used] for row in rows]
    if request.form == "csv":
        say_csv(used, cells, request.mark)
    else:
        say(*table_lines(used, cells, len(keys)))
