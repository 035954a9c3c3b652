"""Rows that are not data: totals, footers and repeated headers.

A real record may be called Total too. It is told from a total by being used in another table,
or by a mark in the column is_data.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from millplan.common.wording import quoted
from millplan.exchange.grid import BadGrid, Grid, Line, Unreadable
from millplan.exchange.layout import words
from millplan.exchange.layout.contents import cell_at, is_number, text_of, values_of
from millplan.exchange.layout.data_marks import IS_DATA, YES, marked_rows
from millplan.exchange.layout.field_words import has_field_word
from millplan.exchange.layout.headers import Header
from millplan.exchange.layout.meanings import Meanings
from millplan.exchange.layout.totals import (
    Sums,
    is_total,
    may_add_up,
    row_sums,
    runs_above,
    surely_add_up,
    uses_name,
)
from millplan.schema.names import fold, squeeze
from millplan.schema.problems import Problem
from millplan.schema.tables import SETTINGS, TIMES
from millplan.schema.values import is_blank


def skipped_row(text: str, where: str, row: int, may_be_name: bool = False) -> Problem:
    message = f"{quoted(text, 60)} was skipped as a total, a heading or a footer."
    message += f" If it is a name, put {YES} beside it in a column {IS_DATA}." * may_be_name
    return Problem(message, where, row, severity="warning")


class Footers:
    """Sorts the rows under one header into data and the rest."""

    def __init__(
        self, header: Header, lines: Sequence[Line], meanings: Meanings, others: Sequence[Grid]
    ) -> None:
        """`others` are the source's other tables, which show whether a name is used."""
        self._meanings, self._table, self._others = meanings, meanings.table, others
        self._heads = [lines[at][1] for at in header.rows]
        self._body = lines[header.rows.stop :]
        self._labels = {key: at for key, at in header.labels.items() if key != "value"}
        self._values = [header.labels["value"]] if self._table is SETTINGS else list(header.values)
        defines = self._table.defines and not meanings.sheet.field
        self._defining = self._table.key_columns[-1] if defines else None
        self._marked = marked_rows(self._heads[-1], self._body)
        self._skipped: set[int] = set()
        self.problems: list[Problem] = []

    def data_lines(self) -> Sequence[Line]:
        body = self._body
        for at in self._suspects():
            if at not in self._marked and self._is_total_or_footer(at):
                self._skip(at)
        self._skip_closing_text()
        if self._meanings.sheet.field:
            self._skip_headings()
        return [line for at, line in enumerate(body) if at not in self._skipped]

    def _skip(self, at: int) -> None:
        row, cells = self._body[at]
        self._skipped.add(at)
        filled = [cell for cell in cells if not is_blank(cell)]
        text = ", ".join(map(text_of, [cell for cell in filled if not is_number(cell)] or filled))
        may_be_name = self._defining is not None and self._is_total(text)
        self.problems.append(skipped_row(text, self._meanings.sheet.name, row, may_be_name))

    def _is_known(self, key: str, cell: object) -> bool:
        if key in ("field", "key"):
            return self._meanings.field_in_row(cell) is not None
        return self._meanings.known.has(key, cell, self._table)

    def _is_total(self, text: str) -> bool:
        return is_total(text, self._meanings.known.is_name)

    def _suspects(self) -> list[int]:
        """The few rows that need a closer look. Each distinct name is looked at once."""
        found: set[int] = set()
        for place, (key, index) in enumerate(self._labels.items()):
            column = [cell_at(cells, index) for _, cells in self._body]
            heads = [cell_at(cells, index) for cells in self._heads]
            odd = {
                cell
                for cell in set(column)
                if (not place if is_blank(cell) else self._is_odd(key, cell, heads))
            }
            found.update(at for at, cell in enumerate(column) if odd and cell in odd)
        return sorted(found)

    def _is_odd(self, key: str, cell: object, heads: Sequence[object] = ()) -> bool:
        if not isinstance(cell, str) or self._is_known(key, cell):
            return False
        if key == "time" and cell.isascii() and not words.words_in(cell):  # a rule, or a mark
            return True
        return cell in heads or words.is_footer(cell) or words.total_of(cell) is not None

    def _is_total_or_footer(self, at: int) -> bool:
        cells = self._body[at][1]
        labels = {key: cell_at(cells, index) for key, index in self._labels.items()}
        values = {index: c for index in self._values if not is_blank(c := cell_at(cells, index))}
        has_numbers = any(map(is_number, values.values()))
        if all(map(is_blank, labels.values())):
            texts = [cell for cell in cells if isinstance(cell, str)]
            if not has_numbers:
                return any(map(words.is_footer, texts))
            return any(map(self._is_total, texts)) or self._adds_up(at, surely_add_up)
        if cells in self._heads and len(self._labels) + len(self._values) > 1:
            return True
        odd = [(key, str(cell)) for key, cell in labels.items() if self._is_odd(key, cell)]
        if not odd and cells not in self._heads:
            return False
        key, text = odd[0] if odd else next((k, text_of(c)) for k, c in labels.items())
        if not self._reads_as_one(at, key, text, has_numbers):
            return False
        if key == self._defining and not any(is_blank(labels[k]) for k in self._table.key_columns):
            return not self._is_real_record(at, text, has_values=bool(values))
        # A total of nothing is the only place where those numbers stand.
        return all(
            any(not is_blank(cell_at(row, index)) for _, row in self._body if row is not cells)
            for index, cell in values.items()
            if any(values_of(cell))
        )

    def _reads_as_one(self, at: int, key: str, text: str, has_numbers: bool) -> bool:
        """Whether an odd name makes its row a total or a footer, unless it is a real record's."""
        if self._is_total(text):
            return True
        if words.is_footer(text) or words.total_of(text) is None:
            return not has_numbers
        # "Total steel" is known by its sums, but not where names are defined: "Total solids" is a
        # constituent that adds up the others.
        test = may_add_up if "subtotal" in squeeze(text) else surely_add_up  # even of one row
        return key != self._defining and self._adds_up(at, test)

    def _adds_up(self, at: int, test: Callable[[Sums], bool]) -> bool:
        """Whether the row adds up all the data above it, or the rows since the last total."""
        last = max((each for each in self._skipped if each < at), default=-1)
        runs = (
            [self._body[each][1] for each in run if each not in self._skipped]
            for run in runs_above(at, last, len(self._body))
        )
        return any(test(row_sums(self._body[at][1], run, self._values)) for run in runs)

    def _is_real_record(self, at: int, text: str, has_values: bool) -> bool:
        """For the name of a total or a footer, in the table that would define it."""
        is_amid = 0 < at < len(self._body) - 1 and not words.is_footer(text)
        if is_amid:
            after = cell_at(self._body[at + 1][1], self._labels[self._defining or ""])
            is_bare = len(words.words_in(text)) == 1 and "sub" not in fold(text)
            is_amid = is_bare and not self._is_odd("", after) and not self._is_set_off(at + 1)
        has_own_values = (
            has_values and not words.is_footer(text) and not self._adds_up(at, may_add_up)
        )
        is_listed = has_own_values or (is_amid and not has_values) or self._totals_nothing(at, text)
        if not (at == 0 or is_listed or self._is_used(text)):
            return False
        self._warn_of_name(at, text)
        return True

    def _totals_nothing(self, at: int, text: str) -> bool:
        """A "Total" with no number under an export's full header is one of its records."""
        table, cells = self._table, self._body[at][1]
        usual = {*table.key_columns, *(each.name for each in table.fields if not each.advanced)}
        if not table.fields or not usual.issubset(self._heads[0]) or self._is_set_off(at):
            return False
        return not words.is_footer(text) and not any(map(is_number, cells))

    def _warn_of_name(self, at: int, text: str) -> None:
        message = (
            f"{quoted(text.strip())} was read as a name. If it is a footer or a second header, "
            "remove the row."
        )
        where = self._meanings.sheet.name, self._body[at][0], self._defining
        self.problems.append(Problem(message, *where, "warning"))

    def _is_used(self, text: str) -> bool:
        for grid in self._others:
            with suppress(BadGrid):  # reported when that table is read
                if uses_name(grid.read().lines, text):
                    return True
        return False

    def _is_set_off(self, at: int) -> bool:
        """By an empty row, in a table that does not have one after every row."""
        rows = [row for row, _ in self._body[:3]]
        usual = min((below - above for above, below in pairwise(rows)), default=1)
        return self._body[at][0] - self._body[at - 1][0] > (usual if len(rows) > 2 else 1)

    def _skip_closing_text(self) -> None:
        """Any text at the end that an empty row or a total sets off from the data."""
        block: list[int] = []
        for at in range(len(self._body) - 1, 0, -1):
            if at in self._skipped:
                continue
            if not (text := self._loose_text(at)):
                return
            block.append(at)
            is_set_off = self._is_set_off(at) or at - 1 in self._skipped
            is_remark = len(text.split()) >= words.SENTENCE and self._defining in (None, "time")
            if is_set_off or is_remark:
                if not self._close(block[::-1], is_set_off):
                    return
                block = []

    def _skip_headings(self) -> None:
        """Such as "Finished goods" amid a matrix. One that may begin another matrix is refused."""
        for at, (row, _) in enumerate(self._body[:-1]):
            if at in self._skipped or not (text := self._loose_text(at)):
                continue
            self._skip(at)
            is_title = has_field_word(text) or words.is_outdated(text)
            if is_title or self._body[at + 1][1] in self._heads:
                message = (
                    f"{quoted(text)} may be the title of other numbers. Give them a sheet of "
                    "their own, or remove this row."
                )
                self.problems.append(Problem(message, self._meanings.sheet.name, row))

    def _loose_text(self, at: int) -> str:
        """The text of a row that has no values, and names nothing that the plan has."""
        cells = self._body[at][1]
        filled = [cell for cell in cells if not is_blank(cell)]
        labels = {key: cell_at(cells, index) for key, index in self._labels.items()}
        named = [key for key, cell in labels.items() if not is_blank(cell)]
        has_values = any(not is_blank(cell_at(cells, index)) for index in self._values)
        if (
            at in self._marked
            or len(named) > 1
            or (has_values and (named or any(map(is_number, filled))))
        ):
            return ""
        if any(self._is_known(key, labels[key]) for key in named):
            return ""
        return "" if isinstance(filled[0], Unreadable) else text_of(filled[0])

    def _close(self, block: list[int], is_set_off: bool) -> bool:
        """Skips a block of loose text, unless it is more of the names that this table defines."""
        if self._defining and len(self._table.key_columns) == 1:
            column = [text_of(cell_at(row, self._labels[self._defining])) for _, row in self._body]
            names = {at: column[at] for at in block if column[at]}
            if self._are_names(names, column[: block[0]], is_set_off):
                return False
        for at in block:
            self._skip(at)
        return True

    def _are_names(self, texts: dict[int, str], above: list[str], is_set_off: bool) -> bool:
        """In doubt, an unused record does no harm. A period earns money, so it is refused."""
        fewest = max(words.SENTENCE, max(len(each.split()) for each in above) + 2)
        short = [at for at, text in texts.items() if len(text.split()) < fewest]
        if self._table is not TIMES:
            return bool(short) or any(map(self._is_used, texts.values()))
        shapes = set(map(words.shape_of, above))
        if any(words.shape_of(text) in shapes for text in texts.values()):
            (at, text), *more = texts.items()
            if (
                is_set_off and not more and set(words.shape_of(text)) == {"word"}
            ):  # Winter, or Draft?
                self._warn_of_name(at, text)
            return True
        spans = (words.PERIOD_WORDS.intersection(words.words_in(text)) for text in texts.values())
        if (not is_set_off and (short or any(spans))) or any(map(self._is_used, texts.values())):
            return True  # such as "Rest of the year"
        for at in short if is_set_off else texts:
            message = (
                f"{quoted(texts[at])} stands apart from the periods, and may be a footer. Remove "
                "it, or list it right under them, with a name like theirs."
            )
            self.problems.append(Problem(message, self._meanings.sheet.name, self._body[at][0]))
        return False
