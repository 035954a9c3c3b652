"""Figures as small pictures, which need no colour: sparklines, and the shades of a heat map."""

from collections.abc import Sequence
from statistics import fmean

from millplan_tui.state.page import Cell
from millplan_tui.styles import BAD, WARNING

HEIGHTS = "▁▂▃▄▅▆▇"  # a whole block would run into the line above
FULL, OVER = 100 - 1e-4, 100 + 1e-4
_SHADES = ((50, "░", ""), (80, "▒", ""), (FULL, "▓", ""), (OVER, "█", WARNING))
HEAT_LEGEND = "░ under 50%, ▒ under 80%, ▓ under 100%, █ full, ! above capacity."


def sparkline(values: Sequence[float | str | None], width: int, top: float | None = None) -> str:
    """In at most `width` cells, from 0 or the least value. Only the `top` gets the tallest mark."""
    count = min(len(values), width)
    runs = [
        values[at * len(values) // count : (at + 1) * len(values) // count] for at in range(count)
    ]
    numbers = [[each for each in run if isinstance(each, float)] for run in runs]
    means = [fmean(run) if run else None for run in numbers]
    known = [0.0, *(each for each in means if each is not None)]
    low, high = min(known), top or max(known)
    steps = (len(HEIGHTS) - 1) / (high - low or 1)
    marks = (
        " " if each is None else HEIGHTS[int((min(each, high) - low) * steps + 1e-5)]
        for each in means
    )
    return "".join(mark * min(width // count, 3) for mark in marks)


def heated(cell: Cell, patch: int) -> Cell:
    """A percentage, after `patch` characters of its shade."""
    load = cell.number
    if not load:
        return cell
    shade, style = next((each[1:] for each in _SHADES if load < each[0]), ("!", BAD))
    return cell._replace(text=f"{shade * patch}{cell.text:>4}", style=style)
