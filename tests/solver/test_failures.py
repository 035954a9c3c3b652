"""What the planner is told when the solver's process fails, and what it can do without."""

import pytest

from millplan.solver.process import SolverProcess

PRELUDE = "import os, sys\nif 'millplan.solver.worker' in sys.orig_argv:\n"


@pytest.fixture
def solve_after(bakery, tmp_path, monkeypatch):
    """Solves in a solver's process that runs this line as it starts."""
    monkeypatch.setattr("millplan.solver.connection.SolverProcess", SolverProcess)

    def solve(line):
        (tmp_path / "sitecustomize.py").write_text(f"{PRELUDE}    {line}\n")
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.syspath_prepend(tmp_path)  # the first entry is passed on last
        return bakery.solve()

    return solve


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sys.modules['mip'] = None", "ModuleNotFoundError: import of mip halted"),
        ("os.write(2, b'noise\\n' * 10**5 + b'Bad row 7\\x1b\\n'); os.abort()", "Bad row 7?"),
        ("os.write(2, b'what(): std::bad_alloc\\n'); os.abort()", "ran out of memory"),
        ("os.kill(os.getpid(), 9)", "runs out of memory"),
        ("import resource; resource.setrlimit(resource.RLIMIT_AS, (2**26,) * 2)", "out of memory"),
    ],
)
def test_the_real_reason_is_given(solve_after, line, words):
    result = solve_after(line)
    assert (result.status, result.objective) == ("stopped", None)
    assert words in result.reason and len(result.reason) < 500


def test_a_library_that_does_not_count_pivots_still_solves(solve_after):
    result = solve_after(
        "import cffi; cdef = cffi.FFI.cdef; cffi.FFI.cdef = lambda self, text, **options: "
        "cdef(self, text.replace('getIterationCount', 'notInThisLibrary_'), **options)"
    )
    assert (result.status, result._outcome.pivots) == ("optimal", 0)
    assert round(result.objective) == 1176
