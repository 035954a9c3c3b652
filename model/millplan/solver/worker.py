"""The solver's process. CBC prints where it likes and may abort, so it gets one to itself."""

import os
import sys
import threading
from multiprocessing.connection import Connection

from millplan.solver.cbc import CbcModel
from millplan.solver.guided_search import guided_search, tree_search
from millplan.solver.messages import OUT_OF_MEMORY, Answer, Job, Search, SearchAnswer
from millplan.solver.search_state import SearchState


class Worker:
    """The loop in the solver's process: it takes jobs from its owner and sends back answers."""

    def __init__(self, owner: Connection) -> None:
        self._owner = owner
        self._held: CbcModel | None = None

    def serve(self) -> None:
        while True:
            job = self._owner.recv()
            if not isinstance(job, Job | Search):  # it was for a search that has just ended
                continue
            answer: Answer | SearchAnswer
            try:
                answer = self._search(job) if isinstance(job, Search) else self._run(job)
            except MemoryError:
                answer = Answer("stopped", failure=OUT_OF_MEMORY)
            self._owner.send(answer)

    def _search(self, search: Search) -> SearchAnswer:
        state = SearchState(search, self._owner)
        if search.method == "highs":
            from millplan.solver import highs

            return highs.search(state)
        is_guided = search.is_guided and search.method == "cbc"
        return guided_search(state) if is_guided else tree_search(state)

    def _run(self, job: Job) -> Answer:
        basis = job.basis
        if job.program is not None:
            self._held = None
            if job.interior:
                from millplan.solver.highs import find_basis

                status, basis = find_basis(job.program)
                if basis is None:
                    return Answer(status, by_cbc=False)
                self._owner.send("finishing")
            self._held = CbcModel(job.program)
        held = self._held
        assert held is not None
        for patch in job.patches:
            held.apply(patch)
        status = held.solve(basis)
        if status != "optimal":
            ray = held.ray() if status == "infeasible" else None
            return Answer(status, pivots=held.pivots, ray=ray)
        return Answer(status, held.values(), held.duals(), held.basis(), held.pivots)


def _end_with_owner() -> None:
    """Standard input is a pipe that closes when the owner ends, however it ends."""
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_owner, daemon=True).start()
    try:
        Worker(Connection(int(sys.argv[1]))).serve()
    except (EOFError, ConnectionError):
        os._exit(0)
