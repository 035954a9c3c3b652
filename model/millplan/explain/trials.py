"""Whole solves of variations of a plan, for what one LP's slopes cannot tell."""

from millplan.explain.reoptimiser import Reoptimiser
from millplan.lp.builder import Model
from millplan.lp.objectives import sign_of


class TrialSolves:
    """Solves variations of a model, and notes whether each was proven optimal."""

    def __init__(self, reoptimiser: Reoptimiser, proven: bool) -> None:
        self._reoptimiser = reoptimiser
        self.proven = proven  # whether every plan so far is proven optimal

    def best(self, model: Model) -> float | None:
        """The first objective's best value, as it is reported. None with no plan."""
        if (model.program.lower > model.program.upper).any():
            return None
        solution = self._reoptimiser.optimise(model).solution
        if solution.status == "stopped":
            self._reoptimiser.control.check()
            self.proven = False
        return sign_of(model.measure) * solution.point.objective if solution.point else None
