"""What is already decided for periods after a plan's last, such as an order with a long lead time.

No table has a place for it, so the plan file keeps it for the roll that adds those periods.
"""

from collections.abc import Iterable

from millplan.common.wording import listed
from millplan.data.links import refers_to_nothing
from millplan.data.naming import time_name, title_of
from millplan.data.rows import EVERY
from millplan.data.snapshot import Snapshot
from millplan.schema.problems import Problem
from millplan.schema.tables import TABLES
from millplan.store import bundles
from millplan.store.planfile import PlanFile
from millplan.studies.rolling.carrying import is_settled
from millplan.studies.rolling.handover import Addition
from millplan.studies.rolling.horizon import Horizon

_BUNDLE = "overhang"


def load_overhang(file: PlanFile, data: Snapshot) -> tuple[list[Addition], list[Problem]]:
    """What the last roll kept, and a warning of any that fell in periods added by hand since."""
    bundle = bundles.load(file, _BUNDLE)
    if bundle is None:
        return [], []
    after, count = bundle.facts["after"], len(data.times)
    start = data.times.index(after) + 1 if after in data.times else None
    found, missed = [], []
    for table, line, field, amount, first, end in bundle.facts["additions"]:
        each = Addition(TABLES[table], tuple(line), field, amount, first, end)
        if refers_to_nothing(data, each.table, (*line, EVERY)):
            continue
        if start is None or start + first < count:
            missed.append(each)
        if start is not None and start + end > count:
            found.append(each._replace(first=max(start + first, count), end=start + end))
    if not (what := described(data, missed)):
        return found, []
    message = (
        f"The last roll kept {what} for after its last period, but the periods have been changed "
        "by hand since. Check that the plan has it."
    )
    return found, [Problem(message, severity="warning")]


def beyond(additions: Iterable[Addition], horizon: Horizon) -> list[Addition]:
    """The part of each that the new plan cannot hold, with its periods counted from the end."""
    count = len(horizon.timeline)
    return [
        each._replace(first=max(each.first - count, 0), end=each.end - count)
        for each in additions
        if each.end > each.first and not is_settled(each, horizon)
    ]


def save_overhang(file: PlanFile, overhang: list[Addition], horizon: Horizon) -> None:
    if overhang:
        additions = [(each.table.name, *each[1:]) for each in overhang]
        facts = {"after": horizon.timeline[-1], "additions": additions}
        bundles.save(file, _BUNDLE, bundles.Bundle(facts, {}))


def overhang_notes(data: Snapshot, overhang: list[Addition]) -> list[str]:
    if not (what := described(data, overhang)):
        return []
    return [
        f"Some of {what} falls after {time_name(data, data.times[-1])}, the last period. The plan "
        "file keeps it for the roll that adds those periods. An export does not have it."
    ]


def described(data: Snapshot, additions: Iterable[Addition]) -> str:
    """Such as "the receipt of Ore". What is only taken off a limit goes without saying."""
    named = (
        f"the {each.field} of {title_of(data, each.table, each.line)}"
        for each in additions
        if each.amount > 0
    )
    return listed(list(dict.fromkeys(named)))
