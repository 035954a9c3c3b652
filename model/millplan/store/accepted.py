"""Each case's accepted plan, in the plan file."""

import datetime

from millplan.data.case_tree import CaseTree
from millplan.lp.accepted import DECISIONS, AcceptedPlan
from millplan.results.outcome import Outcome
from millplan.schema.results import result_column
from millplan.store import bundles, history
from millplan.store.bundles import Bundle
from millplan.store.planfile import PlanFile


def accepted_from(outcome: Outcome) -> AcceptedPlan:
    """An outcome's decisions, as accepted now by this user. Idle lines are left out."""
    decisions = {}
    for family in DECISIONS:
        name, column = result_column(family)
        if (table := outcome.tables.get(name)) and column in table.columns:
            used = (table.columns[column] > 0).any(axis=1)
            values = table.columns[column][used]
            values[~(values > 0)] = 0.0
            decisions[family.name] = table.keys[used], values
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    return AcceptedPlan(outcome.times, decisions, history.user(), now)


def _name(case: int) -> str:
    """Unlike a result's, it outlasts the case's deletion, so that an undo brings it back."""
    return f"accepted {case}"


def save_accepted(file: PlanFile, case: int, accepted: AcceptedPlan) -> None:
    arrays = {"times": accepted.times}
    for name, (keys, values) in accepted.decisions.items():
        arrays |= {f"{name}.keys": keys, f"{name}.values": values}
    facts = {"families": list(accepted.decisions), "who": accepted.who, "when": accepted.when}
    bundles.save(file, _name(case), Bundle(facts, arrays))


def load_accepted(file: PlanFile, case: int) -> AcceptedPlan | None:
    """The case's own."""
    if (bundle := bundles.load(file, _name(case))) is None:
        return None
    facts, arrays = bundle
    decisions = {
        name: (arrays[f"{name}.keys"], arrays[f"{name}.values"]) for name in facts["families"]
    }
    return AcceptedPlan(arrays["times"], decisions, facts["who"], facts["when"])


def delete_accepted(file: PlanFile, case: int) -> None:
    stored = file.models.bundle
    with file.writing():
        stored.delete().where(stored.name == _name(case)).execute()


class AcceptedPlans:
    """The accepted plans of one open file, each read again only when it has changed."""

    def __init__(self, file: PlanFile) -> None:
        self._file = file
        self._known: dict[int, tuple[str | None, AcceptedPlan | None]] = {}

    def in_force(self, tree: CaseTree, case: int) -> tuple[int, AcceptedPlan] | None:
        """The case's own or its nearest ancestor's, and whose it is."""
        lineage = tree.lineage(case) if tree.has(case) else []
        return next(((each, own) for each in lineage if (own := self._own(each))), None)

    def _own(self, case: int) -> AcceptedPlan | None:
        with self._file.lock:
            known = self._known.get(case, (None, None))
            if not self._file.database.is_closed():  # a result outlives its plan
                with self._file.reading():
                    if (stamp := bundles.stamp_of(self._file, _name(case))) != known[0]:
                        known = self._known[case] = stamp, load_accepted(self._file, case)
            return known[1]
