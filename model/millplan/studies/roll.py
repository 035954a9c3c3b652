"""Rolling a solved plan forward: a new plan that starts where its first periods end."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from millplan.api.plan import Plan
from millplan.checks.diagnose import as_problems, faults
from millplan.checks.size import refuse_oversize
from millplan.common.wording import spans
from millplan.data.case_tree import BASE, CaseTree
from millplan.data.commitments import all_commitments
from millplan.data.naming import time_names
from millplan.edits.differences import Difference
from millplan.exchange.csv_writing import DecimalMark
from millplan.exchange.read_options import ReadOptions
from millplan.files.writing import refuse_to_overwrite
from millplan.results.result import Result
from millplan.schema.next_periods import unit_of
from millplan.schema.problems import DataError, FileError, Problem
from millplan.store.accepted import save_accepted
from millplan.store.mappings import remember
from millplan.store.outcomes import store_basis
from millplan.store.planfile import PlanFile
from millplan.store.session import Session
from millplan.studies.rolling import overhang
from millplan.studies.rolling.actuals import apply_actuals
from millplan.studies.rolling.cases import roll_cases
from millplan.studies.rolling.handover import Handover
from millplan.studies.rolling.horizon import Horizon, plan_horizon
from millplan.studies.rolling.promises import accepted_plans, frozen_periods, with_frozen
from millplan.studies.rolling.review import needs_a_look, not_carried
from millplan.studies.rolling.rolled import Rolled, carried_cells

Location = str | os.PathLike[str]


def roll(
    plan: Plan,
    destination: Location,
    *,
    by: int = 1,
    add: int | str | Sequence[str] | None = None,
    like: int | None = None,
    actuals: Location | None = None,
    freeze: int = 0,
    force: bool = False,
    dry_run: bool = False,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    mappings: Mapping[str, str | None] | None = None,
) -> Rolled:
    """Writes a new plan without the first `by` periods, which went as the plan's case was solved.

    `add` is a count or names, by default as many as are dropped. With `like`, each new period
    copies the rows of the one so many before it. `actuals` is imported last, as an update, with
    the `encoding`, `decimal` and `mappings` of `import_data`. The new plan is committed to do as
    planned in its first `freeze` periods. A dry run writes nothing.
    """
    path = Path(destination)
    _refuse_destination(path, force, plan, actuals)
    if actuals is None and (encoding or decimal or mappings):
        raise DataError("There is no file to read in that way. Name one with --actuals.")
    source = plan._session
    with source.file.reading():
        tree, case, next_id = source.case_tree(), source.case, source.file.next_id()
        old, result = tree.data(case), _current_plan(plan)
        horizon = plan_horizon(old, by, add, like, next_id)
        accepted = accepted_plans(source.file, tree, case, result._outcome, by)
        pending, warnings = overhang.load_overhang(source.file, old)
        remembered = plan.mappings
        bases = {each: plan._solving.bases.get(each) for each in tree.cases}
    next_id += len(horizon.added)
    names = time_names(old)
    frozen = frozen_periods(names, by, freeze)
    tree = with_frozen(tree, case, result._outcome, frozen)
    handover = Handover(old, result._outcome, by)
    handover.additions += pending
    cases = roll_cases(tree, case, handover, horizon, next_id)
    refuse_oversize(cases.tree.base)
    beyond = overhang.beyond(handover.additions, horizon)

    with Plan(session := Session(PlanFile.in_memory(plan.path))) as new:
        name = plan.path.name if plan.path else "the plan"
        _fill(session, cases.tree, next_id, f"Rolled {name} past {spans(names, range(by))}")
        remember(session.file, remembered)
        carried = carried_cells(handover, session.current(case), horizon)
        differing: list[Difference] = []
        if actuals is not None:
            reading = ReadOptions(encoding, decimal, mappings or {})
            differing, doubts = apply_actuals(new, actuals, reading)
            warnings += doubts
        session.case = case
        data = session.current()
        texts = [*_doubts(result, names, horizon), *cases.mended]
        warnings += [Problem(each, severity="warning") for each in texts]
        warnings += as_problems(data, needs_a_look(handover, data, horizon), {})
        notes = [*not_carried(handover), *overhang.overhang_notes(data, beyond), *cases.notes]
        rolled = Rolled(
            names[:by], horizon.added_names, new.data, carried, differing, notes, warnings,
            as_problems(data, faults(data), {}), frozen, all_commitments(data), case in accepted,
        )  # fmt: skip
        if not dry_run:
            overhang.save_overhang(session.file, beyond, horizon)
            for each, basis in bases.items():
                if basis:
                    store_basis(session.file, basis, each)
            for each, own in accepted.items():
                save_accepted(session.file, each, own)
            new.backup(path, force=force)
    return rolled


def _refuse_destination(path: Path, force: bool, plan: Plan, actuals: Location | None) -> None:
    for other, what in ((plan._source, "the plan itself"), (actuals, "the actuals")):
        if other and os.path.exists(path) and os.path.exists(other) and path.samefile(other):
            raise FileError(f"{path} is {what}. Choose another name for the new plan.")
    refuse_to_overwrite(path, force)


def _current_plan(plan: Plan) -> Result:
    """The past must be a plan that the planner has seen, so nothing is solved here."""
    result = plan.result
    what = "The plan" if plan._session.case == BASE else f"The case {plan.case}"
    if result is None:
        raise DataError(f"{what} has not been solved, so there is nothing to roll. Solve it first.")
    if result.stale:
        raise DataError(
            f"{what} has changed since it was solved, so its results are stale. Solve it again, "
            "or undo the change, and then roll. New prices and demand can go into the new plan."
        )
    if result.objective is None:
        raise DataError(
            f"{what} is {result.status}, so there is nothing to roll. Solve it to see why."
        )
    return result


def _fill(session: Session, tree: CaseTree, next_id: int, description: str) -> None:
    """Records keep their ids, by which the old basis knows them."""
    with session.revising(undoable=False) as revision:
        revision.case_tree, revision.next_id = tree, next_id
        session.commit(revision, description)


def _doubts(result: Result, names: list[str], horizon: Horizon) -> list[str]:
    found = []
    if result.status == "stopped":
        found.append("The old plan was not proven optimal. It is carried as it was solved.")
    if horizon.added and unit_of(names) is None and horizon.added_names[0].startswith("Period "):
        found.append(
            f"The periods' names follow no pattern, so the next is {horizon.added_names[0]}. "
            "Rename it, or give the names to add."
        )
    return found
