"""The report as plain text for mail, with what matters most first."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from millplan.reports.contents import ABRIDGED, Contents
from millplan.reports.grids import Grid
from millplan.reports.sections import Extent
from millplan.studies.comparing.bridge import waterfall_bars

EXTENT = Extent(lines=20, periods=12, figures=240)
WIDTH = 78
GAP = 2
NARROWEST_TEXT = 12
WIDEST_LABEL = 18
_FILLER = "\0"  # follows each wide character, so that a text's length is its width


def text_report(contents: Contents) -> bytes:
    return "".join(f"{line.replace(_FILLER, '').rstrip()}\n" for line in _lines(contents)).encode()


def _lines(contents: Contents) -> Iterator[str]:
    overview = contents.overview
    if contents.warning:
        yield from (*_wrapped(contents.warning), "")
    yield from _heading(f"{contents.title}: production plan", "=")
    for label, fact in contents.facts.items():
        yield from _hanging(f"{label}:".ljust(10), fact)
    yield ""
    labels = max(len(figure.label) for figure in overview.figures)
    figures = max(len(figure.cell.text) for figure in overview.figures)
    for label, cell, unit in overview.figures:
        yield from _hanging(f"{label:<{labels}}  {cell.text:>{figures}} ", unit)
    if overview.concerns:
        yield from ("", *_heading("Needs a look", "-"))
        for concern in overview.concerns:
            yield from _hanging("* ", concern)
    for grid in (grid for row in overview.grids for grid in row):
        yield from ("", *_heading(grid.title, "-"), *_table(grid), *_notes(grid.notes))
    for section in contents.sections:
        yield from ("", "", *_heading(section.title, "="), *_notes(section.notes))
        for grid in section.grids:
            yield from ("", *_heading(grid.title, "-"), *_notes(grid.notes), *_table(grid))
        for chart in section.charts:
            if chart.ends:
                yield from ("", *_heading(chart.title, "-"), *_waterfall(chart.labels, chart.ends))
    yield from ("", *_wrapped(ABRIDGED))


def _waterfall(labels: Sequence[str], ends: Sequence[tuple[float, float]]) -> Iterator[str]:
    for label, bar in zip(labels, waterfall_bars(ends, WIDTH - WIDEST_LABEL - GAP), strict=True):
        first, *others = _wrapped(label, WIDEST_LABEL)
        yield from (first.ljust(WIDEST_LABEL + GAP) + bar, *others)


def _filled(text: str) -> str:
    return "".join(c + _FILLER if unicodedata.east_asian_width(c) in "WF" else c for c in text)


def _wrapped(text: str, width: int = WIDTH) -> list[str]:
    filled = _filled(text)
    if len(filled) <= width:
        return [filled] if text else []
    # A break may fall between a wide character and its filler.
    lines = textwrap.wrap(filled, max(1, width - 1) if filled != text else width)
    return [_filled(line.replace(_FILLER, "")) for line in lines]


def _notes(sentences: Sequence[str]) -> list[str]:
    return _wrapped(" ".join(sentences))


def _hanging(lead: str, text: str) -> list[str]:
    first, *others = _wrapped(text, WIDTH - len(lead)) or [""]
    return [lead + first, *(" " * len(lead) + line for line in others)]


def _heading(title: str, rule: str) -> list[str]:
    lines = _wrapped(title)
    return [*lines, rule * max(map(len, lines))] if lines else []


def _table(grid: Grid) -> Iterator[str]:
    if not grid.rows:
        return
    widths = _widths(grid)
    for number, block in enumerate(grid.blocks([each + GAP for each in widths], WIDTH + GAP)):
        yield from [""] if number else []
        widths, columns = _widths(block), range(len(block.headings))
        is_text = [block.is_text(column) for column in columns]
        for at, row in enumerate([block.headings, *([c.text for c in row] for row in block.rows)]):
            cells = [_wrapped(text, width) for text, width in zip(row, widths, strict=True)]
            if at == 0:  # headings stand on the line
                cells = [[""] * (max(map(len, cells)) - len(cell)) + cell for cell in cells]
            for parts in zip_longest(*cells, fillvalue=""):
                yield (" " * GAP).join(
                    (parts[c].ljust if is_text[c] else parts[c].rjust)(widths[c]) for c in columns
                )


def _widths(grid: Grid) -> list[int]:
    """Text is narrowed until the grid fits. If that fails it is to be split, with short labels."""
    texts = [column for column in range(len(grid.headings)) if grid.is_text(column)]
    natural = []
    for column, heading in enumerate(grid.headings):
        word = max(map(len, _filled(heading).split()), default=1)
        widest = max(len(_filled(row[column].text)) for row in grid.rows)
        natural.append(max(widest, min(word, NARROWEST_TEXT)))

    def capped(most: int) -> list[int]:
        return [min(each, most) if at in texts else each for at, each in enumerate(natural)]

    def spare(widths: Sequence[int]) -> int:
        return WIDTH - sum(widths) - GAP * (len(widths) - 1)

    narrowed = map(capped, range(WIDTH, NARROWEST_TEXT - 1, -1))
    widths = next((each for each in narrowed if spare(each) >= 0), capped(WIDEST_LABEL))
    for column, heading in enumerate(grid.headings):
        if 0 < len(_filled(heading)) - widths[column] <= spare(widths):
            widths[column] = len(_filled(heading))
    return widths
