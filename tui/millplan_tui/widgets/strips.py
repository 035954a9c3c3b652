"""Lines of styled text, for widgets that paint their own. No text is ever read as markup."""

from collections.abc import Sequence
from functools import cache

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.strip import Strip

from millplan import printable
from millplan_tui.styles import FAINT, WARNING, Part
from millplan_tui.text import fit

STALE: list[Part] = [(" STALE ", f"reverse {WARNING}")]


@cache
def _style(name: str) -> Style:
    return Style.parse(name or "none")


def length(parts: Sequence[Part]) -> int:
    return sum(cell_len(text) for text, _ in parts)


def strip(parts: Sequence[Part], width: int, filler: Part = (" ", "")) -> Strip:
    """Exactly `width` cells."""
    segments, room = [], max(0, width)
    for text, style in parts:
        if text:
            text = printable(text)
            if (size := cell_len(text)) > room:
                text, size = fit(text, room), room
            segments.append(Segment(text, _style(style)))
            room -= size
    segments.append(Segment(filler[0] * room, _style(filler[1])))
    return Strip(segments, max(0, width))


def spread(
    left: Sequence[Part], right: Sequence[Part], width: int, filler: Part = (" ", "")
) -> Strip:
    """`right` at the right edge, and `left` in the room that remains."""
    taken = min(length(right), width)
    return Strip.join([strip(left, width - taken, filler), strip(right, taken)])


def parts_of(text: Text) -> list[Part]:
    parts, at = [], 0
    for start, end, style in text.spans:
        parts += [(text.plain[at:start], str(text.style)), (text.plain[start:end], str(style))]
        at = end
    return [*parts, (text.plain[at:], str(text.style))]


def box(
    lines: Sequence[Strip],
    width: int,
    height: int,
    title: Sequence[Part] = (),
    foot: Sequence[Part] = (),
    focused: bool = False,
    corner: Sequence[Part] = (),
) -> list[Strip]:
    """`lines` must be two cells narrower than the box."""
    style = "cyan" if focused else FAINT
    rule, side = ("─", style), strip([("│", style)], 1)
    blank = strip([], width - 2)
    body = [*lines[: height - 2], *[blank] * (height - 2 - len(lines))]
    return [
        spread([("╭", style), *title], [*corner, ("╮", style)], width, rule),
        *(Strip.join([side, line, side]) for line in body),
        spread([("╰", style)], [*foot, ("╯", style)], width, rule),
    ]
