"""Bar charts in SVG."""

import math

from millplan.reports.cells import abbreviated
from millplan.reports.charts import Chart
from millplan.reports.svg import Drawing, clipped, shape, text_width

UPRIGHT_HEIGHT = 135
BAR_PITCH = 19
MOST_STEPS = 5


def chart_drawing(chart: Chart, width: float) -> Drawing:
    if chart.ends:
        return _waterfall(chart, chart.ends, width)
    return (_upright if chart.upright else _lying)(chart, width)


def round_ticks(low: float, high: float) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, which cover the two different values."""
    power = 10.0 ** math.floor(math.log10((high - low) / MOST_STEPS))
    step = next(each * power for each in (1, 2, 5, 10) if each * power * MOST_STEPS >= high - low)
    return [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _style(value: float) -> str:
    return "bar below" if value < 0 else "bar"


def _upright(chart: Chart, width: float) -> Drawing:
    ticks = round_ticks(min(0, *chart.values), max(0, *chart.values))
    left = max(text_width(abbreviated(tick)) for tick in ticks) + 8
    top, bottom, pitch = 6, UPRIGHT_HEIGHT - 16, (width - left) / len(chart.values)

    def y(value: float) -> float:
        return bottom - (bottom - top) * (value - ticks[0]) / (ticks[-1] - ticks[0])

    shapes = []
    for tick in ticks:
        shapes += [
            shape("line", "rule" if tick else "axis", x1=left, x2=width, y1=y(tick), y2=y(tick)),
            shape("text", "end quiet", abbreviated(tick), x=left - 5, y=y(tick) + 3),
        ]
    labels = [clipped(label, 70) for label in chart.labels]
    every = math.ceil((max(map(text_width, labels)) + 4) / pitch)
    for at, (label, value) in enumerate(zip(labels, chart.values, strict=True)):
        x, half = left + pitch * (at + 0.5), min(0.36 * pitch, 24)
        size = {"width": 2 * half, "height": abs(y(value) - y(0))}
        shapes.append(shape("rect", _style(value), "", x=x - half, y=y(max(0, value)), **size))
        if at % every == 0 and x + text_width(label) / 2 <= width:
            shapes.append(shape("text", "middle quiet", label, x=x, y=bottom + 13))
    return Drawing(chart.title, width, UPRIGHT_HEIGHT, shapes)


def _lying(chart: Chart, width: float) -> Drawing:
    """Each bar has its figure beside it, and so needs no ticks."""
    labels = [clipped(label, 0.35 * width) for label in chart.labels]
    figures = list(map(abbreviated, chart.values))
    left, right = max(map(text_width, labels)) + 8, width - max(map(text_width, figures)) - 8
    low, high = min(0, *chart.values), max(0, *chart.values)

    def x(value: float) -> float:
        return left + (right - left) * (value - low) / (high - low)

    height = BAR_PITCH * len(labels)
    shapes = [shape("line", "axis", x1=x(0), x2=x(0), y1=0, y2=height)]
    for at, (label, value, figure) in enumerate(zip(labels, chart.values, figures, strict=True)):
        y, length = BAR_PITCH * at + 3, abs(x(value) - x(0))
        shapes += [
            shape("text", "end", label, x=left - 6, y=y + 10),
            shape("rect", _style(value), x=x(min(0, value)), y=y, width=length, height=13),
            shape("text", "quiet", figure, x=x(max(0, value)) + 4, y=y + 10),
        ]
    return Drawing(chart.title, width, height, shapes)


def _waterfall(chart: Chart, ends: list[tuple[float, float]], width: float) -> Drawing:
    """Lying bars. The first and last are totals, and each other begins where the one above ends."""
    labels, totals = [clipped(label, 0.35 * width) for label in chart.labels], (0, len(ends) - 1)
    figures = [
        abbreviated(value, 5) if at in totals else f"{'+' if value > 0 else ''}{abbreviated(value)}"
        for at, value in enumerate(chart.values)
    ]
    left, right = max(map(text_width, labels)) + 8, width - max(map(text_width, figures)) - 8
    low, high = min(map(min, ends)), max(map(max, ends))

    def x(value: float) -> float:
        return left + (right - left) * (value - low) / (high - low or 1)

    height, origin = BAR_PITCH * len(labels), x(ends[0][0])
    shapes = [shape("line", "axis", x1=origin, x2=origin, y1=0, y2=height)]
    for at, (label, (begin, end), figure) in enumerate(zip(labels, ends, figures, strict=True)):
        y, length = BAR_PITCH * at + 3, max(1, abs(x(end) - x(begin)))
        style = "bar" if at in totals else "gain" if end > begin else "below"
        if at < totals[1]:
            shapes.append(shape("line", "flow", x1=x(end), x2=x(end), y1=y, y2=y + BAR_PITCH))
        shapes += [
            shape("text", "end name" if at in totals else "end", label, x=left - 6, y=y + 10),
            shape("rect", style, x=x(min(begin, end)), y=y, width=length, height=13),
            shape("text", "quiet", figure, x=x(max(begin, end)) + 4, y=y + 10),
        ]
    return Drawing(chart.title, width, height, shapes)
