"""What a search knows, in the solver's process, and its exchange of plans with the owner."""

import math
import time
from multiprocessing.connection import Connection

from millplan.common.arrays import Floats, Statuses
from millplan.solver.messages import PROVE, STOP, Bound, Plan, Search, beats

TELLING_INTERVAL = 0.1
TOLERANCE = 1e-6


class SearchState:
    """The best plan and bound of a running search. The owner hears of each, and may send plans."""

    def __init__(self, job: Search, owner: Connection) -> None:
        self.job, self._owner = job, owner
        self.best: Plan | None = None
        self.bound = math.inf  # from the LP relaxation, and from searches that have ended
        self.stopped = False
        self.must_prove = False  # the rival claims a proof, which heuristics cannot confirm
        self._told_at = -math.inf

    def offer(self, x: Floats, basis: Statuses | None = None) -> None:
        """Keeps and sends a plan that is the best so far, or as good and has a basis."""
        plan = Plan(x, float(self.job.program.objective @ x), basis)
        best = self.best.objective if self.best else -math.inf
        is_level = basis is not None and not beats(best, plan.objective)
        if (beats(plan.objective, best) or is_level) and self._is_plan(x):
            self.best = plan
            self._owner.send(plan)

    def _is_plan(self, x: Floats) -> bool:
        program, whole = self.job.program, x[self.job.integers]
        totals, terms = program.totals(x)
        misses = (
            abs(totals - totals.clip(program.row_lower, program.row_upper)) / (1 + terms),
            abs(x - x.clip(program.lower, program.upper)) / (1 + abs(x)),
            abs(whole - whole.round()),
        )
        return all((each <= TOLERANCE).all() for each in misses)

    def settle(self, bound: float) -> None:
        """Takes a bound that is final."""
        if not (self.best and beats(self.best.objective, bound)):
            self.bound = min(self.bound, bound)
        self._owner.send(Bound(self.bound, final=True))

    def should_stop(self, bound: float = math.inf) -> bool:
        """Tells the owner the running bound, now and then, and reads what the owner has sent."""
        if bound < self.bound and time.monotonic() - self._told_at > TELLING_INTERVAL:
            self._told_at = time.monotonic()
            self._owner.send(Bound(bound))
        while not self.stopped and self._owner.poll():
            message = self._owner.recv()
            if not isinstance(message, Plan):
                self.stopped = message == STOP
                self.must_prove |= message == PROVE
            elif not self.best or beats(message.objective, self.best.objective):
                self.best = message
        return self.stopped

    @property
    def is_close_enough(self) -> bool:
        """Whether the best plan is within the wanted gap of the bound."""
        return self.best is not None and self.job.is_within_gap(self.best.objective, self.bound)
