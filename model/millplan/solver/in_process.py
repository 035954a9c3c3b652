"""Solves a small side problem in this process, where a solver's own process would not pay."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from millplan.common.arrays import Floats
from millplan.solver.program import Program


def solve_in_process(program: Program) -> Floats | None:
    """The optimal values, or None if there are none. It can be neither stopped nor watched."""
    from millplan.solver import highs  # most runs never need it, and it is slow to load

    solver = highs.load(program)
    # HiGHS refuses to run in a thread that has used it with other settings, as a caller's may have.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(solver.run).result()
    is_optimal = solver.getModelStatus().name == "kOptimal"
    return np.array(solver.getSolution().col_value) if is_optimal else None
