"""CSV files, as any spreadsheet saves them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from pathlib import Path

from millplan.exchange.decoding import decode, needs_code_page
from millplan.exchange.grid import BadGrid, Cells, Grid, Line, filled
from millplan.exchange.layout.header_rows import HEADER_WITHIN
from millplan.files.writing import reason
from millplan.schema import limits
from millplan.schema.lookup import spellings
from millplan.schema.names import squeeze
from millplan.schema.tables import TABLES

_DELIMITERS = ",;\t|"
_NO_DELIMITER = "\x1f"
_COLUMNS = {"field", "parent", "action", "value"}.union(*map(spellings, TABLES.values()))
_KEYS = {"case", "key", "setting"} | {
    name
    for table in TABLES.values()
    for name, column in spellings(table).items()
    if column not in table.by_name
}

# Text that was kept from being run as a formula, or from being taken for a number.
_PROTECTED = re.compile(r"""'('*[=+\-@].*)|="([^"]*)\"""", re.DOTALL)


def csv_grids(paths: Sequence[Path], encoding: str | None) -> list[Grid]:
    folder_text = cache(partial(_code_page_text, paths))
    return [
        Grid(each.stem, each.name, cache(partial(_read, each, encoding, folder_text)))
        for each in paths
    ]


def _code_page_text(paths: Sequence[Path]) -> bytes:
    lines: dict[bytes, None] = {}
    for path in paths:
        with suppress(BadGrid):  # reported when that file is read
            if needs_code_page(content := _content(path)):
                lines |= dict.fromkeys(content.splitlines()[:1])
                lines |= dict.fromkeys(each for each in content.splitlines() if not each.isascii())
    return b"\n".join(lines)


def _content(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > limits.FILE_BYTES:
            raise BadGrid(
                f"Its {size:,} bytes are over the limit of {limits.FILE_BYTES:,}. Split the plan."
            )
        if not path.is_file():
            raise BadGrid("This is not an ordinary file. Put a CSV file in its place.")
        content = path.read_bytes()
    except OSError as error:
        raise BadGrid(f"{path.name} cannot be read: {reason(error)}.") from None
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BadGrid("This is a workbook under a CSV file's name. Save it as CSV.")
    return content


def _read(path: Path, encoding: str | None, folder_text: Callable[[], bytes]) -> Cells:
    content = _content(path)
    if max(content.count(b"\n"), content.count(b"\r")) > limits.TABLE_ROWS:
        raise BadGrid(
            f"It has more than the limit of {limits.TABLE_ROWS:,} rows. Use every-period rows."
        )
    text, warning = decode(content, encoding, folder_text)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:200_000])
    if text.count(delimiter) > limits.SHEET_CELLS:
        raise BadGrid(
            f"It has more than the limit of {limits.SHEET_CELLS:,} cells. Remove unused columns."
        )
    lines = list(filled(_lines(text, delimiter, strict=True)))
    if not lines:  # as a failed export leaves it
        raise BadGrid("The file is empty. Save it again with its header, or remove it.")
    if "'" in text or "=" in text:
        lines = [(number, [_unprotected(cell) for cell in cells]) for number, cells in lines]
    return Cells(lines, delimiter in (",", _NO_DELIMITER), overflow_is_error=True, warning=warning)


def _lines(text: str, delimiter: str, strict: bool) -> Iterator[Line]:
    if strict:  # the csv module would take a space after a closing quote for an unclosed one
        text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|\Z)', _outside_quotes(text), text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, list(cells)
    except csv.Error as error:
        if strict:
            raise BadGrid(
                f"A quotation mark is not closed properly ({error}). Close it, and write any "
                "quotation mark inside quoted text twice.",
                number + 1,
            ) from None


def _outside_quotes(text: str) -> Callable[[re.Match[str]], str]:
    seen, counted_to = 0, 0

    def replace(found: re.Match[str]) -> str:
        nonlocal seen, counted_to
        seen += text.count('"', counted_to, found.start() + 1)
        counted_to = found.start() + 1
        return found[0] if seen % 2 else '"'

    return replace


def _delimiter(start: str) -> str:
    """The one that makes the best header. With one column there is none: `Ore, fine` is a name."""
    tops = {
        each: list(islice(filled(_lines(start, each, strict=False)), HEADER_WITHIN))
        for each in _DELIMITERS
    }
    headers = {each: _best_header(lines) for each, lines in tops.items()}
    best = max(headers, key=headers.__getitem__)
    has_key, known, width = headers[best]
    if has_key or (known and width > 1):
        return best if width > 1 else _NO_DELIMITER
    # The header is in the planner's own words, so go by which one makes the rows alike.
    shapes = {each: _usual_width(lines) for each, lines in tops.items()}
    best = max(reversed(shapes), key=shapes.__getitem__)
    return best if 2 * shapes[best][0] >= len(tops[best]) else _NO_DELIMITER


def _best_header(lines: Sequence[Line]) -> tuple[bool, int, int]:
    """Of the row with the most of our names: whether one is a key, how many, and its width."""

    def score(line: Line) -> tuple[bool, int, int, int]:
        number, cells = line
        names = {squeeze(cell) for cell in cells[:50] if isinstance(cell, str) and len(cell) < 40}
        return bool(names & _KEYS), len(names & (_COLUMNS | _KEYS)), -number, len(cells)

    has_key, known, _, width = max(map(score, lines), default=(False, 0, 0, 0))
    return has_key, known, width


def _usual_width(lines: Sequence[Line]) -> tuple[int, int]:
    """How many rows have the most common width above 1, and that width."""
    widths = Counter(len(cells) for _, cells in lines if len(cells) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _unprotected(cell: object) -> object:
    found = _PROTECTED.fullmatch(cell) if isinstance(cell, str) and cell[:1] in "'=" else None
    return cell if found is None else found[1] or found[2]
