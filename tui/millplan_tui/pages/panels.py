"""Small tables that stand side by side and above each other, cut to fit one screen."""

from collections.abc import Iterator, Sequence
from itertools import cycle, zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from millplan_tui.state.page import Caption, Cell, Heading, Piece, Spanning
from millplan_tui.styles import FAINT, Part
from millplan_tui.text import fit, wrap

GAP = 2


class PanelRow(NamedTuple):
    name: str
    cell: Cell  # what the cursor finds on it
    figures: Sequence[Part] = ()


class Panel(NamedTuple):
    """`total` is how many rows there would be on a screen with no end."""

    title: str
    width: int
    headings: Sequence[str]
    rows: Sequence[PanelRow]
    total: int
    more: str = ""  # how to see the rest
    empty: str = ""


def stacked(bands: Sequence[Sequence[Panel]], height: int) -> Iterator[Heading | Spanning]:
    """Each band's panels side by side, after a blank line. All of it takes at most `height`."""
    for band, count in zip(bands, _shares(bands, height - 2 * len(bands)), strict=True):
        yield Caption("")
        blanks = [[Piece(" " * panel.width)] for panel in band]
        for number, line in enumerate(zip_longest(*(_lines(panel, count) for panel in band))):
            pieces = [p for own, blank in zip(line, blanks, strict=True) for p in own or blank]
            has_stop = any(piece.cell for piece in pieces)
            yield Spanning.of(pieces, number) if has_stop else Caption("", pieces=pieces)


def _shares(bands: Sequence[Sequence[Panel]], room: int) -> list[int]:
    """Rows are dealt out in turn, and twice as fast to the first band."""
    wanted = [max(1, *(len(panel.rows) + len(_long(panel)) for panel in band)) for band in bands]
    shares, turns = [0] * len(bands), cycle([*range(len(bands)), 0])
    while sum(shares) < min(room, sum(wanted)):
        band = next(turns)
        shares[band] += shares[band] < wanted[band]
    return shares


def _long(panel: Panel) -> list[PanelRow]:
    """The sentences that need a second line."""
    return [row for row in panel.rows if not row.figures and cell_len(row.name) > panel.width - 2]


def _lines(panel: Panel, count: int) -> Iterator[list[Piece]]:
    rows, headings = panel.rows[:count], panel.headings if panel.rows else ()
    widths = [
        GAP + max(cell_len(heading), *(cell_len(row.figures[at][0]) for row in rows))
        for at, heading in enumerate(headings)
    ]
    if widths:
        widths[0] -= 1  # for a longer name
    room = panel.width - sum(widths) - 1
    cut = f" {len(rows)} of {panel.total:,}{panel.more}" if len(rows) < panel.total else ""
    longest = max(cell_len(f"{panel.title} {cut}"), *(cell_len(row.name) for row in rows), 0)
    named = min(room, longest + 1 + GAP)
    title = f" {panel.title}"
    if cell_len(f"{title} {cut}") > named:
        cut = ""

    def line(name: list[Piece], figures: Sequence[Part]) -> list[Piece]:
        cells = zip(figures, widths, strict=True)
        pieces = [Piece(fit(text, width, right=True), style) for (text, style), width in cells]
        return [*name, *pieces, Piece(" " * (room - named + 1))]

    caption = [Piece(fit(title, named).rstrip(), "bold")]
    caption.append(Piece(fit(f" {cut}", named - cell_len(caption[0].text)), FAINT))
    yield line(caption, [(heading, FAINT) for heading in headings])
    wrapped = _long(panel)[: count - len(rows)]
    for row in rows:
        first, *rest = wrap(row.name, named - 1) if row in wrapped else [row.name]
        name = Piece(fit(f" {first}", named), row.cell.style, row.cell._replace(text=""))
        yield line([name], row.figures)
        if rest:
            yield [Piece(fit(f"   {' '.join(rest)}", panel.width))]
    if not rows:
        yield [Piece(fit(f" {panel.empty}", panel.width), FAINT)]
