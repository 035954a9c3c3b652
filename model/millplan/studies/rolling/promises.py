"""What holds a rolled plan to the old one: its frozen periods, and its accepted plans."""

from millplan.data.case_tree import CaseTree
from millplan.data.commitments import all_commitments
from millplan.edits.case_tree_draft import CaseTreeDraft
from millplan.edits.commitments import commit
from millplan.lp.accepted import AcceptedPlan
from millplan.results.decisions import planned_decisions
from millplan.results.outcome import Outcome
from millplan.schema.problems import DataError, Problem
from millplan.store.accepted import accepted_from, load_accepted
from millplan.store.planfile import PlanFile


def frozen_periods(names: list[str], by: int, freeze: int) -> list[str]:
    """The first `freeze` of the old plan's periods that remain."""
    remaining = names[by:]
    if not (isinstance(freeze, int) and 0 <= freeze <= len(remaining)):
        message = (
            f"From 0 to {len(remaining):,} periods can be frozen, not {freeze}. "
            "Only those that the old plan has, and that are not dropped, have been planned."
        )
        raise DataError([Problem(message, field="freeze")])
    return remaining[:freeze]


def with_frozen(tree: CaseTree, case: int, outcome: Outcome, periods: list[str]) -> CaseTree:
    """The old plan's cases, with the solved one committed to all that it decides in the periods."""
    if not periods:
        return tree
    revision = CaseTreeDraft(tree, 0)
    draft = revision.draft(case)
    planned, held = planned_decisions(draft.start, outcome, periods), all_commitments(draft.start)
    commit(draft, {at: value for at, value in planned.items() if at not in held})
    revision.keep(case, draft)
    return revision.case_tree


def accepted_plans(
    file: PlanFile, tree: CaseTree, case: int, outcome: Outcome, by: int
) -> dict[int, AcceptedPlan]:
    """Each case's own, for the new plan. One whose periods are all dropped is left behind.

    If the solved case follows any, the plan that is rolled takes its place: that one was acted on.
    """
    found = {each: own for each in tree.cases if (own := load_accepted(file, each))}
    if found.keys() & {*tree.lineage(case)}:
        found[case] = accepted_from(outcome)
    return {each: own for each, own in found.items() if own.covers(tree.data(each))[by:].any()}
