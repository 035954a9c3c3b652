"""The pages and charts that `show` makes of a result's own tables."""

from typing import Any

import millplan
from millplan_tui.charts import Chart, Series
from millplan_tui.cli import summary
from millplan_tui.cli.output import say, say_chart
from millplan_tui.outcomes import gains, no_bottlenecks
from millplan_tui.result_charts import across_records, result_chart, statement_chart, trade_chart

MOST_CHARTS = 6


def say_page(
    data: millplan.Data, result: millplan.Result, view: str, time: str | None, chart: bool
) -> None:
    if view == "bottlenecks" and chart:
        best = result.bottlenecks(6, time=time)
        labels = [f"{each.limit.time} {each.limit.key[-1]}" for each in best]
        say_chart(
            Chart(
                f"What one more unit {gains(result)} at most",
                labels,
                [Series("worth", [each.worth for each in best])],
            )
        )
    elif view == "bottlenecks":
        say(*summary.bottleneck_lines(data, result, 100, time) or [no_bottlenecks(result)])
    elif chart:
        say_chart(
            statement_chart(result, "profit", "discounted" if result.discounted else "nominal")
        )
    elif time:
        say(*summary.statement_lines(result, time))
    elif view == "summary":
        say(*summary.summary_lines(data, result))
    else:
        say(*summary.period_lines(result, "nominal"))
        if set(result.discount_factors) != {1.0}:
            say("", *summary.period_lines(result, "discounted"))


def say_charts(
    data: millplan.Data,
    result: millplan.Result,
    view: str,
    rows: list[dict[str, Any]],
    time: str | None,
) -> None:
    """The records with the most going on: over time, or side by side in one period."""

    table = millplan.RESULT_TABLES[view]
    fields = [each.name for each in table.fields[: 3 if view == "materials" else 1]]
    sizes: dict[tuple[str, ...], float] = {}
    for row in rows:
        key = tuple(row[column] for column in table.source.key_columns)
        sizes[key] = sizes.get(key, 0.0) + sum(row[field] or 0.0 for field in fields)
    keys = sorted(sizes, key=lambda key: -sizes[key])[:MOST_CHARTS]
    if time and keys:
        charts = [
            across_records(data, result, [millplan.Place(view, key, field, time) for key in keys])
            for field in fields
        ]
    elif view == "materials":
        charts = [trade_chart(data, result, key[0]) for key in keys]
    else:
        charts = [result_chart(data, result, millplan.Place(view, key, fields[0])) for key in keys]
    for chart in charts:
        say_chart(chart)
        say("")
    if len(sizes) != len(keys) or not keys:
        say(f"These are the largest {len(keys)} of {len(sizes):,}. Choose one with --name.")
