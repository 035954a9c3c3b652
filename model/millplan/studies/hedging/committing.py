"""Making a hedge's decisions commitments."""

from collections.abc import Mapping, Sequence

from millplan.api.plan import Plan
from millplan.data.commitments import all_commitments
from millplan.data.naming import line_of, place_of, time_id
from millplan.data.snapshot import Snapshot
from millplan.data.view import field_at
from millplan.edits.commitments import commit
from millplan.schema.problems import DataError, Place
from millplan.studies.hedging.findings import STALE
from millplan.studies.hedging.request import Request


def commit_hedge(plan: Plan, request: Request, by_case: Sequence[Mapping[Place, float]]) -> int:
    """As one edit, in the nearest case that all the hedge's cases come from.

    A case gets its own where it would not inherit them, as for a record that it has added.
    """
    session = plan._session
    with session.revising() as revision:
        tree = revision.case_tree
        if not request.is_current(tree):
            raise DataError(STALE)
        lineages = [tree.lineage(each) for each in request.cases]
        root = next(each for each in lineages[0] if all(each in other for other in lineages))
        inherited = _renamed(by_case[0], request.data[0], tree.data(root))
        own = sorted(zip(lineages, by_case, strict=True), key=lambda pair: len(pair[0]))
        for case, values in ((root, inherited), *((line[0], each) for line, each in own)):
            draft = revision.draft(case)
            held = all_commitments(draft.start)
            commit(draft, {at: value for at, value in values.items() if held.get(at) != value})
            revision.keep(case, draft)
        count, until = len(by_case[0]), request.times[-1]
        if not session.commit(revision, f"Committed the hedge's decisions up to {until}", root):
            return 0
    return count


def _renamed(values: Mapping[Place, float], own: Snapshot, other: Snapshot) -> dict[Place, float]:
    """Those of one case's decisions whose records another case has too, in that case's names."""
    found, lines = {}, dict[str, set[tuple[float, ...]]]()
    for place, value in values.items():
        table = field_at(place)[0]
        if table.name not in lines:
            lines[table.name] = set(other.lines(table))
        line, time = line_of(own, table, place.key), time_id(own, place.time)
        if line and time and line in lines[table.name] and time in other.times:
            theirs = place_of(other, table, (*line, time))
            found[place._replace(key=theirs.key, time=theirs.time)] = value
    return found
