"""Columns whose names are not ours: skipped if plainly something else, and otherwise refused."""

from collections.abc import Sequence
from typing import NamedTuple

from millplan.common.wording import listed, quoted
from millplan.exchange.grid import Line
from millplan.exchange.layout import words
from millplan.exchange.layout.contents import (
    cell_at,
    column_cells,
    is_number,
    is_quantity,
    text_of,
    values_of,
)
from millplan.exchange.layout.field_words import (
    NUMBER_FIELDS,
    TableField,
    has_field_word,
    is_old_copy,
    is_word_for_key,
    likely_fields,
    measures_something_else,
    number_fields,
    optional_records,
    sure_fields,
)
from millplan.exchange.layout.headers import Header
from millplan.exchange.layout.meanings import (
    SETTINGS_COLUMNS,
    Meanings,
    required_columns,
    with_companion,
)
from millplan.exchange.layout.totals import column_sums, surely_add_up
from millplan.schema.fields import Kind, Shape
from millplan.schema.lookup import no_such_column, spellings
from millplan.schema.names import nearest, squeeze
from millplan.schema.problems import Problem
from millplan.schema.tables import SETTINGS
from millplan.schema.values import is_blank


class _Doubt(NamedTuple):
    """Why a column cannot be skipped, and what it may stand for."""

    why: str
    likely: Sequence[str] = ()


