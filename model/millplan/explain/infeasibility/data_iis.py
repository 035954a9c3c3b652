"""An IIS where whole numbers or conditions, such as a batch size or a shelf life, are involved.

There are no duals to follow, so its members are taken out of the data and that is solved again.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from millplan.common.arrays import Indices
from millplan.data.snapshot import Snapshot
from millplan.edits.varying import varied
from millplan.explain.infeasibility import relaxations
from millplan.explain.infeasibility.limits import Limits
from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.big_m import big_m_entries, with_big_m, without_big_m
from millplan.lp.builder import Model
from millplan.schema.problems import Place
from millplan.solver.program import Program

Formulation = Callable[[Snapshot], Model]
FAR = 100
"""A big-M that has lost its limit is tried at so many times the largest number of the data."""


class Subsystems:
    """Solves the data with only some of its limits and conditions in force.

    A given amount that is not in force can be used, but need not go anywhere.
    """

    def __init__(
        self, data: Snapshot, limits: Limits, formulate: Formulation, reoptimiser: Reoptimiser
    ) -> None:
        self._data, self._limits, self._formulate = data, limits, formulate
        self.reoptimiser = reoptimiser
        self.conditions = relaxations.conditions_in(data)

    @cached_property
    def values(self) -> dict[Place, float]:
        return self.conditions | self._limits.typed(self._limits.every())

    @cached_property
    def _bare(self) -> Snapshot:
        lifted = self._limits.numbered(~self._limits.is_given)
        return relaxations.without_limits(relaxations.without_conditions(self._data), lifted)

    def rule_out_a_plan(self, held: Collection[Place]) -> bool:
        """True is certain: a switch whose big-M has lost its limit lets anything through."""
        model, program = self._with_only(held)
        program = without_big_m(program, _endless(model))
        return not relaxations.is_feasible(model, program, self.reoptimiser)

    def surely_allow_a_plan(self, held: Collection[Place]) -> bool:
        """True is certain: a big-M that has lost its limit is given a far one."""
        model, program = self._with_only(held)
        far = FAR * max([1.0, *map(abs, self.values.values())])
        program = with_big_m(program, _endless(model), far)
        return relaxations.is_feasible(model, program, self.reoptimiser)

    def _with_only(self, held: Collection[Place]) -> tuple[Model, Program]:
        values = {each: self.values[each] for each in held}
        model = self._formulate(varied(self._bare, values))
        limits, program = Limits(model), model.program
        lower, row_lower = program.lower.copy(), program.row_lower.copy()
        for place, at in limits.numbered(limits.is_given).items():
            if place not in values:
                (row_lower if limits.on_rows[at] else lower)[limits.numbers[at]] = 0.0
        return model, replace(program, lower=lower, row_lower=row_lower)


def _endless(model: Model) -> Indices:
    entries = big_m_entries(model)
    return entries[np.isinf(model.program.values[entries])]


class DataIis:
    """A deletion filter on the data. `kept` always conflicts, so a stopped search has an answer."""

    def __init__(self, subsystems: Subsystems, limits: Iterable[Place]) -> None:
        self._subsystems = subsystems
        self._limits, self._conditions = list(limits), list(subsystems.conditions)
        self.minimal = False

    @property
    def kept(self) -> list[Place]:
        return [*self._conditions, *self._limits]

    def deletion_filter(self) -> None:
        """The conditions go last, since one can also help, as a set-up's time fills a minimum."""
        self._reduce(self._limits, len(self._limits) // 2)
        self._reduce(self._conditions, len(self._conditions))
        rests = ([each for each in self.kept if each != member] for member in self.kept)
        self.minimal = all(map(self._subsystems.surely_allow_a_plan, rests))

    def _reduce(self, members: list[Place], size: int) -> None:
        """Drops so many at a time, then half as many, and so on down to one."""
        control = self._subsystems.reoptimiser.control
        while members:
            size, at = max(1, size), 0
            while at < len(members):
                control.report(f"narrowing a conflict: {len(self.kept)} limits left")
                dropped = set(members[at : at + size])
                if self._subsystems.rule_out_a_plan([m for m in self.kept if m not in dropped]):
                    del members[at : at + size]
                else:
                    at += size
            if size == 1:
                return
            size = min(size, len(members)) // 2
