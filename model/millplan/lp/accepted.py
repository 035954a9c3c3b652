"""The plan that a planner has accepted, and what later solves are to stay near."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from millplan.common.arrays import Floats, Mask, matching
from millplan.data.snapshot import Snapshot
from millplan.schema.families import FAMILIES, Family

DECISIONS = [each for each in FAMILIES.values() if each.decision]


@dataclass(frozen=True, eq=False)
class AcceptedPlan:
    """A plan's decisions by the ids of their records and periods, so that it outlives edits."""

    times: Floats
    decisions: dict[str, tuple[Floats, Floats]]  # each family's keys, and values by line and period
    who: str = ""
    when: str = ""

    @cached_property
    def digest(self) -> str:
        arrays = (self.times, *(each for pair in self.decisions.values() for each in pair))
        parts = (repr(list(self.decisions)).encode(), *(each.tobytes() for each in arrays))
        return hashlib.sha256(b"".join(parts)).hexdigest()

    def covers(self, data: Snapshot) -> Mask:
        """Which of the data's periods it has."""
        return np.isin(data.times, self.times)

    def values(self, data: Snapshot, family: Family) -> Floats:
        """By the data's lines and periods. It did nothing with a record that has been added."""
        own = data.arrays(family.table)
        if family.name not in self.decisions:
            return np.zeros(own.shape)
        keys, values = self.decisions[family.name]
        periods = matching(self.times[:, None], np.array(data.times, float)[:, None])
        padded = np.pad(values, (0, 1))  # -1, for no match, picks a 0
        aligned: Floats = padded[np.ix_(matching(keys, own.keys), periods)]
        return aligned


@dataclass(frozen=True)
class Preference:
    """Which plan to take: the nearest to `accepted`, or with none the one with the least stock.

    Each objective may fall short of its best by `share` for that.
    """

    accepted: AcceptedPlan | None = None
    share: float = 0.0


def preference_of(data: Snapshot, accepted: AcceptedPlan | None) -> Preference | None:
    """What the settings ask for. None takes whichever best plan the solver comes to."""
    wanted = data.setting("steady")
    if accepted and wanted != "no" and accepted.covers(data).any():
        return Preference(accepted, data.setting("steady_share"))
    return Preference() if wanted == "yes" else None


def stamp_of(preference: Preference | None) -> str:
    """The same for two preferences exactly if they choose alike."""
    if preference is None:
        return ""
    accepted = preference.accepted
    return f"{accepted.digest} {preference.share!r}" if accepted else "least stock"
