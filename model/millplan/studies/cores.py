"""Running batches on this machine's cores."""

import contextlib
import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from millplan.solver.control import SolveControl, Stopped
from millplan.solver.solver import Solver
from millplan.studies.batches import Answer, Batch, answers


def run_on_cores(
    batches: Sequence[Batch],
    jobs: int | None,
    control: SolveControl,
    tell: Callable[[int, Answer], object],
) -> None:
    """A thread and a solver's process for each job. `tell` gets a batch's number and answer."""
    lanes = max(1, min(jobs or control.cores, len(batches)))
    waiting: queue.SimpleQueue[int] = queue.SimpleQueue()
    for number in range(len(batches)):
        waiting.put(number)
    telling = threading.Lock()

    def lane() -> None:
        # One core each, however many lanes there are, so that the same method solves each batch.
        own = replace(control, progress=None, cores=1 if len(batches) > 1 else control.cores)
        with contextlib.closing(Solver()) as solver, contextlib.suppress(queue.Empty, Stopped):
            while True:
                number = waiting.get_nowait()
                for answer in answers(batches[number], solver, own):
                    with telling:
                        tell(number, answer)

    with ThreadPoolExecutor(lanes) as pool:
        try:
            for each in [pool.submit(lane) for _ in range(lanes)]:
                each.result()
        except BaseException:
            control.cancel.set()
            raise
