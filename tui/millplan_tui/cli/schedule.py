"""The schedule as lines of text: a Gantt chart, and the order of the runs where it matters."""

import shutil
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from millplan import Data, Place, Result, format_number, printable
from millplan_tui.cli.output import table_lines, wrapped
from millplan_tui.cli.show_request import Request
from millplan_tui.schedule import LEGEND, LEVEL_ROOM, Gantt
from millplan_tui.terminal import locale_is_utf8, to_ascii


def schedule_lines(data: Data, result: Result, request: Request) -> Iterator[str]:
    """Periods that do not fit side by side follow below. A stale plan has its levels alone."""
    rank = {key: rank for rank, key in enumerate(data.keys("facilities"))}
    keys = request.named(sorted(data.keys("activities"), key=lambda key: rank[key[:1]]), tuple)
    times = [request.time] if request.time else result.times
    gantt = None if result.stale else Gantt(result.plan_table("schedule"))
    names = [("facility", "activity"), *keys]
    room = shutil.get_terminal_size().columns
    room -= sum(max(map(cell_len, column)) + 2 for column in zip(*names, strict=True))
    width = gantt.width(room, len(times)) if gantt else 0

    def cell(key: tuple[str, ...], time: str) -> str:
        level = result.value(Place("activities", key, "level", time)) or 0.0
        bar = _drawn(gantt.bar(key, time, width)) if gantt else ""
        return f"{bar} {format_number(level, 4)}".lstrip() if level or bar else "."

    fitting = max(1, (room + 2) // (width + LEVEL_ROOM))
    for first in range(0, len(times), fitting):
        some = times[first : first + fitting]
        rows = [(*key, *(cell(key, time) for time in some)) for key in keys]
        yield from (*table_lines((*names[0], *some), rows, left=len(some) + 2), "")
    if gantt:
        yield f"{_drawn(LEGEND)}. A period is as wide as its capacity. The figure is the level."
        yield from _orders(gantt, list(dict.fromkeys(key[0] for key in keys)), times)


def _drawn(marks: str) -> str:
    return marks if locale_is_utf8() else to_ascii(marks)


def _orders(gantt: Gantt, facilities: Sequence[str], times: Sequence[str]) -> Iterator[str]:
    for facility in facilities:
        orders = {time: order for time in times if (order := gantt.order(facility, time))}
        if orders:
            yield from (
                "",
                printable(f"Order at {facility}, with what it changes from in brackets:"),
            )
        for time, order in orders.items():
            yield from wrapped(printable(f"  {time}: {' > '.join(order)}"))
