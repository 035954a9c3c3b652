"""The schedule as a Gantt chart in characters, for the app and the command line alike."""

from collections import defaultdict
from collections.abc import Sequence

from millplan import PlanLine, PlanTable, format_number

RUN, CHANGE, FREE = "█", "▒", "·"
LEGEND = f"{RUN} run  {CHANGE} changeover or set-up"
NARROWEST, WIDEST = 5, 48
ROOM_FOR_A_STEP = 2.5
LEVEL_ROOM = 8
"""What a period's column takes besides its bar."""


class Gantt:
    """A row for each activity, and in each period a bar as wide as the facility's capacity."""

    def __init__(self, table: PlanTable) -> None:
        self._steps: dict[tuple[str, ...], list[PlanLine]] = defaultdict(list)
        for line in table.lines:
            self._steps[line.key[:2]].append(line)
        self._busiest = max(map(len, self._steps.values()), default=0)

    def width(self, room: int, periods: int) -> int:
        """Of a period's bar: as the room allows, but with space for each step."""
        needed = min(round(ROOM_FOR_A_STEP * self._busiest), room - LEVEL_ROOM)
        return max(NARROWEST, needed, min(WIDEST, room // max(1, periods) - LEVEL_ROOM))

    def bar(self, key: tuple[str, ...], time: str, width: int) -> str:
        """Empty if the activity has no step in the period."""
        steps = self._steps.get((key[0], time), [])
        if all(step.key[2] != key[1] for step in steps):
            return ""
        marks = [FREE] * width
        for step, start, end in _spans(steps, width):
            if step.key[2] == key[1]:
                marks[start:end] = (RUN if _is_run(step) else CHANGE) * (end - start)
        return "".join(marks)

    def words(self, key: tuple[str, ...], time: str) -> str:
        """What the activity's steps in the period are, with their lengths and costs."""
        steps = self._steps.get((key[0], time), [])
        return " ".join(_in_words(step) for step in steps if step.key[2] == key[1])

    def order(self, facility: str, time: str) -> list[str]:
        """The facility's runs in order, after what it changes from. Empty if any order will do."""
        steps = [each for each in self._steps.get((facility, time), []) if each.value("order")]
        left = steps[0].value("from") if steps else None
        return [*([f"({left})"] if left else []), *(e.key[2] for e in steps if _is_run(e))]


def _is_run(step: PlanLine) -> bool:
    return step.key[3] == "run"


def _number(step: PlanLine, column: str) -> float:
    return float(step.value(column) or 0.0)


def _spans(steps: Sequence[PlanLine], width: int) -> list[tuple[PlanLine, int, int]]:
    """Each step's cells. However short it is, it has one of its own while there are enough."""
    drawn = [each for each in steps if _number(each, "length") or each.value("from")]
    spans, start = [], 0
    for count, step in enumerate(drawn, 1):
        done = _number(step, "start") + _number(step, "length")
        end = round(width * done / (_number(step, "available") or 1.0))
        end = min(width, max(start + 1, min(end, width - (len(drawn) - count))))
        spans.append((step, min(start, width - 1), end))
        start = end
    return spans


def _in_words(step: PlanLine) -> str:
    def amount(value: float) -> str:
        return f"{format_number(value, 4)} {step.units}".rstrip()

    start, length, cost = (_number(step, each) for each in ("start", "length", "cost"))
    if not _is_run(step):
        what = f"The change from {step.value('from')}" if step.value("from") else "Its set-up"
        return f"{what} takes {amount(length)} and costs {format_number(cost)}."
    if not (order := step.value("order")):
        return f"It runs for {amount(length)}."
    if not length:
        return f"Run {order:.0f} makes nothing."
    return f"Run {order:.0f} lasts from {format_number(start, 4)} to {amount(start + length)}."
