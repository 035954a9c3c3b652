"""A timed table as arrays: a line for each record or link, a column for each period."""

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from millplan.common.arrays import Floats, Indices, Mask, digest, in_any_period
from millplan.data.rows import EVERY, Change, Row, RowKey
from millplan.schema.fields import Shape, Table


class _Column:
    """One field: as typed, with the every-period value first, and with inheritance resolved."""

    def __init__(self, typed: Floats | None, default: float, shape: tuple[int, int]) -> None:
        self.typed = typed  # None where nothing is typed, so that unused fields cost nothing
        self.default = default
        self.shape = shape

    @cached_property
    def resolved(self) -> Floats:
        if self.typed is None:
            return np.broadcast_to(self.default, self.shape)
        every, periods = self.typed[:, :1], self.typed[:, 1:]
        return np.where(np.isnan(periods), np.where(np.isnan(every), self.default, every), periods)

    @cached_property
    def digest(self) -> bytes:
        return b"" if self.typed is None else digest(self.resolved)

    def with_cells(self, cells: list[tuple[int, int, float | None]]) -> "_Column":
        lines, periods = self.shape
        typed = np.full((lines, periods + 1), np.nan) if self.typed is None else self.typed.copy()
        for line, slot, value in cells:
            typed[line, slot] = np.nan if value is None else value
        return _Column(None if np.isnan(typed).all() else typed, self.default, self.shape)


class TableArrays:
    """A timed table's values in force, by field name, as lines by periods. NaN is no value."""

    def __init__(
        self, table: Table, rows: Mapping[RowKey, Row], lines: list[RowKey], times: Sequence[int]
    ) -> None:
        self.table = table
        self.lines = lines
        self.line_of = {key: line for line, key in enumerate(lines)}
        self.keys: Floats = np.array(lines, float).reshape(len(lines), len(table.keys))
        self.times = times
        self.shape = (len(lines), len(times))
        self._slot_of = {time: slot for slot, time in enumerate((EVERY, *times))}

        at = (
            np.array([self.line_of[key[:-1]] for key in rows], np.intp),
            np.array([self._slot_of[key[-1]] for key in rows], np.intp),
        )
        self._written = np.zeros((len(lines), len(times) + 1), bool)
        self._written[at] = True
        self._columns = {}
        cells = list(zip(*rows.values(), strict=True)) or [()] * len(table.fields)
        for field, values in zip(table.fields, cells, strict=True):
            typed = None
            if values.count(None) < len(values):
                typed = np.full(self._written.shape, np.nan)
                typed[at] = np.array(values, float)
            self._columns[field.name] = _Column(typed, field.default_number, self.shape)

    def __getitem__(self, field: str) -> Floats:
        return self._columns[field].resolved

    def has(self, field: str) -> Mask:
        return ~np.isnan(self[field])

    def uses(self, field: str) -> bool:
        """Whether the field is typed anywhere at all."""
        return self._columns[field].typed is not None

    def is_typed(self, field: str) -> Mask:
        """For each line, whether the field is typed for any period, or for all."""
        typed = self._columns[field].typed
        return np.zeros(self.shape[0], bool) if typed is None else in_any_period(~np.isnan(typed))

    def typed_in_period(self, field: str) -> Mask:
        typed = self._columns[field].typed
        return np.zeros(self.shape, bool) if typed is None else ~np.isnan(typed[:, 1:])

    @property
    def has_period_row(self) -> Mask:
        return self._written[:, 1:]

    @property
    def exists(self) -> Mask:
        if self.table.shape is Shape.PERIODS or self.table.pairs:
            return np.ones(self.shape, bool)
        return self._written[:, :1] | self._written[:, 1:]

    def find(self, *ids: Floats) -> Indices:
        """The line with each of the given keys, or -1. For tables keyed by one or two records."""
        mine, wanted = _packed(list(self.keys.T)), _packed(ids)
        if not len(mine):
            return np.full(len(wanted), -1, np.intp)
        lines = np.searchsorted(mine, wanted).clip(max=len(mine) - 1)
        return np.where(mine[lines] == wanted, lines, -1)

    def fingerprint(self) -> bytes:
        if not self.lines:
            return b""
        columns = [
            name.encode() + each.digest
            for name, each in self._columns.items()
            if each.digest and self.table.by_name[name].changes_results
        ]
        layout = digest(self.keys) + digest(np.packbits(self.exists))
        return b"".join([self.table.name.encode(), layout, *columns])

    def patched(self, changes: Sequence[Change]) -> "TableArrays | None":
        """The arrays after the changes, sharing what they leave alone. None if lines come or go."""
        if any(change.key[:-1] not in self.line_of for change in changes):
            return None
        arrays = copy.copy(self)
        arrays._written = self._written.copy()
        cells: dict[str, list[tuple[int, int, float | None]]] = {}
        for change in changes:
            line, slot = self.line_of[change.key[:-1]], self._slot_of[change.key[-1]]
            arrays._written[line, slot] = change.after is not None
            for name, _, value in change.cells():
                cells.setdefault(name, []).append((line, slot, value))
        if self.table.shape is Shape.LINKS and not arrays._written.any(axis=1).all():
            return None
        arrays._columns = self._columns | {
            name: self._columns[name].with_cells(values) for name, values in cells.items()
        }
        return arrays


def _packed(ids: Sequence[Floats]) -> NDArray[np.int64]:
    first = ids[0].astype(np.int64)
    return first if len(ids) == 1 else (first << 32) | ids[1].astype(np.int64)
