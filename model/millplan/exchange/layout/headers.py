"""What each column of a sheet holds.

A number's keys, period and field may each be given by its row, by its column or by the sheet. Our
own layout, periods across, a matrix and a header of two rows are all cases of that.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from millplan.common.wording import listed
from millplan.exchange.grid import Line, Unreadable
from millplan.exchange.layout.contents import column_cells, is_number, text_of
from millplan.exchange.layout.field_words import TableField, agrees_with, only_field_words
from millplan.exchange.layout.header_rows import Caption, captions, header_rows
from millplan.exchange.layout.meanings import Meaning, Meanings, Sort, required_columns
from millplan.exchange.layout.words import (
    PERIOD_WORDS,
    VALUE_WORDS,
    is_footer,
    is_span,
    is_unit,
    total_of,
    words_in,
)
from millplan.schema.fields import Table
from millplan.schema.names import fold, squeeze

_SAMPLE_ROWS = 200


class Heading(NamedTuple):
    """What a header says of a column of values."""

    table: Table
    field: str | None  # None where each row names its field
    keys: tuple[tuple[str, str | None], ...] = ()  # such as its period


@dataclass
class Header:
    """A sheet's header, with its columns by their index."""

    rows: range  # among the sheet's lines
    width: int
    labels: dict[str, int] = field(default_factory=dict)  # keys, time and field
    values: dict[int, Heading] = field(default_factory=dict)
    named_fields: set[str] = field(default_factory=set)  # those that the header itself names
    others: dict[int, object] = field(default_factory=dict)  # the captions that mean nothing to us
    unnamed: list[int] = field(default_factory=list)
    fieldless: list[int] = field(default_factory=list)  # of periods, but nothing says of what
    missing: list[str] = field(default_factory=list)  # keys
    faults: list[tuple[str, str]] = field(default_factory=list)  # a column's name, and a message

    @property
    def across(self) -> set[str]:
        """The keys, or the time, that go across the columns."""
        return {key for heading in self.values.values() for key, _ in heading.keys}


def read_header(lines: Sequence[Line], meanings: Meanings) -> Header:
    return _HeaderReader(lines, meanings).read()


