"""Which records of several cases are one and the same."""

from collections.abc import Sequence

from millplan.data.snapshot import Snapshot
from millplan.schema.tables import ACTIVITY_NAMES, FACILITIES

CommonIds = dict[str, dict[int, int]]
"""By table of records: for each id of one case, the id that stands for it in all of them."""


def common_ids(cases: Sequence[Snapshot]) -> list[CommonIds]:
    """A record keeps its id when a case renames it. Those that cases add apart go by name."""
    found: list[CommonIds] = [{} for _ in cases]
    for table in sorted(cases[0].records, key=lambda name: name == ACTIVITY_NAMES.name):
        by_id, by_name = dict[int, int](), dict[tuple[str, int | None], int]()
        for data, common in zip(cases, found, strict=True):
            records = data.records[table]
            taken = {by_id[each] for each in records.ids if each in by_id}
            for (name, owner), record in records.by_name.items():
                key = name, None if owner is None else common[FACILITIES.name][owner]
                if record not in by_id:
                    namesake = by_name.get(key, record)
                    by_id[record] = record if namesake in taken else namesake
                by_name.setdefault(key, by_id[record])
            common[table] = {each: by_id[each] for each in records.ids}
    return found
