"""CBC's search of a large MIP: a first plan, improving on it, and then branch and bound."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from millplan.solver.cbc import CbcModel
from millplan.solver.dive import Dive
from millplan.solver.fix_and_optimise import FixAndOptimise
from millplan.solver.messages import SearchAnswer
from millplan.solver.search_state import SearchState
from millplan.solver.warm_lp import WarmLp

DIVE_SECONDS = 1.5
FIRST_TURN = 0.5
"""The least seconds of branch and bound's first turn."""
SHARE, SHARE_WITH_RIVAL = 2.0, 0.3
"""The tree's time, for each second of improving. HiGHS beside it is a tree already."""
OFTEN_EASY = 150
"""With fewer whole numbers, the first turn comes before any improving."""


def guided_search(state: SearchState) -> SearchAnswer:
    """Heuristics find the plans, and only the tree can prove one. They take ever longer turns."""
    lp = WarmLp(state.job)
    if lp.root_objective == -math.inf:
        return tree_search(state)
    state.settle(lp.root_objective)
    _first_plans(state, lp)
    improving, turn = FixAndOptimise(state, lp), FIRST_TURN
    share = SHARE_WITH_RIVAL if state.job.has_rival else SHARE
    tree_is_next = len(state.job.integers) < OFTEN_EASY
    while not state.stopped:
        began = time.monotonic()
        if not tree_is_next:
            improving.until_stalled(turn / share)
        if state.stopped or (state.job.gap and state.is_close_enough):
            break
        turn = max(turn, share * (time.monotonic() - began))
        if answer := _turn_of_tree(state, turn):
            return answer
        tree_is_next, turn = False, 2 * turn
    return SearchAnswer("stopped", state.best and state.best.x, state.bound)


def _turn_of_tree(state: SearchState, seconds: float) -> SearchAnswer | None:
    """None if its turn ran out. That waits until there is a plan to improve."""
    due, ran_out = time.monotonic() + seconds, False

    def has_had_turn() -> bool:
        nonlocal ran_out
        ran_out |= time.monotonic() > due and state.best is not None and not state.must_prove
        return ran_out

    answer = tree_search(state, has_had_turn)
    if answer.status != "stopped" or not ran_out:
        return answer
    state.settle(answer.bound)
    return None


def tree_search(state: SearchState, has_had_turn: Callable[[], bool] = bool) -> SearchAnswer:
    """Branch and bound from the best plan so far."""
    job = state.job
    if state.best:
        job = replace(job, start=state.best.x[job.integers].round())
    elif job.is_guided and job.method == "cbc":
        job = replace(job, start=None)  # it did not fit
    return CbcModel(job.program).search(
        job, lambda bound: state.should_stop(bound) or has_had_turn(), state.offer
    )


def _first_plans(state: SearchState, lp: WarmLp) -> None:
    """From the last plan, and from nothing too: after a large edit that is the better one."""

    def dive() -> Dive:
        return Dive(lp, DIVE_SECONDS, state.should_stop)

    if state.job.start is not None and dive().from_plan(state.job.start):
        state.offer(lp.x, lp.basis())
    if not state.is_close_enough and dive().at_once(or_roughly=state.best is None):
        state.offer(lp.x, lp.basis())
    can_do_without = state.is_close_enough or (state.best and lp.seconds > DIVE_SECONDS)
    if not can_do_without and dive().from_nothing():
        state.offer(lp.x, lp.basis())
