"""Hedging: the one set of decisions, up to a period, that does best across weighted cases."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Unpack

from millplan.api import questions
from millplan.api.plan import Plan
from millplan.data.case_tree import CaseTree
from millplan.data.view import Data
from millplan.explain.infeasibility.between_cases import ClashAnalysis
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.objectives import priorities, sign_of
from millplan.lp.shared_decisions import SharedDecisions, Values
from millplan.results.explanation import Explanation
from millplan.results.outcome import Outcome
from millplan.results.result import Result
from millplan.schema.tables import MONEY_OBJECTIVES
from millplan.solver.control import SolveControl
from millplan.solver.solver import Solver
from millplan.studies.batches import Batch
from millplan.studies.compare import solved_cases
from millplan.studies.hedging.committing import commit_hedge
from millplan.studies.hedging.findings import Decision, Hedge, HedgedCase
from millplan.studies.hedging.request import Request, checked_request
from millplan.studies.hedging.shared_results import shared_results
from millplan.studies.hedging.two_stage import Attempt, TwoStage
from millplan.studies.running import Runner, RunOptions, runner_for

SIDE_SHARE = 0.25
"""The part of the time that is left for the foresight solves, and again for the unhedged ones."""
MOVED = 1e-6
"""The part by which a decision must differ from the first case's own to be called different."""
CLASH_PATIENCE = 30.0
"""Seconds for the search for the limits that clash, where there is no time limit."""


def hedge(
    plan: Plan,
    weights: Mapping[str, float | str],
    *,
    until: str,
    worst: bool = False,
    **options: Unpack[RunOptions],
) -> Hedge:
    """Finds the decisions up to and including `until` that do best across the cases.

    `weights` says how likely each case is. It optimises the expected objective, or with `worst`
    the worst case's. Each case is also solved on its own, and that result is stored.
    """
    with plan._session.file.lock:
        tree = plan._session.case_tree()
        request = checked_request(tree, weights, until, worst)
    with runner_for(options) as runner, closing(Solver()) as solver:
        control = runner.control
        solver.start()
        alone = _each_alone(plan, tree, request, replace(runner, control=_aside(control)))
        if any(each.status == "infeasible" for each in alone):
            return _without_plan(plan, request, alone, "infeasible", control)
        stages = TwoStage(request, [plan._solving.basis_for(e) for e in request.cases], solver)
        control = stages.with_own_time_limit(control)
        unhedged = stages.unhedged(alone[0]._outcome, _aside(control))
        hedged = stages.hedge(control, unhedged)
        if hedged.status == "infeasible":
            clash = _clash(request, solver, control)
            return replace(_unsolved(plan, request, alone), status=hedged.status, explanation=clash)
        if hedged.status == "unbounded":
            return _without_plan(plan, request, alone, "unbounded", control)
        were_hurried = "stopped" in [e.status for e in alone] + [e.status for e in unhedged]
        if were_hurried and control.time_limit is not None and not control.stop_reason:
            alone = _each_alone(plan, tree, request, runner)
            unhedged = stages.unhedged(alone[0]._outcome, control)
        hedged = stages.no_worse_than(unhedged, hedged)
    found = _with_status(_unsolved(plan, request, alone), hedged, [*alone, *unhedged], control)
    if not hedged.plans:
        return found
    shared, numbers = stages.shared, range(len(request.cases))
    values, outcome = shared_results(shared, hedged.plans)
    first = Result(outcome, request.data[0], lambda: request.data[0])
    return replace(
        _with_figures(found, request, stages, hedged, unhedged),
        decisions=tuple(_decisions(shared, values, stages.decided_in(alone[0]._outcome))),
        results={name: first.table(name) for name in outcome.tables},
        _commit=lambda: commit_hedge(plan, request, [shared.named(values, at) for at in numbers]),
    )


def _each_alone(plan: Plan, tree: CaseTree, request: Request, runner: Runner) -> list[Result]:
    """Each case's best plan. One that gave up anything to stay steady is solved again."""
    results = solved_cases(plan, tree, request.names, runner)
    steady = [at for at, each in enumerate(results) if each._outcome.gives_up]
    batches = [
        Batch(request.data[at], plan._solving.basis_for(request.cases[at]), whole=True)
        for at in steady
    ]
    for at, answer in zip(steady, runner.run(batches, "cases") if steady else [], strict=True):
        outcome = answer.outcome or Outcome(answer.status, request.data[at].fingerprint)
        results[at] = plan._solving.as_result(request.cases[at], outcome, request.data[at])
    return results


