"""Why cases that each have a plan cannot share their first decisions."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from millplan.common.arrays import Mask
from millplan.common.wording import listed
from millplan.data.naming import time_names
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.explain.infeasibility import relaxations
from millplan.explain.infeasibility.elastic import ElasticProgram
from millplan.explain.infeasibility.iis import InfeasibleSubsystem, conflicts
from millplan.explain.infeasibility.limits import Limits
from millplan.explain.phrases import limit_words
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.extensive_form import tied_together
from millplan.lp.generate import generate
from millplan.lp.shared_decisions import SharedDecisions
from millplan.results.explanation import Conflict, Explanation, Finding
from millplan.schema.problems import Place
from millplan.solver.control import Stopped

MOST_CONFLICTS = 3
CURE = (
    "Let the cases differ only after {until}, share fewer periods, or give a limit a price at "
    "which it may be missed, such as a short_cost."
)


class JointLimits(Limits):
    """The limits of a joint model: those of each of its cases in turn."""

    def __init__(self, model: Model) -> None:
        self._own = own = [Limits(part.model) for part in model.parts]
        for name in ("group_of", "on_rows", "bounds", "is_minimum", "is_demand", "most_give"):
            setattr(self, name, np.concatenate([getattr(each, name) for each in own]))
        self.numbers = np.concatenate(
            [
                each.numbers + np.where(each.on_rows, part.first_row, part.first_column)
                for each, part in zip(own, model.parts, strict=True)
            ]
        )
        self.count = len(self.numbers)

    def by_case(self, chosen: Mask) -> list[dict[Place, float]]:
        masks = np.split(chosen, np.cumsum([each.count for each in self._own[:-1]], dtype=np.intp))
        return [each.typed(mask) for each, mask in zip(self._own, masks, strict=True)]


class ClashAnalysis:
    """The search for IISs across the cases. A stopped one keeps what it has found."""

    def __init__(self, cases: dict[str, Snapshot], periods: int, reoptimiser: Reoptimiser) -> None:
        self._models = {
            name: generate(relaxations.without_prices(data)) for name, data in cases.items()
        }
        self._periods, self._reoptimiser = periods, reoptimiser
        self._until = time_names(next(iter(cases.values())))[periods - 1]

    def explain(self) -> Explanation:
        control, names = self._reoptimiser.control, list(self._models)
        control.report("looking for the limits that clash")
        models = self._models.values()
        relaxed = [replace(each, program=relaxations.lp_relaxation(each)) for each in models]
        shared = SharedDecisions(relaxed, self._periods)
        joint = tied_together(shared)
        limits = JointLimits(joint)
        elastic = ElasticProgram(joint.program, limits, self._reoptimiser)
        linear: list[InfeasibleSubsystem] = []
        found, notes = [], [CURE.format(until=self._until)]
        try:
            search = conflicts(elastic, elastic.violations(limits.every()), control)
            for number, each in enumerate(islice(search, MOST_CONFLICTS + 1)):
                if number < MOST_CONFLICTS:
                    linear.append(each)
                else:
                    notes.insert(0, f"There are more clashes than these {MOST_CONFLICTS}.")
            if not linear:
                found.append(self._in_whole_numbers(names))
            stopped = ""
        except Stopped as stop:
            stopped = f"The search for the limits that clash stopped early. {stop}"
        found += [self._conflict(shared, joint, limits, each) for each in linear]
        return Explanation(
            f"No decisions up to {self._until} suit all the cases.",
            tuple(found),
            notes=tuple(filter(None, (stopped, *notes))),
            complete=not stopped,
        )

    def _conflict(
        self, shared: SharedDecisions, joint: Model, limits: JointLimits, iis: InfeasibleSubsystem
    ) -> Conflict:
        """A case may also take part by its recipes or its stock, or by lacking a decision."""
        names, members = list(self._models), limits.by_case(iis.limits)
        parts, findings = self._in_words(names, members)
        involved = {name for name, own in zip(names, members, strict=True) if own}
        if iis.point is not None:
            program, duals = joint.program, iis.point.duals
            in_proof = np.zeros(program.width, bool)
            is_alone = np.bincount(program.rows, minlength=program.height) == 1
            is_alone[: joint.parts[-1].rows.stop] = False
            in_proof[program.columns[(is_alone & (duals != 0))[program.rows]]] = True
            for name in self._also_needed(joint, limits, iis, involved):
                involved.add(name)
                parts.append(f"{name} cannot follow with its own recipes and stock")
            for case, part in enumerate(joint.parts):
                for lacking, text in _lacked(shared, case, in_proof[part.columns]):
                    involved.add(names[lacking])
                    parts.append(f"in {names[lacking]}, {text}")
        text = f"{_clash([name for name in names if name in involved])}: {'; '.join(parts)}."
        if not iis.minimal:
            text += " (Not minimal: some of these may play no part.)"
        return Conflict(text, findings, iis.minimal)

    def _also_needed(
        self, joint: Model, limits: JointLimits, iis: InfeasibleSubsystem, involved: set[str]
    ) -> list[str]:
        """A deletion filter on the rows of the cases that have no limit in the conflict."""
        rows = {name: part.rows for name, part in zip(self._models, joint.parts, strict=True)}

        def clashes_without(names: list[str]) -> bool:
            lower, upper = joint.program.row_lower.copy(), joint.program.row_upper.copy()
            for name in names:
                lower[rows[name]], upper[rows[name]] = -np.inf, np.inf
            program = replace(joint.program, row_lower=lower, row_upper=upper)
            elastic = ElasticProgram(program, limits, self._reoptimiser)
            return elastic.violations(iis.limits).infeasible

        others, needless = [each for each in rows if each not in involved], list[str]()
        try:
            if not others or clashes_without(others):
                return []
            for name in others:
                needless += [name] if clashes_without([*needless, name]) else []
        except Stopped:
            return []
        return [each for each in others if each not in needless]

    def _in_words(
        self, names: Sequence[str], members: Sequence[dict[Place, float]]
    ) -> tuple[list[str], tuple[Finding, ...]]:
        parts, findings = [], []
        for name, own in zip(names, members, strict=True):
            data = self._models[name].data
            parts += [f"in {name}, {limit_words(data, own)}"] if own else []
            findings += [
                Finding(place, value, f"In {name}, {limit_words(data, {place: value})}.")
                for place, value in own.items()
            ]
        return parts, tuple(findings)

    def _joint(self, names: Sequence[str]) -> Model:
        return tied_together(SharedDecisions([self._models[each] for each in names], self._periods))

    def _in_whole_numbers(self, names: list[str]) -> Conflict:
        """The fewest cases that clash, and the limits that would have to give way for them."""
        for name in names[::-1]:
            rest = [each for each in names if each != name]
            if len(rest) > 1:
                joint = self._joint(rest)
                if not relaxations.is_feasible(joint, joint.program, self._reoptimiser):
                    names = rest
        joint = self._joint(names)
        limits, text = JointLimits(joint), f"{_clash(names)} in their batches, runs or set-ups."
        elastic = ElasticProgram(joint.program, limits, self._reoptimiser.cold(joint.integers))
        give = np.zeros(limits.count)
        with suppress(Stopped):
            give = elastic.violations(limits.every()).give
        parts, findings = self._in_words(names, limits.by_case(give > 0))
        if parts:
            text += f" They would not if this gave way: {'; '.join(parts)}."
        return Conflict(text, findings, False)


def _clash(names: Sequence[str]) -> str:
    return f"The cases {listed(names)} clash" if len(names) > 1 else "The cases clash"


def _lacked(shared: SharedDecisions, case: int, chosen: Mask) -> list[tuple[int, str]]:
    """For those of a case's chosen variables that another case lacks: that case, and a clause."""
    found, view = [], Data(shared.models[case].data)
    for each in (each for each in shared.families if each.family.decision):
        where = each.lacked & (each.columns[case] >= 0) & chosen[each.columns[case]]
        lacking = (each.columns < 0).argmax(axis=0)[where].tolist()
        for other, place in zip(lacking, shared.places(each, case, where), strict=True):
            what = f'"{view.field(place).label}" for {view.title(place)} in {place.time}'
            found.append((other, f"there is no {what}, so it is 0 in all"))
    return found
