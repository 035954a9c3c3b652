"""Applying what the user has said of their own names, and asking about the rest."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice, pairwise
from typing import Literal

from millplan.common.wording import listed, quoted
from millplan.exchange.case_export import CASE_TABLES
from millplan.exchange.grid import BadGrid, Grid
from millplan.exchange.layout.contents import text_of
from millplan.exchange.read_options import ReadOptions
from millplan.schema.names import fold, nearest, squeeze
from millplan.schema.problems import Problem, UnknownName
from millplan.schema.tables import TABLES

IGNORED = ""
"""The target of a name that the user has said to skip."""
_COLUMNS = {name: (*table.columns, "field") for name, table in TABLES.items()} | CASE_TABLES
_TARGETS = [
    *_COLUMNS,
    "key",
    *(column for columns in _COLUMNS.values() for column in columns),
    *(f"{table}.{column}" for table, columns in _COLUMNS.items() for column in columns),
]


class Mappings:
    """The user's --map and --ignore, and those that the plan remembers.

    A column's name may be given as SHEET.COLUMN, where it means different things in two sheets.
    """

    def __init__(self, options: ReadOptions) -> None:
        self._given = options.mappings
        self._targets = {
            fold(name): IGNORED if target is None else target.strip()
            for name, target in (*options.remembered.items(), *options.mappings.items())
        }
        self._asked: dict[str, tuple[str, ...]] = {}

    def of_sheet(self, grid: Grid) -> str | None:
        return self._first(grid.name, grid.title)

    def of_column(self, grid: Grid, cell: object) -> str | None:
        if not self._targets:
            return None
        name = text_of(cell)
        return self._first(f"{grid.name}.{name}", f"{grid.title}.{name}", name)

    def _first(self, *names: str) -> str | None:
        return next((self._targets[n] for n in map(fold, names) if n in self._targets), None)

    def question(
        self,
        grid: Grid,
        column: str | None,
        samples: Iterable[object],
        likely: Sequence[str],
        choices: Sequence[str],
    ) -> tuple[str, UnknownName]:
        """For a column, or with None for the sheet: the options to add, and the same as data."""
        kind: Literal["column", "sheet"] = "column" if column else "sheet"
        name, choices = column or grid.name, tuple(dict.fromkeys((*likely, *choices)))
        meaning = tuple(likely[:1]) or choices
        means_more = self._asked.setdefault(fold(name), meaning) != meaning
        if column and (means_more or self._first(name)):
            name = f"{grid.name}.{name}"
        shown = tuple(islice(dict.fromkeys(map(text_of, islice(samples, 100))), 4))
        options = [f"--map {_argument(f'{name}={each}')}" for each in likely]
        ignore = f"--ignore {_argument(name)}"
        if options:
            cure = f"To read it, add {listed(options, last='or')}. To skip it, add {ignore}."
        elif choices:
            cure = (
                f"To read it, add --map {_argument(f'{name}=TARGET')}, where TARGET is "
                f"{listed(choices, 12, 'or')}. To skip it, add {ignore}."
            )
        else:
            cure = f"To skip it, add {ignore}."
        if target := self.of_column(grid, column) if column else self.of_sheet(grid):
            cure = f"It is mapped to {target}, which this {kind} cannot be. {cure}"
        return cure, UnknownName(name, kind, shown, tuple(likely), choices)

    def faults(self, grids: Sequence[Grid]) -> list[Problem]:
        """Given mappings of a name that the source lacks, or to one that we lack."""
        problems = []
        names = _names_in(grids) if self._given else {}
        targets = set(map(squeeze, _TARGETS))
        for name, target in self._given.items():
            if fold(name) not in names:
                message = f"The source has no column or sheet {quoted(name)}."
                problems.append(Problem(message + _guess(name, names.values())))
            if target is not None and squeeze(target) not in targets:
                message = f"{quoted(name)} cannot be mapped to {quoted(target)}, which is no table"
                problems.append(Problem(f"{message}, key or field.{_guess(target, _TARGETS)}"))
        return problems


def _argument(text: str) -> str:
    """In quotation marks that a shell takes off without changing it."""
    if set(text).isdisjoint('"$`\\!'):
        return f'"{text}"'
    return "'" + text.replace("'", "'\\''") + "'"


def _guess(name: str, known: Iterable[str]) -> str:
    match = nearest(name, known)
    return f" Did you mean {quoted(match)}?" if match else ""


def _names_in(grids: Sequence[Grid]) -> dict[str, str]:
    """All that a mapping could apply to: any cell, or two stacked cells of a header."""
    names: list[str] = []
    for grid in grids:
        names += [grid.name, grid.title]
        with suppress(BadGrid):
            rows = [cells for _, cells in grid.read().lines]
            texts = {
                c for cells in rows for c in cells if isinstance(c, str) and not c[:1].isdigit()
            }
            own = {*map(text_of, texts), *(text_of(cell) for row in rows[:30] for cell in row)}
            own |= {
                f"{text_of(upper)} {text_of(lower)}"
                for above, below in pairwise(rows[:30])
                for upper in set(above[:50]) & texts
                for lower in set(below[:50]) & texts
            }
            names += [
                f"{at}{each}" for at in ("", f"{grid.name}.", f"{grid.title}.") for each in own
            ]
    return {fold(name): name for name in names}
