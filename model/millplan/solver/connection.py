"""The owner's end of a solver's process: what it holds, and sending it the next program."""

from millplan.common.arrays import Statuses
from millplan.solver.control import SolveControl, Stopped, Unconfirmed
from millplan.solver.messages import Answer, Job
from millplan.solver.patch import patches_between
from millplan.solver.process import SolverProcess
from millplan.solver.program import Program, Start
from millplan.solver.race import race

MOST_PATCHED_ENTRIES = 20_000
"""Beyond this many changed matrix entries, loading the program again is quicker."""


class SolverConnection:
    """A solver's process and the LP that it holds, so that the next LP can go as a patch."""

    def __init__(self) -> None:
        self._process: SolverProcess | None = None
        self._held: Program | None = None
        self._basis: Statuses | None = None  # CBC's, if its last solve ended at an optimum

    def start(self) -> SolverProcess:
        """Starts the process. Called early, it is ready by the time that the program is."""
        if self._process is None or not self._process.alive:
            self.close()
            self._process = SolverProcess()
        return self._process

    def forget(self) -> None:
        """The next program is loaded whole, not patched."""
        self._held = self._basis = None

    def close(self) -> None:
        if self._process:
            self._process.stop()
        self._process = None
        self.forget()

    def ask(
        self,
        program: Program,
        control: SolveControl,
        basis: Statuses | None,
        interior: bool = False,
    ) -> tuple[Answer, Start]:
        """The solver's unchecked answer to an LP, and how it began."""
        control.check()
        process = self.start()
        if basis is not None and len(basis) != program.width + program.height:
            basis = None
        patches = patches_between(self._held, program) if self._held else None
        entries = sum(len(each.where) for each in patches or () if each.array == "values")
        has_basis = basis is not None or self._basis is not None
        start: Start
        if patches is not None and has_basis and entries <= MOST_PATCHED_ENTRIES:
            job, start = Job(None, patches, None if basis is self._basis else basis), "patched"
        else:
            job, start = Job(program, [], basis, interior), "cold" if basis is None else "warm"

        self._held = self._basis = None  # until the answer is in, what the process holds is unknown
        self._process, answer = race(process, job, program, control)
        if answer.failure:
            self.close()
            raise (Unconfirmed if answer.crashed else Stopped)(answer.failure)
        if answer.by_cbc:
            self._held, self._basis = program, answer.basis
        return answer, start
