"""Text charts. plotext draws the canvas; axes and legend are ours, so that they cover no data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rich.cells import cell_len
from rich.text import Text

from millplan import format_number, printable
from millplan_tui.text import fit, squeezed
from millplan_tui.ticks import multiples, round_steps, vertical_axis

_COLOURS = ("cyan", "yellow", "magenta", "green", "blue", "white")
_MARKS = {  # by (bars, ascii): each series differs in shape, not only in colour
    (True, False): "█▒░▓▚▞",
    (True, True): "#=:%+@",
    (False, False): "•×○+◆□",
    (False, True): "*xo+#@",
}
_LIMIT_MARKS = {"max": "-", "min": "."}
MOST_SERIES = len(_COLOURS)


@dataclass(frozen=True)
class Series:
    """None, NaN and infinite values are gaps. One labelled min or max is drawn as a limit."""

    label: str
    values: Sequence[float | None]


@dataclass(frozen=True)
class Chart:
    title: str
    labels: Sequence[str]
    series: Sequence[Series]
    bars: bool = True
    positions: Sequence[float] | None = None  # of the points along x, if not evenly spaced


def _points(series: Series) -> list[tuple[int, float]]:
    # A NaN that reached plotext would abort the interpreter.
    return [(at, y) for at, y in enumerate(series.values) if y is not None and math.isfinite(y)]


def draw(chart: Chart, width: int, height: int, ascii_only: bool = False) -> list[Text]:
    """The legend, the canvas and the x axis, in `height` lines of at most `width` cells."""
    main = [each for each in chart.series if each.label not in _LIMIT_MARKS][:MOST_SERIES]
    values = [y for each in main for _, y in _points(each)]
    if not values or height < 3 or width < 20:
        return [Text("Nothing to draw." if not values else "", "dim")]
    # A limit far above the plan would flatten it, so it is named in the legend and not drawn.
    ceiling = 4 * max(map(abs, values)) or math.inf
    limits = [each for each in chart.series if each.label in _LIMIT_MARKS and _points(each)]
    values += [y for each in limits for _, y in _points(each) if y <= ceiling]
    low, high = min(values), max(values)
    if chart.bars or high - low <= 1e-9 * abs(high):
        low, high = min(low, 0.0), max(high, 0.0)
    high = high if high > low else low + 1

    rows = height - 2
    low, high, ticks = vertical_axis(low, high, rows)
    room = 7 + (low < 0) if high - low > 0.02 * max(abs(high), abs(low)) else 13
    labels = {row: squeezed(value, room) for row, value in ticks.items()}
    margin = max(map(len, labels.values()), default=0) + 1
    canvas = _Canvas(chart, width - margin, rows, low, high)

    legend = Text(" " * margin)
    marks = _MARKS[chart.bars, ascii_only]
    for each in limits:  # first, so that a limit never cuts through a bar
        canvas.add_limit(
            [(at, y) for at, y in _points(each) if y <= ceiling], _LIMIT_MARKS[each.label]
        )
    for number, each in enumerate(main):
        canvas.add(each, marks[number], _COLOURS[number], number, len(main))
        legend.append(marks[number], _COLOURS[number]).append(f" {printable(each.label)}  ")
    for each in limits:
        shown = any(y <= ceiling for _, y in _points(each))
        beyond = (
            f" {squeezed(min(y for _, y in _points(each)), 9)}, off the chart" if not shown else ""
        )
        legend.append(_LIMIT_MARKS[each.label], "red").append(f" {each.label}{beyond}  ")
    legend.truncate(width, overflow="ellipsis")
    body = [
        Text.assemble((fit(labels.get(row, ""), margin - 1, right=True) + " ", "dim"), line)
        for row, line in enumerate(canvas.lines())
    ]
    return [legend, *body, Text(" " * margin + canvas.axis(), "dim")]


class _Canvas:
    """x is in character cells, so that bars and labels line up exactly."""

    def __init__(self, chart: Chart, width: int, height: int, low: float, high: float) -> None:
        import plotext

        self._plotext: Any = plotext
        self._chart, self._width, self._height = chart, width, height
        self._low, self._high = low, high
        self._slot = width / max(1, len(chart.labels))
        if self._slot >= 2:  # whole cells, so that the gaps are even
            self._slot = int(self._slot)
        plotext.terminal.limit(False, False)
        self._figure = plotext.figure
        self._figure.clear()
        self._figure.plot_size(width, height)
        self._figure.theme("colorless")
        self._figure.axes(False)

    def _x(self, at: int) -> float:
        positions = self._chart.positions
        if positions is None:
            return min(self._width - 1, int(self._slot * (at + 0.5) - 0.01))
        return self._x_of(positions[at], positions)

    def _x_of(self, value: float, positions: Sequence[float]) -> float:
        return (self._width - 1) * (value - positions[0]) / (positions[-1] - positions[0] or 1.0)

    def _span(self, at: int) -> range:
        """The cells of a period."""
        first = int(self._slot * at)
        return range(first, max(first + 1, int(self._slot * (at + 1))))

    def _plot(
        self, points: list[tuple[float, float]], mark: str, colour: str, joined: bool
    ) -> None:
        marker = self._plotext.marker(mark, self._plotext.pixel(colour))
        heights = [(y - self._low) / (self._high - self._low) for _, y in points]
        signal = self._figure.signal([x for x, _ in points], heights, marker=marker)
        self._figure.draw(signal.lines() if joined else signal)

    def add(self, series: Series, mark: str, colour: str, number: int, count: int) -> None:
        points = _points(series)
        if not self._chart.bars:
            runs: list[list[tuple[float, float]]] = []
            for index, (at, y) in enumerate(points):
                if not index or points[index - 1][0] != at - 1:
                    runs.append([])
                if self._chart.positions is not None:
                    runs[-1].append((self._x(at), y))
                    continue
                # A value holds for its whole period, and the next one rises from its last cell.
                span = self._span(at)
                first = runs[-1][-1][0] if runs[-1] else span[0]
                runs[-1] += [(first, y), (span[-1], y)]
            for run in runs:
                self._plot(run, mark, colour, joined=True)
            return
        thickness = max(1, min(8, int((self._slot - 1) / count)))
        strokes = []
        for at, y in points:
            seen = abs(y) > 0.002 * (self._high - self._low)
            left = int(self._x(at)) - (thickness * count - 1) // 2 + number * thickness
            for x in range(max(0, left), min(self._width, left + thickness)) if seen else ():
                strokes += [(float(x), y * step / self._height) for step in range(self._height + 1)]
        if strokes:
            self._plot(strokes, mark, colour, joined=False)

    def add_limit(self, points: list[tuple[int, float]], mark: str) -> None:
        dashes = [
            (float(x), y)
            for at, y in points
            if y or mark == _LIMIT_MARKS["max"]
            for x in self._span(at)
        ]
        if dashes:
            self._plot(dashes, mark, "red", joined=False)

    def lines(self) -> list[Text]:
        for axis, top in (("x", self._width - 1), ("y", 1)):
            self._figure.ruler(axis).lim(0, top)
            self._figure.ruler(axis).ticks([])
        drawn = self._figure.build().string().split("\n")
        return [Text.from_ansi(line) for line in (drawn + [""] * self._height)[: self._height]]

    def axis(self) -> str:
        """As many of the labels as fit without touching."""
        line = ""
        for x, text in self._x_labels():
            start = max(0, min(int(x) - (cell_len(text) - 1) // 2, self._width - cell_len(text)))
            if text and (not line or start > cell_len(line)):
                line += " " * (start - cell_len(line)) + text
        return line

    def _x_labels(self) -> list[tuple[float, str]]:
        """The periods' names, or round numbers where x is a number."""
        if positions := self._chart.positions:
            low, high = min(positions), max(positions)
            step = next(round_steps((high - low or 1.0) / max(3, self._width // 12)))
            values = sorted(multiples(step, low, high), reverse=positions[0] > positions[-1])
            return [(self._x_of(each, positions), format_number(each, 12)) for each in values]
        longest = max(3, int(self._slot) - 1, min(12, self._width // 4))
        if self._slot >= 7:
            longest = int(self._slot) - 1
        labels = (fit(label, longest).rstrip() for label in self._chart.labels)
        return [(self._x(at), label) for at, label in enumerate(labels)]
