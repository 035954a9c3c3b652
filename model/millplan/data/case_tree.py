"""All of a plan's data: its own, which is the case `base`, and its other cases."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from millplan.data.naming import time_name
from millplan.data.overrides import Overrides, overridden
from millplan.data.rows import EVERY, Change
from millplan.data.snapshot import Snapshot
from millplan.schema.names import fold, no_such
from millplan.schema.problems import DataError

BASE = 0
BASE_NAME = "base"

EntryKey = tuple[Any, ...]
"""("case", id) has (name, parent), ("row", case, table, key) an Override, and
("outlay", case, period) an amount. An outlay's period is EVERY if it is paid now."""


class Amendment(NamedTuple):
    """One entry before and after an edit. None is no entry."""

    key: EntryKey
    before: Any
    after: Any


class CaseTree:
    """All cases of a plan: base's data, and each other case's parent, overrides and outlays."""

    def __init__(
        self, base: Snapshot | None = None, entries: Mapping[EntryKey, Any] | None = None
    ) -> None:
        self.base = base or Snapshot()
        self.entries = entries or {}
        self._resolved: dict[int, tuple[Snapshot, Overrides]] = {BASE: (self.base, {})}
        self._earlier: dict[int, Snapshot] = {}

    @cached_property
    def parents(self) -> dict[int, int]:
        keys = sorted(key for key in self.entries if key[0] == "case")
        return {key[1]: self.entries[key][1] for key in keys}

    @property
    def cases(self) -> list[int]:
        """Each case after its parent, as in a tree."""
        found, waiting = [], [BASE]
        while waiting:
            found.append(case := waiting.pop())
            waiting += reversed(self.children(case))
        return found

    def children(self, case: int) -> list[int]:
        return [each for each, parent in self.parents.items() if parent == case]

    def lineage(self, case: int) -> list[int]:
        """The case, its parent, and so on to base."""
        line = [case]
        while line[-1] != BASE:
            line.append(self.parents[line[-1]])
        return line

    def has(self, case: int) -> bool:
        return case == BASE or case in self.parents

    def name(self, case: int) -> str:
        return BASE_NAME if case == BASE else str(self.entries["case", case][0])

    def find(self, name: str) -> int | None:
        return next((case for case in self.cases if fold(self.name(case)) == fold(name)), None)

    def named(self, name: str) -> int:
        case = self.find(name)
        if case is None:
            raise DataError(no_such("case", name, map(self.name, self.cases)))
        return case

    def overrides(self, case: int) -> Overrides:
        return {
            (key[2], key[3]): each for key, each in self.entries.items() if key[:2] == ("row", case)
        }

    def live_overrides(self, case: int) -> Overrides:
        """Those that take effect: the others are about something that a parent has deleted."""
        self.data(case)
        return self._resolved[case][1]

    def outlays(self, case: int) -> dict[int, float]:
        keys = (("outlay", case, time) for time in (EVERY, *self.data(case).times))
        return {key[2]: self.entries[key] for key in keys if key in self.entries}

    def named_outlays(self, case: int) -> list[tuple[float, str | None]]:
        data = self.data(case)
        return [(amount, time_name(data, time)) for time, amount in self.outlays(case).items()]

    def parent_data(self, case: int) -> Snapshot:
        return self.data(self.parents.get(case, BASE))

    def data(self, case: int) -> Snapshot:
        for each in reversed(self.lineage(case)):
            if each not in self._resolved:
                data, live = overridden(self._resolved[self.parents[each]][0], self.overrides(each))
                if earlier := self._earlier.pop(each, None):  # to keep its arrays, or its identity
                    changes = earlier.changes_to(data)
                    data = earlier.after(changes) if changes else earlier
                self._resolved[each] = data, live
        return self._resolved[case][0]

    def expect(self, case: int, data: Snapshot) -> None:
        """Hints at the case's data, so that the arrays of `data` are reused and not built again."""
        self._earlier[case] = data

    def after(
        self,
        changes: Sequence[Change],
        amendments: Iterable[Amendment] = (),
        base: Snapshot | None = None,
    ) -> "CaseTree":
        """`changes` are to base. `base` is the data that they give, if that is at hand."""
        entries = {**self.entries, **{key: value for key, _, value in amendments}}
        entries = {key: value for key, value in entries.items() if value is not None}
        later = CaseTree(base or (self.base.after(changes) if changes else self.base), entries)
        later._earlier = self._earlier | {case: each[0] for case, each in self._resolved.items()}
        return later

    def amendments_to(self, other: "CaseTree") -> list[Amendment]:
        found = (
            Amendment(key, self.entries.get(key), other.entries.get(key))
            for key in {**self.entries, **other.entries}
        )
        return [each for each in found if each.before != each.after]