class OtherColumns:
    """Judges the columns of one sheet that its header leaves unexplained."""

    def __init__(self, header: Header, lines: Sequence[Line], meanings: Meanings) -> None:
        self._header, self._meanings, self._table = header, meanings, meanings.table
        self._row, self._body = lines[header.rows[-1]][0], lines[header.rows.stop :]
        self._known = meanings.known
        self._is_matrix = bool(header.across or meanings.sheet.field or "field" in header.labels)
        tables = with_companion(self._table)
        self._fields = [each for table in tables for each in number_fields(table)]
        self._refused_numbers = False
        self.suspected: set[str] = set()  # the columns that were probably meant
        self.skipped_numbers: list[int] = []  # the indexes of skipped columns of quantities

    def problems(self) -> list[Problem]:
        found: dict[str, Problem] = {}
        for index, caption in self._header.others.items():
            name, cells = text_of(caption), column_cells(self._body, index)
            if name in found and found[name].unknown:
                continue
            if doubt := self._doubt(index, caption, cells):
                found[name] = self._refusal(name, cells, doubt)
                self._refused_numbers |= any(map(is_quantity, cells))
                continue
            if not words.is_code(name) and not words.is_note(name) and all(map(is_number, cells)):
                self.skipped_numbers.append(index)
            what = "a total" if words.total_of(name) is not None else "none of this table's"
            message = f"The column {quoted(name)} is {what}, and was skipped."
            found[name] = Problem(message, self._meanings.sheet.name, self._row, name, "warning")
        return list(found.values())

    def _refusal(self, name: str, cells: list[object], doubt: _Doubt) -> Problem:
        header, sheet = self._header, self._meanings.sheet
        self.suspected.update(each.rpartition(".")[2] for each in doubt.likely)
        labels = [*required_columns(self._table), *["time"] * self._table.timed]
        labels += ["field"] * bool(header.fieldless)
        choices = [each for each in labels if each not in header.labels]
        choices += [each.target for each in self._fields]
        choices += [each.name for each in self._table.fields if each.is_text and self._table.keys]
        cure, unknown = self._meanings.mappings.question(
            sheet.grid, name, cells, doubt.likely, choices
        )
        return Problem(f"{doubt.why} {cure}", sheet.name, self._row, name, unknown=unknown)

    def _doubt(self, index: int, caption: object, cells: list[object]) -> _Doubt | None:
        name = text_of(caption)
        if doubt := self._as_label(name, cells):
            return doubt
        has_numbers = any(map(is_quantity, cells))
        if has_numbers and self._meanings.mappings.of_column(self._meanings.sheet.grid, caption):
            return _Doubt(f"The column {quoted(name)} holds numbers.")
        if words.is_note(name) or is_old_copy(name):
            return None
        if has_numbers and self._known.has("time", caption):
            return _Doubt(f"{name} is a period, but {self._table.name} has no numbers by period.")
        if self._is_matrix:
            return self._beside_periods(index, caption, cells)
        if doubt := self._as_misspelling(name, cells, has_numbers):
            return doubt
        return self._as_numbers(name) if has_numbers and not words.is_code(name) else None

    def _as_label(self, name: str, cells: list[object]) -> _Doubt | None:
        """A key, the time or the field under another name."""
        header, known, sample = self._header, self._known, cells[:200]
        for key in header.missing:
            is_word = is_word_for_key(name, key)
            holds_them = known.fills(key, sample) and not all(map(is_number, sample))
            if is_word or holds_them or len(header.others) == 1 == header.width:
                return _Doubt(f"The column {quoted(name)} may be the missing {key}.", [key])
        if header.fieldless and sample and all(has_field_word(text_of(each)) for each in sample):
            return _Doubt(f"The column {quoted(name)} seems to name fields.", ["field"])
        # Without a time column, each row's numbers would count in every period.
        is_timeless = self._table.timed and "time" not in {*header.labels, *header.across}
        if is_timeless and cells and not words.is_note(name):
            is_word = is_word_for_key(name, "time")
            is_count = all(map(is_number, sample)) and (has_field_word(name) or name.endswith("s"))
            if not is_count and (is_word or all(known.has("time", each) for each in cells)):
                why = f"The column {quoted(name)} seems to hold periods. Name it time."
                return _Doubt(why, ["time"])
        return None

    def _beside_periods(self, index: int, caption: object, cells: list[object]) -> _Doubt | None:
        """Where periods or records go across, any other numbers may be one that is misspelt."""
        name, header = text_of(caption), self._header
        if squeeze(name) in ("unit", "units", "uom") and (
            scaled := next((each for each in map(text_of, cells) if words.has_scale(each)), None)
        ):
            return _Doubt(
                f"The unit {quoted(scaled)} is not applied: numbers are read as they are."
            )
        if not any(map(is_quantity, cells)) or (words.is_code(name) and not name[-1].isdigit()):
            return None
        if words.total_of(name) is not None or self._adds_up(index, name):
            alone = (
                row
                for row, given in self._body
                if any(values_of(cell_at(given, index)))
                and all(is_blank(cell_at(given, at)) for at in header.values)
            )
            row = next(alone, None)
            return _Doubt(f"Row {row} has only a total, which is not read.") if row else None
        likely = [each.target for each in likely_fields(name, self._fields)]
        records = sorted(header.across - {"time"})
        if likely or (header.values and not header.across):
            return _Doubt(f"The column {quoted(name)} may hold the plan's data.", likely)
        if records:
            return _Doubt(f"There is no {listed(records, last='or')} {quoted(name)}.")
        return _Doubt(self._known.periods.unknown(caption))

    def _adds_up(self, index: int, name: str) -> bool:
        """As a column Q1 or 2027 does, if it is not a period whose numbers would be lost."""
        if not all(words.is_span(w) or w in words.PERIOD_WORDS for w in words.words_in(name)):
            return False
        values = list(self._header.values)
        before = [at for at in values if at < index]
        start = max((at for at in self._header.others if before and at < before[-1]), default=-1)
        runs = ([at for at in before if at > start], before, values)
        rows = [given for _, given in self._body]
        return any(surely_add_up(column_sums(rows, index, run)) for run in runs)

    def _as_misspelling(self, name: str, cells: list[object], has_numbers: bool) -> _Doubt | None:
        table, spelt = self._table, squeeze(name)
        is_ours = any(squeeze(each.field.name) == spelt for each in self._elsewhere(name))
        if (is_ours and (has_numbers or not cells)) or spelt in ("time", "period"):
            likely = [each.target for each in self._fields if squeeze(each.field.name) == spelt]
            why = no_such_column(table, name)
            if "_" not in name and self._likely(name):  # "Price" need not be a tier's
                why = f"There is no column {quoted(name)}."
            return _Doubt(why, likely or self._likely(name))
        known = SETTINGS_COLUMNS if table is SETTINGS else spellings(table)
        own = [each for each, column in known.items() if each == squeeze(column)]
        match = nearest(spelt, own, 0.72) or nearest(spelt, known, 0.85)
        field = table.by_name.get(known[match]) if match else None
        if field is None or words.is_code(name):
            return None
        if field.advanced and nearest(spelt, [squeeze(field.name)], 0.8) is None:
            return None  # "Recipe" is no receipt
        if field.is_text:
            counts = nearest(spelt, [field.name], 0.85) is not None
        else:
            counts = has_numbers or not cells or field.kind is Kind.FLAG
        if not counts:
            return None
        meant = next((each.target for each in self._fields if each.field is field), field.name)
        likely = [meant, *self._likely(name)] if " " in name else [meant]
        why = f"There is no column {quoted(name)}. Did you mean {quoted(field.name)}?"
        return _Doubt(why, list(dict.fromkeys(likely)))

    def _elsewhere(self, name: str) -> list[TableField]:
        """The fields that a column may have strayed from. "Level" or "Active" is no rule's."""
        kinds = None, optional_records(self._table)
        return [e for e in NUMBER_FIELDS if "_" in name or optional_records(e.table) in kinds]

    def _as_numbers(self, name: str) -> _Doubt | None:
        """Numbers count if they are named like a field, or if the table has no others."""
        is_all_it_says = self._table.timed and self._fields and not self._header.values
        if words.total_of(name) == [] and self._refused_numbers:
            return None  # the columns that it adds up are asked about
        is_sure = self._fields and sure_fields(name, self._elsewhere(name))
        is_property = self._table.shape is Shape.RECORDS and measures_something_else(name)
        is_named = (is_sure or likely_fields(name, self._fields)) and not is_property
        if is_named or is_all_it_says or sure_fields(name, self._fields):
            why = f"The column {quoted(name)} may hold the plan's data, but is not one of ours."
            return _Doubt(why, self._likely(name))
        return None

    def _likely(self, name: str) -> list[str]:
        given = {(each.table, each.field) for each in self._header.values.values()}
        free = [each for each in self._fields if (each.table, each.field.name) not in given]
        return [
            each.target
            for each in dict.fromkeys(sure_fields(name, free) + likely_fields(name, free))
        ][:4]
