"""A facility's Gantt chart in SVG: its activities down, and its periods across."""

import math
from collections import Counter

from millplan.reports.schedule import Gantt
from millplan.reports.svg import PAGE_WIDTH, Drawing, clipped, shape, text_width

LABELS, HEADER, PITCH = 120, 14, 15
LEAST_PERIOD, ROOM_FOR_A_STEP, LEAST_BAR = 11, 5, 1.5


def gantt_drawings(chart: Gantt) -> list[Drawing]:
    """One under another, if the periods would be too narrow side by side."""
    busiest = max(Counter(bar.period for bar in chart.bars).values())
    fitting = max(1, (PAGE_WIDTH - LABELS) // max(LEAST_PERIOD, ROOM_FOR_A_STEP * busiest))
    count = math.ceil(len(chart.times) / math.ceil(len(chart.times) / fitting))
    return [_drawing(chart, first, count) for first in range(0, len(chart.times), count)]


def _drawing(chart: Gantt, first: int, count: int) -> Drawing:
    rows = {name: at for at, name in enumerate(dict.fromkeys(bar.activity for bar in chart.bars))}
    times, period = chart.times[first : first + count], (PAGE_WIDTH - LABELS - 1) / count
    height, right = HEADER + PITCH * len(rows), LABELS + period * len(times)
    shapes = []
    for name, at in rows.items():
        y = HEADER + PITCH * (at + 1)
        shapes.append(shape("text", "end", clipped(name, LABELS - 8), x=LABELS - 6, y=y - 4))
        shapes.append(shape("line", "rule", x1=LABELS, x2=right, y1=y, y2=y))
    labels = [clipped(time, max(70, period - 4)) for time in times]
    every = math.ceil((max(map(text_width, labels)) + 4) / period)
    for at, label in enumerate([*labels, ""]):
        x = LABELS + period * at
        shapes.append(shape("line", "divider", x1=x, x2=x, y1=HEADER - 2, y2=height))
        if label and at % every == 0 and x + text_width(label) <= PAGE_WIDTH:
            shapes.append(shape("text", "quiet", label, x=x + 2, y=HEADER - 4))
    for bar in sorted(chart.bars, key=lambda bar: not bar.is_run):  # the short ones on top
        if first <= bar.period < first + count and (bar.end > bar.start or not bar.is_run):
            x, y = (
                LABELS + period * (bar.period - first + bar.start),
                HEADER + PITCH * rows[bar.activity] + 2,
            )
            size = {"width": max(LEAST_BAR, period * (bar.end - bar.start)), "height": PITCH - 4}
            shapes.append(shape("rect", "bar" if bar.is_run else "change", "", x=x, y=y, **size))
    return Drawing(f"Schedule of {chart.title}", PAGE_WIDTH, height + 4, shapes)
