"""CSV files, as any spreadsheet saves them."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import islice
from pathlib import Path

from millplan.exchange.decoding import decode, needs_code_page
from millplan.exchange.grid import BadGrid, Cells, Grid, Line, filled
from millplan.exchange.headers import HEADER_WITHIN, known_columns
from millplan.files.writing import reason
from millplan.schema import limits

SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
_DELIMITERS = ",;\t|"
_NO_DELIMITER = "\x1f"

# Text that was kept from being run as a formula, or from being taken for a number.
_PROTECTED = re.compile(r"""'('*[=+\-@].*)|="([^"]*)\"""", re.DOTALL)


def csv_grids(paths: Sequence[Path], encoding: str | None) -> list[Grid]:
    folder_text = cache(partial(_code_page_text, paths))
    return [
        Grid(each.stem, each.name, partial(_read, each, encoding, folder_text)) for each in paths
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

    def best_header(delimiter: str) -> tuple[int, int]:
        lines = islice(filled(_lines(start, delimiter, strict=False)), HEADER_WITHIN)
        scores = ((known_columns(cells), -number, len(cells)) for number, cells in lines)
        known, _, width = max(scores, default=(0, 0, 0))
        return known, width

    scores = {delimiter: best_header(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best][1] > 1 else _NO_DELIMITER


def _unprotected(cell: object) -> object:
    found = _PROTECTED.fullmatch(cell) if isinstance(cell, str) and cell[:1] in "'=" else None
    return cell if found is None else found[1] or found[2]
