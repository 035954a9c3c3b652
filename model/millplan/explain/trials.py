"""Whole solves of variations of a plan, for what one LP's slopes cannot tell."""

from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.objectives import sign_of
from millplan.optimise.mip import optimise


class TrialSolves:
    def __init__(self, reoptimiser: Reoptimiser, proven: bool) -> None:
        self._reoptimiser = reoptimiser
        self.proven = proven  # whether every plan so far is proven optimal

    def best(self, model: Model) -> float | None:
        """The first objective's best value, as it is reported. None with no plan."""
        reoptimiser = self._reoptimiser
        if (model.program.lower > model.program.upper).any():
            return None
        solution = optimise(
            model, reoptimiser.solver, reoptimiser.control, reoptimiser.basis
        ).solution
        if solution.status == "stopped":
            reoptimiser.control.check()
            self.proven = False
        return sign_of(model.measure) * solution.point.objective if solution.point else None