def _clash(request: Request, solver: Solver, control: SolveControl) -> Explanation:
    if control.time_limit is None:
        control = control.for_at_most(CLASH_PATIENCE)
    cases = dict(zip(request.names, request.data, strict=True))
    return ClashAnalysis(cases, request.periods, Reoptimiser(solver, control)).explain()


def _with_status(
    found: Hedge, hedged: Attempt, others: Sequence[Result | Attempt], control: SolveControl
) -> Hedge:
    """It is optimal only if all its figures are proven."""
    if hedged.status == "stopped":
        return replace(found, reason=_reason(hedged.reason, control))
    for each in (each for each in others if each.status == "stopped"):
        only = "The hedge itself is the best, but the plans that it is set against may not be."
        return replace(found, reason=f"{only} {_reason(each.reason, control)}".strip())
    return replace(found, status="optimal")


def _aside(control: SolveControl) -> SolveControl:
    return control.for_at_most(SIDE_SHARE * control.remaining)


def _reason(given: str, control: SolveControl) -> str:
    """Each solve has a part of the time limit, which is not the figure that the user gave."""
    if control.cancel.is_set() or control.time_limit is None:
        return control.stop_reason or given
    whole = f"It reached its part of the time limit of {control.time_limit:g} s."
    return control.stop_reason or (whole if "time limit" in given or not given else given)


def _is_current(plan: Plan, request: Request) -> bool:
    with plan._session.file.lock:
        return request.is_current(plan._session.case_tree())


def _unsolved(plan: Plan, request: Request, alone: Sequence[Result]) -> Hedge:
    cases = tuple(
        HedgedCase(name, probability, None, each.objective, None)
        for name, probability, each in zip(request.names, request.probabilities, alone, strict=True)
    )
    data, is_current = request.data[0], partial(_is_current, plan, request)
    measure, times = priorities(data)[0], request.times
    found = Hedge("stopped", measure, times[0], times[-1], request.worst, cases, is_current)
    discounted = measure in MONEY_OBJECTIVES and bool((data.weights() != 1).any())
    return replace(found, present_value=discounted)


def _without_plan(
    plan: Plan, request: Request, alone: Sequence[Result], status: str, control: SolveControl
) -> Hedge:
    """The cause is in one case, whatever the others are."""
    found = _unsolved(plan, request, alone)
    for case, result in zip(found.cases, alone, strict=True):
        if result.status == status:
            why = questions.explanation(plan._solving, result, control) or Explanation("")
            headline = f"The case {case.case} is {status} even on its own. {why.headline}"
            return replace(found, status=status, explanation=replace(why, headline=headline))
    return replace(found, status=status)


def _with_figures(
    found: Hedge, request: Request, stages: TwoStage, hedged: Attempt, unhedged: list[Attempt]
) -> Hedge:
    sign, cases = sign_of(found.measure), []
    for number, (case, x) in enumerate(zip(found.cases, hedged.plans, strict=True)):
        objective = sign * stages.objective(number, x) + 0.0
        own = unhedged[number] if unhedged else Attempt("stopped")
        without = sign * stages.objective(number, own.plans[0]) + 0.0 if own.plans else None
        # A search that was stopped may have found less than a plan that is known by now.
        known = [each for each in (case.foresight, objective, without) if each is not None]
        best = None if case.foresight is None else max(known, key=lambda each: sign * each)
        fails = own.status == "infeasible"
        cases.append(HedgedCase(case.case, case.probability, objective, best, without, fails))

    def overall(values: list[float | None]) -> float | None:
        known = [sign * each for each in values if each is not None]
        return sign * stages.overall(known) + 0.0 if len(known) == len(values) else None

    return replace(
        found,
        cases=tuple(cases),
        objective=overall([each.objective for each in cases]),
        expected=request.expected([each.objective or 0.0 for each in cases]),
        foresight=overall([each.foresight for each in cases]),
        unhedged=overall([each.unhedged for each in cases]),
        gap=hedged.gap,
    )


def _decisions(shared: SharedDecisions, values: Values, own: Values | None) -> Iterator[Decision]:
    """Period by period. The first case has all that are above 0."""
    view, hedged = Data(shared.models[0].data), shared.named(values, 0)
    alone = shared.named(own, 0) if own else {}
    rank = {time: number for number, time in enumerate(view.times)}
    for place in sorted(hedged, key=lambda place: rank[place.time or ""]):
        value, other = hedged[place], alone.get(place)
        if value or other:
            differs = other is not None and abs(value - other) > MOVED * max(value, other)
            label = f"{view.title(place)} {view.field(place).label}"
            yield Decision(place, label, view.unit(place), value, other, differs)