class _HeaderReader:
    def __init__(self, lines: Sequence[Line], meanings: Meanings) -> None:
        self._meanings, self._table, self._known = meanings, meanings.table, meanings.known
        rows = header_rows(lines, meanings)
        self._stacks = captions([lines[at][1] for at in rows])
        self._body = lines[rows.stop : rows.stop + _SAMPLE_ROWS]
        self._header = Header(rows, len(self._stacks))
        every = [(each, meanings.of(each.cell)) for stack in self._stacks for each in stack]
        self._by_row = any(self._label_of(stack) == "field" for stack in self._stacks)
        self._levels = {(each.level, meaning.sort) for each, meaning in every if meaning}
        self._repeats = Counter(stack[0].cell for stack in self._stacks if stack)
        self._carried = {s[0].cell for s in self._stacks if any(each.carried for each in s)}

    def read(self) -> Header:
        header = self._header
        rest = [index for index in range(header.width) if not self._take_label(index)]
        if self._meanings.sheet.field:
            rest = self._find_labels_by_content(rest)
        header.missing = [key for key in required_columns(self._table) if key not in header.labels]
        for index in rest:
            self._take_values(index, self._stacks[index])
        self._find_lone_value_column()
        header.missing = [key for key in header.missing if key not in header.across]
        self._check()
        return header

    def _meaning(self, cell: object) -> Meaning | None:
        """Where each row names its field, no column is a field's, and any may be a period's."""
        return self._meanings.of(cell, periods_first=self._by_row)

    def _label_of(self, stack: list[Caption], periods_first: bool = False) -> str | None:
        found = (self._meanings.of(each.cell, periods_first) for each in stack if not each.carried)
        meaning = next(filter(None, found), None)
        return meaning.name if meaning and meaning.sort is Sort.LABEL else None

    def _take_label(self, index: int) -> bool:
        label = self._label_of(self._stacks[index], self._by_row)
        if label and self._header.labels.setdefault(label, index) != index:
            self._two_columns(self._stacks[index][0].cell, label)
        return label is not None

    def _find_labels_by_content(self, rest: list[int]) -> list[int]:
        """A matrix may head its names with any word, or with none."""
        labels = self._header.labels
        sorts = {sort for _, sort in self._levels}
        wanted = [*self._table.key_columns]
        wanted += ["time"] * (self._table.timed and Sort.PERIOD not in sorts)
        fits = {
            key: [index for index in rest[:10] if self._may_be_label(index, key)]
            for key in wanted
            if key not in labels
        }
        claims = Counter(index for found in fits.values() for index in found)
        for key, found in fits.items():
            if len(found) == 1 and claims[found[0]] == 1:
                labels[key] = found[0]
        return [index for index in rest if index not in labels.values()]

    def _may_be_label(self, index: int, key: str) -> bool:
        cells, stack = column_cells(self._body, index), self._stacks[index]
        if key == "above" or any(self._meaning(e.cell) == Meaning(Sort.IGNORED) for e in stack):
            return False
        if all(map(is_number, cells)) and index and stack:  # quantities can look like periods
            return key == "time" and squeeze(text_of(stack[0].cell)) in PERIOD_WORDS
        texts = {cell: text_of(cell) for cell in cells if not self._known.has(key, cell)}
        aside = {c for c, text in texts.items() if is_footer(text) or total_of(text) is not None}
        return self._known.fills(key, [cell for cell in cells if cell not in aside])

    def _take_values(self, index: int, stack: list[Caption]) -> None:
        header = self._header
        if not stack:
            header.unnamed.append(index)
            return
        stack = self._simplified(stack)
        found = [self._meaning(each.cell) for each in stack]
        if Meaning(Sort.IGNORED) in found:
            return
        if (unknown := self._unknown_caption(stack, found)) is not None:
            header.others[index] = unknown
            return
        keys: dict[str, str | None] = {}
        named: Meaning | None = None
        for caption, meaning in zip(stack, found, strict=True):
            if key := self._key_across(caption.cell, meaning, keys):
                keys[key] = text_of(caption.cell)
            elif meaning and meaning.sort is Sort.FIELD:
                named = named or meaning
            elif meaning and meaning.sort is Sort.PERIOD and self._counts(caption, stack):
                keys.setdefault("time", meaning.name)
        self._refuse_unclear_period(stack, keys)
        name = named.name if named else None if self._by_row else self._default_field()
        header.named_fields.update([name] if named and name else [])
        if name or self._by_row:
            table = named.table if named and named.table else self._table
            header.values[index] = Heading(table, name, tuple(keys.items()) * table.timed)
        else:
            header.fieldless.append(index)

    def _simplified(self, stack: list[Caption]) -> list[Caption]:
        """Drops a unit under a name, and joins a name of two rows: "Buy" over "price"."""
        lower, *above = stack
        if not above:
            return stack
        upper, *top = above
        texts = text_of(upper.cell), text_of(lower.cell)
        for joined in (" ".join(texts), " ".join(reversed(texts))):
            if self._meaning(joined):
                return [lower._replace(cell=joined), *top]
        is_name = self._meaning(lower.cell) or self._known.is_record(lower.cell)
        return above if is_unit(texts[1]) and not is_name and not upper.carried else stack

    def _key_across(
        self, cell: object, meaning: Meaning | None, taken: dict[str, str | None]
    ) -> str | None:
        """The key that has no column, if the caption is one of its names."""
        if meaning and meaning.sort is Sort.PERIOD and "time" not in self._header.labels:
            return None
        keys = (key for key in reversed(self._header.missing) if key not in taken)
        found = (key for key in keys if key != "above" and self._known.has(key, cell, self._table))
        return next(found, None) if self._table.timed else None

    def _unknown_caption(self, stack: list[Caption], found: list[Meaning | None]) -> object:
        """The caption that keeps a column from being read. A mere group, like Q1, does not."""
        lower = stack[0]
        if not found[0] and not self._key_across(lower.cell, None, {}):
            is_shared = len(stack) > 1 and not found[1] and self._repeats[lower.cell] > 1
            return f"{text_of(stack[1].cell)} {text_of(lower.cell)}" if is_shared else lower.cell
        sorts = {meaning.sort for meaning in found if meaning}
        has_field = Sort.FIELD in sorts or self._by_row
        for caption, meaning in zip(stack[1:], found[1:], strict=True):
            is_group = Sort.PERIOD in sorts and all(map(is_span, words_in(text_of(caption.cell))))
            if meaning or is_group or self._key_across(caption.cell, None, {}):
                continue
            lacks_field = not has_field and (
                not self._default_field() or (caption.level, Sort.FIELD) in self._levels
            )
            lacks_period = Sort.PERIOD not in sorts and "time" not in self._header.labels
            among_periods = lacks_period and (caption.level, Sort.PERIOD) in self._levels
            if lacks_field or among_periods:
                return caption.cell
        return None

    def _counts(self, period: Caption, stack: list[Caption]) -> bool:
        """Over a table with a time column, a period's name is only a title."""
        return period is stack[0] or "time" not in self._header.labels

    def _refuse_unclear_period(self, stack: list[Caption], keys: dict[str, str | None]) -> None:
        """Where periods are written once for several columns, each must start its own group."""
        lower = stack[0]
        if not self._carried or (lower.level, Sort.PERIOD) in self._levels:
            return
        has_groups = max(self._repeats.values()) > 1
        if "time" in keys:
            unclear = stack[-1].carried and has_groups and self._repeats[lower.cell] == 1
        else:
            over = any(sort is Sort.PERIOD for _, sort in self._levels)
            unclear = over and "time" not in self._header.labels and lower.cell in self._carried
        if unclear:
            message = "It is not clear which period this column is for. Write the period over it."
            self._header.faults.append((text_of(lower.cell), message))

    def _default_field(self) -> str | None:
        usual = [each.name for each in self._table.fields if not each.advanced]
        return self._meanings.sheet.field or (usual[0] if len(usual) == 1 else None)

    def _find_lone_value_column(self) -> None:
        """A list of one number a row may head it "value", or with its unit."""
        header, name = self._header, self._meanings.sheet.field
        if header.values or not (name or self._by_row):
            return
        own = TableField(self._table, self._table.by_name[name]) if name else None
        found = [
            index
            for index, cell in header.others.items()
            if isinstance(cell, str) and _heads_values(cell, own)
            if any(map(is_number, column_cells(self._body, index)))
        ]
        if len(found) == 1:
            header.values[found[0]] = Heading(self._table, None if self._by_row else name)
            del header.others[found[0]]

    def _check(self) -> None:
        header = self._header
        seen: set[object] = set()
        for index, (table, name, keys) in header.values.items():
            same = (table, name, frozenset((key, fold(each or "")) for key, each in keys))
            if same in seen:
                names = [name, *(each or "every period" for _, each in keys)]
                self._two_columns(self._stacks[index][0].cell, ", ".join(filter(None, names)))
            seen.add(same)
        for index, cell in list(header.others.items()):
            if isinstance(cell, Unreadable):
                header.faults.append((f"column {index + 1}", cell.why))
                del header.others[index]
        if self._by_row and (named := {each.field or "" for each in header.values.values()} - {""}):
            message = f"With a field column, there can be no column {listed(sorted(named))}."
            header.faults.append(("field", message))
        if "time" in header.labels and "time" in header.across:
            header.faults.append(("time", "Periods go across, so there can be no column time."))

    def _two_columns(self, cell: object, what: str) -> None:
        self._header.faults.append(
            (text_of(cell), f"There are two columns for {what}. Remove one.")
        )


def _heads_values(name: str, own: TableField | None) -> bool:
    words = words_in(name)
    if VALUE_WORDS.issuperset(words) or is_unit(name):
        return True
    is_plain = total_of(name) is None and PERIOD_WORDS.isdisjoint(words) and only_field_words(words)
    return own is not None and is_plain and not name[-1].isdigit() and agrees_with(name, own)
