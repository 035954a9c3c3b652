"""A claim that does not hold is refused."""

from dataclasses import replace

import numpy as np
import pytest

from millplan.solver.control import SolveControl
from millplan.solver.program import Program
from millplan.solver.solver import Solver
from millplan.solver.verify import farkas_weights, verified

# Maximise 3x + 2y, with x + y ≤ 4 and both from 0 to 3.
PROGRAM = Program(
    np.array([3.0, 2.0]), np.zeros(2), np.full(2, 3.0), np.array([-np.inf]), np.array([4.0]),
    np.array([0, 0]), np.array([0, 1]), np.ones(2), np.arange(2), np.arange(1),
)  # fmt: skip


def needing(total):
    return replace(PROGRAM, row_lower=np.array([float(total)]), row_upper=np.array([np.inf]))


def test_the_optimum_passes():
    point = verified(PROGRAM, np.array([3.0, 1.0]), np.array([2.0]))
    assert (point.objective, point.reduced_costs.tolist()) == (11, [1, 0])


@pytest.mark.parametrize(
    ("x", "dual"),
    [([4, 0], 3), ([3, 2], 2), ([1, 3], 2), ([3, 0.5], 2), ([3, 1], np.nan), ([np.nan, 1], 2)],
)
def test_a_point_outside_the_limits_or_short_of_the_best_fails(x, dual):
    assert verified(PROGRAM, np.array(x, float), np.array([dual], float)) is None


@pytest.mark.parametrize("weight", [1.0, -5.0])
def test_a_ray_proves_only_what_is_so(weight):
    assert (farkas_weights(needing(7), np.array([weight])) > 0).all()
    assert farkas_weights(needing(6), np.array([weight])) is None
    assert farkas_weights(PROGRAM, np.array([weight])) is None


def test_an_infeasible_update_is_proved_without_a_second_solve():
    solver = Solver()
    solver.solve(needing(5), SolveControl())
    assert solver.solve(needing(7), SolveControl()).status == "infeasible"
    assert solver._held.objective.any()
    solver.close()


@pytest.mark.parametrize(("most", "passes"), [(1e-6, True), (5e7, False), (np.inf, False)])
def test_a_small_rate_counts_by_the_room_that_it_has(most, passes):
    program = PROGRAM.with_variables(np.zeros(1), np.array([most]))
    program.objective[2] = 8e-8
    assert bool(verified(program, np.array([3.0, 1.0, 0.0]), np.array([2.0]))) == passes


def test_a_row_is_judged_by_its_own_terms():
    tiny = replace(PROGRAM, values=np.full(2, 1e-12), row_upper=np.array([4e-12]))
    assert verified(tiny, np.array([3.0, 1.0]), np.array([2e12]))
    assert verified(tiny, np.array([3.0, 3.0]), np.zeros(1)) is None
