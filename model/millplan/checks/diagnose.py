"""Runs the checks, and says where each fault is in the user's terms."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from weakref import WeakKeyDictionary

from millplan.checks import basics, blends, choices, projects, rules, shelf_lives
from millplan.checks.allocation import allocation_is_known
from millplan.checks.changeovers import changeover_warnings, nothing_changes_to_itself
from millplan.checks.fault import Fault
from millplan.checks.warnings.commitments import commitment_warnings
from millplan.checks.warnings.gaps import gap_warnings
from millplan.checks.warnings.idle import Flows
from millplan.checks.warnings.lead_times import lead_time_warnings
from millplan.checks.warnings.orders import order_warnings
from millplan.checks.warnings.projects import project_warnings
from millplan.checks.warnings.rules import rule_warnings
from millplan.data.naming import in_order, place_of
from millplan.data.rows import RowKey
from millplan.data.snapshot import Snapshot
from millplan.schema import tables as t
from millplan.schema.families import BOUGHT, LEVEL, LOTS
from millplan.schema.fields import Table
from millplan.schema.problems import DataError, Place, Problem

Check = Callable[[Snapshot], Iterator[Fault]]
RowNumbers = Mapping[tuple[Table, RowKey, str | None], int]
"""Where a file has each row (field None), and each cell that stands on a row of its own."""

_RECIPES = (t.ACTIVITIES, *(table for way in t.WAYS for table in way))
_PROJECTS = (t.PROJECTS, t.PROJECT_TIMES, t.PROJECT_FACILITIES)
_BOUNDS = (t.ACTIVITIES, t.FACILITY_TIMES, t.SETTINGS, *_PROJECTS)
CHECKS: dict[Check, Collection[Table]] = {
    basics.something_to_plan: (t.MATERIALS,),
    **{partial(basics.minimums_below_maximums, table=each): (each,) for each in t.TIMED},
    basics.nothing_converts_into_itself: (t.CONVERSIONS,),
    nothing_changes_to_itself: (t.CHANGEOVERS,),
    basics.limits_have_prices: (t.MATERIAL_TIMES,),
    basics.recipes_use_what_is_listed: _RECIPES,
    partial(basics.tags_are_unique, table=t.MATERIALS): (t.MATERIALS,),
    partial(basics.tags_are_unique, table=t.FACILITIES): (t.FACILITIES,),
    basics.discounting_is_possible: (t.SETTINGS,),
    shelf_lives.shelf_lives_have_no_loss: (t.MATERIALS, t.MATERIAL_TIMES),
    rules.rules_have_terms: (t.RULES, *t.RULE_TERMS),
    projects.projects_can_start: _PROJECTS,
    projects.projects_change_a_limit: (*_PROJECTS, t.FACILITY_TIMES),
    partial(choices.switches_have_bounds, lots=LOTS[LEVEL]): (
        *_BOUNDS,
        *t.RULE_TERMS,
        t.CHANGEOVERS,
    ),
    partial(choices.switches_have_bounds, lots=LOTS[BOUGHT]): (t.MATERIAL_TIMES,),
    choices.tiers_are_complete: (*_BOUNDS, t.MATERIAL_TIMES, t.PRICE_TIERS, t.COST_TIERS),
    blends.blends_are_complete: (*_RECIPES, t.COMPOSITIONS),
    allocation_is_known: (t.SETTINGS, t.COMPOSITIONS, t.CONSTITUENTS),
}
"""Each check, and the tables besides times in which a change can break it."""

_found: WeakKeyDictionary[Snapshot, dict[Check, list[Fault]]] = WeakKeyDictionary()


def _faults_of(check: Check, data: Snapshot) -> list[Fault]:
    known = _found.setdefault(data, {})
    if check not in known:
        known[check] = list(check(data))
    return known[check]


def faults(data: Snapshot) -> list[Fault]:
    return [fault for check in CHECKS for fault in _faults_of(check, data)]


def data_warnings(data: Snapshot) -> list[Problem]:
    """What is valid and probably not meant. Data that has errors gets none."""
    if faults(data):
        return []
    # These are about several rows, or rows that are missing, so they give no row number.
    kinds = (
        gap_warnings,
        lead_time_warnings,
        order_warnings,
        project_warnings,
        rule_warnings,
        commitment_warnings,
    )
    of_periods = as_problems(data, [each for kind in kinds for each in kind(data)], {})
    return of_periods + as_problems(data, [*Flows(data).warnings(), *changeover_warnings(data)])


def refuse_faults(data: Snapshot) -> None:
    if broken := faults(data):
        raise DataError(as_problems(data, broken))


def new_faults(before: Snapshot, after: Snapshot) -> list[Fault]:
    """What an edit broke. Only the checks that it could have broken are run."""
    changed = {table for table, rows in after.rows.items() if rows is not before.rows[table]}
    broken = []
    for check, reads in CHECKS.items():
        if t.TIMES not in changed and changed.isdisjoint(reads):
            if _found.get(before, {}).get(check) == []:
                _found.setdefault(after, {})[check] = []
        elif now := _faults_of(check, after):
            old = {fault.identity for fault in _faults_of(check, before)}
            broken += [fault for fault in now if fault.identity not in old]
    return broken


def as_problems(
    data: Snapshot, found: Iterable[Fault], row_numbers: RowNumbers | None = None
) -> list[Problem]:
    """Without `row_numbers`, a row has the number that it would have in an export."""
    exported: dict[Table, dict[RowKey, int]] = {}

    def row_number(table: Table, key: RowKey, field: str | None) -> int | None:
        if row_numbers is not None:
            return row_numbers.get((table, key, field)) or row_numbers.get((table, key, None))
        if table not in exported:
            keys = in_order(data, table, data.rows[table])
            exported[table] = {each: row for row, each in enumerate(keys, 2)}
        return exported[table].get(key)

    problems = []
    for fault in found:
        table, key = fault.table, fault.key
        place = Place(table.name) if key is None else place_of(data, table, key, fault.field)
        row = row_number(table, key, fault.field) if key else None
        problems.append(Problem(fault.message, table.name, row, fault.field, fault.severity, place))
    return problems
