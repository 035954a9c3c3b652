"""Runs a job on the process that holds the program, with a rival where that may be quicker.

No one method wins on large programs: CBC's dual simplex can be five times quicker than HiGHS's
interior point method, or ten times slower. So both run, and the winner's process holds the
program from then on.
"""

import math
import time
from multiprocessing.connection import wait

from millplan.solver.control import SolveControl
from millplan.solver.messages import Answer, Job
from millplan.solver.process import SolverProcess
from millplan.solver.program import Program

LARGE = 30_000
"""Entries in the matrix. Below this, CBC is done before a second process has started."""
WARM_PATIENCE = 0.75
"""Seconds that a solve from a basis gets to itself. Nearly all take a small part of that."""
SHARED_PATIENCE = 3.0
"""The same with no core to spare, as in a sweep, where a rival would slow the other solves too."""
POLL = 0.05


def race(
    holder: SolverProcess, job: Job, program: Program, control: SolveControl
) -> tuple[SolverProcess, Answer]:
    """The first useful answer, and its process. Any other process is stopped."""
    cold = job.program is not None and job.basis is None
    patience = WARM_PATIENCE if control.cores > 1 else SHARED_PATIENCE
    if cold or control.basis_is_distant:
        patience, control.basis_is_distant = 0.0, False
    if control.cbc_alone or job.interior or len(program.values) < LARGE:
        patience = math.inf
    elif cold and control.cores < 2:
        # Sharing a core would halve both. The interior point method's time varies the least.
        job, patience = Job(program, interior=True), math.inf

    running = [holder]
    try:
        rival = SolverProcess() if patience == 0 else None  # it starts up while the job is sent
        running += [rival] if rival else []
        holder.send(job)
        control.report_sent()
        rival_due = time.perf_counter() + patience
        while True:
            if time.perf_counter() >= rival_due:
                if rival is None:
                    running.append(rival := SolverProcess())
                rival.send(Job(program, interior=True))
                rival_due = math.inf
            control.check()
            ready = wait([each.connection for each in running], POLL)
            for process in [each for each in running if each.connection in ready]:
                message = process.receive()
                if isinstance(message, str):
                    control.report(message)
                    continue
                assert isinstance(message, Answer)
                running.remove(process)
                if message.status != "stopped" or not running:
                    return process, message
                process.stop()
    finally:
        for process in running:
            process.stop()
